/** The places where a store can keep its bytes. */
import { randomUUID } from 'node:crypto';
import { mkdir, readFile, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';

export interface Backend {
  /** Undefined when it is not there. */
  read(name: string): Promise<Uint8Array | undefined>;
  /** A reader sees all of it or none. */
  write(name: string, bytes: Uint8Array): Promise<void>;
}

export function folderBackend(folder: string): Backend {
  return {
    read: (name) =>
      readFile(join(folder, name)).catch((error: unknown) => {
        if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
        return undefined;
      }),
    async write(name, bytes) {
      const draft = join(folder, `.${randomUUID()}`);
      await mkdir(folder, { recursive: true });
      await writeFile(draft, bytes, { flush: true });
      await rename(draft, join(folder, name));
    },
  };
}

/** Region, credentials and endpoint come from the standard AWS settings. */
export async function s3Backend(url: string): Promise<Backend> {
  const { GetObjectCommand, NoSuchKey, PutObjectCommand, S3Client } =
    await import('@aws-sdk/client-s3');
  const [Bucket, ...prefix] = url.slice('s3://'.length).split('/').filter(Boolean);
  const objectAt = (name: string) => ({ Bucket, Key: [...prefix, name].join('/') });
  const client = new S3Client({
    // Servers other than Amazon's seldom give each bucket a host name.
    forcePathStyle: Boolean(process.env.AWS_ENDPOINT_URL_S3 ?? process.env.AWS_ENDPOINT_URL),
    requestHandler: { connectionTimeout: 3000, socketTimeout: 20_000 },
  });
  return {
    async read(name) {
      try {
        const { Body } = await client.send(new GetObjectCommand(objectAt(name)));
        return await Body?.transformToByteArray();
      } catch (error) {
        if (error instanceof NoSuchKey) return undefined;
        throw error;
      }
    },
    write: async (name, Body) =>
      void (await client.send(new PutObjectCommand({ ...objectAt(name), Body }))),
  };
}
