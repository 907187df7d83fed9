import { mkdir, rename, writeFile } from 'node:fs/promises';
import { dirname, extname, resolve } from 'node:path';
import { stringify } from 'yaml';
import { InputError, messageOf } from '../domain/common/errors.js';
import {
  MOST_DISHES,
  serversOf,
  siteSchema,
  type ServerSite,
  type Site,
  type SiteFile,
} from '../domain/site.js';
import { MOST_DOCUMENT_BYTES, SourceDocument } from './document.js';
import { asKind } from './file-kinds.js';
import { readTextFile } from './text-file.js';

const MOST_VALUES = 100 * MOST_DISHES;

/** Paths in the file are taken from the file's own folder. */
export async function readSiteFile(path: string): Promise<Site> {
  const [text, subject] = [
    await readTextFile(path, 'The site file', MOST_DOCUMENT_BYTES),
    `The site file ${path}`,
  ];
  const site = asKind(text, 'site file', subject, () => {
    const endpoints = text.match(/\bendpoint"?\s*:/g)?.length ?? 0;
    if (endpoints > 5 * MOST_DISHES)
      throw new InputError(
        `${subject} has ${endpoints} endpoints, and may list at most ${MOST_DISHES} dishes`,
      );
    return new SourceDocument(text, subject, MOST_VALUES).validate(siteSchema);
  });
  const beside = (relative: string): string => resolve(dirname(path), relative);
  for (const server of serversOf<ServerSite>(site)) {
    const secret = server.credentials?.password;
    if (secret && 'file' in secret) secret.file = beside(secret.file);
  }
  return { ...site, pki: beside(site.pki) };
}

/** As JSON if the name ends in `.json`, else as YAML. A reader never sees half of it. */
export async function writeSiteFile(path: string, site: SiteFile): Promise<void> {
  const json = extname(path).toLowerCase() === '.json';
  const draft = `${path}.${process.pid}`;
  try {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(
      draft,
      json
        ? `${JSON.stringify(site, null, 2)}\n`
        : stringify(site, { aliasDuplicateObjects: false }),
    );
    await rename(draft, path);
  } catch (error) {
    throw new InputError(`The site file ${path} cannot be written (${messageOf(error)})`);
  }
}
