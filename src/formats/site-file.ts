import { mkdir, rename, writeFile } from 'node:fs/promises';
import { dirname, extname, resolve } from 'node:path';
import { stringify } from 'yaml';
import { InputError, messageOf } from '../domain/common/errors.js';
import {
  serversOf,
  siteSchema,
  type ServerSite,
  type Site,
  type SiteFile,
} from '../domain/site.js';
import { SourceDocument } from './document.js';

/** Paths in the file are taken from the file's own folder. */
export async function readSiteFile(path: string): Promise<Site> {
  const site = (await SourceDocument.read(path, 'The site file')).validate(siteSchema);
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
