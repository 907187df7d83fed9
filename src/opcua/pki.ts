/** dishflow's own certificate, and the list of server certificates that it trusts. */
import { createPrivateKey, KeyObject, randomUUID, X509Certificate } from 'node:crypto';
import { link, mkdir, readdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { DeviceRefusal, messageOf } from '../domain/common/errors.js';
import { InMemoryCertificateKeyPairProvider } from './library.js';

export const APPLICATION = { applicationName: 'dishflow', applicationUri: 'urn:dishflow:client' };

export async function newIdentity(
  applicationUri: string,
  validDays?: number,
): Promise<InMemoryCertificateKeyPairProvider> {
  const identity = new InMemoryCertificateKeyPairProvider();
  await identity.ensureCertificateExists({
    applicationUri,
    subject: '/CN=dishflow',
    dns: ['localhost'],
    validity: validDays,
  });
  return identity;
}

let throwaway: Promise<InMemoryCertificateKeyPairProvider> | undefined;

/** node-opcua wants a key even without security. This one is never written to disk. */
export function throwawayIdentity(): Promise<InMemoryCertificateKeyPairProvider> {
  return (throwaway ??= newIdentity(APPLICATION.applicationUri));
}

/** The key and certificate in `file`, made on first use so that the other side can trust them. */
export async function storedIdentity(
  file: string,
  applicationUri: string,
): Promise<InMemoryCertificateKeyPairProvider> {
  const pem = await readFile(file, 'utf8').catch(async (error: unknown) => {
    if (!hasCode(error, 'ENOENT')) throw error;
    await createIdentity(file, applicationUri);
    return readFile(file, 'utf8');
  });
  return new InMemoryCertificateKeyPairProvider([new X509Certificate(pem).raw], {
    hidden: createPrivateKey(pem),
  });
}

async function createIdentity(file: string, applicationUri: string): Promise<void> {
  const identity = await newIdentity(applicationUri);
  const key: unknown = identity.getPrivateKey().hidden;
  const keyPem = key instanceof KeyObject ? key.export({ type: 'pkcs8', format: 'pem' }) : key;
  const draft = `${file}.${randomUUID()}`;
  await mkdir(join(file, '..'), { recursive: true });
  await writeFile(
    draft,
    `${new X509Certificate(identity.getCertificate()).toString()}${String(keyPem)}`,
    { mode: 0o600 },
  );
  // A link fails if the file exists, so of several workers starting at once exactly one wins.
  await link(draft, file).catch((error: unknown) => {
    if (!hasCode(error, 'EEXIST')) throw error;
  });
  await rm(draft);
}

function hasCode(error: unknown, code: string): boolean {
  return error instanceof Error && 'code' in error && error.code === code;
}

export function fingerprintOf(certificate: X509Certificate): string {
  return certificate.fingerprint256.replaceAll(':', '').toLowerCase();
}

export const daysLeft = ({ validTo }: X509Certificate): number =>
  (Date.parse(validTo) - Date.now()) / 86_400_000;

export class Pki {
  constructor(private readonly folder: string) {}

  async identity(): Promise<InMemoryCertificateKeyPairProvider> {
    const file = join(this.folder, 'client.pem');
    try {
      return await storedIdentity(file, APPLICATION.applicationUri);
    } catch (error) {
      throw new DeviceRefusal(
        `dishflow's key and certificate in ${file} cannot be used (${messageOf(error)})`,
      );
    }
  }

  /** Undefined until the first secured connection has made it. */
  ownCertificate(): Promise<X509Certificate | undefined> {
    return readFile(join(this.folder, 'client.pem'))
      .then((pem) => new X509Certificate(pem))
      .catch(() => undefined);
  }

  /** Reads the folder each time, so that trusting a server needs no restart. */
  async trusts(certificate: X509Certificate): Promise<boolean> {
    const folder = join(this.folder, 'trusted');
    for (const name of await readdir(folder).catch(() => [])) {
      try {
        if (new X509Certificate(await readFile(join(folder, name))).raw.equals(certificate.raw))
          return true;
      } catch {
        // Not a certificate, so it vouches for nobody.
      }
    }
    return false;
  }

  /** Returns the file written. */
  async trust(certificate: X509Certificate): Promise<string> {
    const file = join(this.folder, 'trusted', `${fingerprintOf(certificate)}.pem`);
    await mkdir(join(file, '..'), { recursive: true });
    // Several servers may share it, and a worker may be reading it.
    const draft = join(this.folder, `.${randomUUID()}`);
    await writeFile(draft, certificate.toString());
    await rename(draft, file);
    return file;
  }
}
