/** The certificates that a secured connection rests on, and how long each has left. */
import type { X509Certificate } from 'node:crypto';
import type { ServerSite } from '../domain/site.js';
import { daysLeft, type Pki } from '../opcua/pki.js';
import { fetchCertificate } from '../opcua/session.js';

const WARN_DAYS = 30;

/** By whose they are. One that cannot be had is left out. */
export async function certificatesFor(
  server: ServerSite,
  pki: Pki,
): Promise<Partial<Record<'server' | 'client', X509Certificate>>> {
  if (!server.security) return {};
  const [theirs, ours] = await Promise.all([
    fetchCertificate(server).catch(() => undefined),
    pki.ownCertificate(),
  ]);
  return { ...(theirs && { server: theirs }), ...(ours && { client: ours }) };
}

/** Many devices may share a server, so those that ask at the same time share one answer. */
export function expiryWarner(pki: Pki): (server: ServerSite) => Promise<string[]> {
  const asking = new Map<string, Promise<string[]>>();
  return (server) => {
    const key = JSON.stringify([server.endpoint, server.security]);
    const answer = asking.get(key) ?? expiryWarnings(server, pki).finally(() => asking.delete(key));
    asking.set(key, answer);
    return answer;
  };
}

async function expiryWarnings(server: ServerSite, pki: Pki): Promise<string[]> {
  return Object.entries(await certificatesFor(server, pki)).flatMap(([whose, certificate]) => {
    const days = daysLeft(certificate);
    const subject =
      whose === 'server' ? 'its certificate' : "dishflow's own certificate, client.pem,";
    const when = days < 0 ? 'expired' : `expires in ${Math.floor(days)} days,`;
    return days < WARN_DAYS
      ? `${subject} ${when} on ${new Date(certificate.validTo).toISOString().slice(0, 10)}; renew it`
      : [];
  });
}
