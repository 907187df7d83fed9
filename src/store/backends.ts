/** The places where a store can keep its bytes. */
import { randomUUID } from 'node:crypto';
import { messageOf, StoreUnreachable } from '../domain/common/errors.js';
import { mkdir, readdir, readFile, rename, rm, rmdir, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';

export interface Stored {
  name: string;
  bytes: number;
  /** Unix milliseconds. */
  writtenAt: number;
}

/** A name may have folders in it, each followed by a slash. */
export interface Backend {
  /** Undefined when it is not there. */
  read(name: string): Promise<Uint8Array | undefined>;
  /** A reader sees all of it or none. */
  write(name: string, bytes: Uint8Array): Promise<void>;
  /** All that is below a folder. At the top, which is '', only what is not in one. */
  list(folder: string): Promise<Stored[]>;
  remove(name: string): Promise<void>;
}

function unlessAbsent(error: unknown): undefined {
  if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
  return undefined;
}

function folderBackend(folder: string): Backend {
  return {
    read: (name) => readFile(join(folder, name)).catch(unlessAbsent),
    async write(name, bytes) {
      const draft = join(folder, `.${randomUUID()}`);
      await mkdir(dirname(join(folder, name)), { recursive: true });
      await writeFile(draft, bytes, { flush: true });
      await rename(draft, join(folder, name));
    },
    async list(below) {
      const listing = readdir(join(folder, below), { recursive: below !== '' });
      const found: Stored[] = [];
      for (const entry of (await listing.catch(unlessAbsent)) ?? []) {
        const name = below + entry.replaceAll('\\', '/');
        const facts = await stat(join(folder, name)).catch(unlessAbsent);
        if (facts?.isFile()) found.push({ name, bytes: facts.size, writtenAt: facts.mtimeMs });
      }
      return found;
    },
    async remove(name) {
      await rm(join(folder, name), { force: true });
      // A folder goes with its last file, and until then refuses to.
      for (let parent = dirname(name); parent !== '.'; parent = dirname(parent))
        await rmdir(join(folder, parent)).catch(() => undefined);
    },
  };
}

/** Region, credentials and endpoint come from the standard AWS settings. */
async function s3Backend(url: string): Promise<Backend> {
  const s3 = await import('@aws-sdk/client-s3');
  const [Bucket, ...prefix] = url.slice('s3://'.length).split('/').filter(Boolean);
  const objectAt = (name: string) => ({ Bucket, Key: [...prefix, name].join('/') });
  const client = new s3.S3Client({
    // Servers other than Amazon's seldom give each bucket a host name.
    forcePathStyle: Boolean(process.env.AWS_ENDPOINT_URL_S3 ?? process.env.AWS_ENDPOINT_URL),
    requestHandler: { connectionTimeout: 3000, socketTimeout: 20_000 },
  });
  return {
    async read(name) {
      try {
        const { Body } = await client.send(new s3.GetObjectCommand(objectAt(name)));
        return await Body?.transformToByteArray();
      } catch (error) {
        if (error instanceof s3.NoSuchKey) return undefined;
        throw error;
      }
    },
    write: async (name, Body) =>
      void (await client.send(new s3.PutObjectCommand({ ...objectAt(name), Body }))),
    async list(below) {
      const { Key: top } = objectAt('');
      const request = { Bucket, Prefix: top + below, Delimiter: below ? undefined : '/' };
      const found: Stored[] = [];
      for await (const { Contents = [] } of s3.paginateListObjectsV2({ client }, request))
        for (const { Key = '', Size = 0, LastModified = new Date() } of Contents)
          found.push({
            name: Key.slice(top.length),
            bytes: Size,
            writtenAt: LastModified.getTime(),
          });
      return found;
    },
    remove: async (name) => void (await client.send(new s3.DeleteObjectCommand(objectAt(name)))),
  };
}

/** The backend for a folder or an `s3://` address. It connects on first use, and its errors name the store. */
export function backendAt(place: string): Backend {
  let backend: Promise<Backend> | undefined;
  async function using<Result>(work: (opened: Backend) => Promise<Result>): Promise<Result> {
    backend ??= place.startsWith('s3://')
      ? s3Backend(place)
      : Promise.resolve(folderBackend(place));
    try {
      return await work(await backend);
    } catch (error) {
      throw new StoreUnreachable(
        `the table store ${place} cannot be used (${messageOf(error) || 'no answer'}); check DISHFLOW_STORE`,
      );
    }
  }
  return {
    read: (name) => using((opened) => opened.read(name)),
    write: (name, bytes) => using((opened) => opened.write(name, bytes)),
    list: (folder) => using((opened) => opened.list(folder)),
    remove: (name) => using((opened) => opened.remove(name)),
  };
}
