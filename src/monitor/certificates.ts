import { DishflowError, messageOf } from '../domain/common/errors.js';
import { serversOf, type ServerSite, type Site } from '../domain/site.js';
import { fingerprintOf, Pki } from '../opcua/pki.js';
import { fetchCertificate } from '../opcua/session.js';

export interface CertificateOffer {
  endpoint: string;
  /** SHA-256; null when the server could not be asked. */
  fingerprint: string | null;
  trusted: boolean;
  problem?: string;
}

export async function reviewCertificates(
  site: Site,
  trust: readonly string[],
): Promise<CertificateOffer[]> {
  const pki = new Pki(site.pki);
  const wanted = trust.map((fingerprint) => fingerprint.replaceAll(':', '').toLowerCase());
  const secured = serversOf<ServerSite>(site).filter(({ security }) => security);
  const servers = new Map(secured.map((server) => [server.endpoint, server]));

  const review = async (server: ServerSite): Promise<CertificateOffer> => {
    const { endpoint } = server;
    const certificate = await fetchCertificate(server).catch(messageOf);
    if (typeof certificate === 'string')
      return { endpoint, fingerprint: null, trusted: false, problem: certificate };
    const fingerprint = fingerprintOf(certificate);
    if (wanted.includes(fingerprint)) await pki.trust(certificate);
    return { endpoint, fingerprint, trusted: await pki.trusts(certificate) };
  };
  const offers = await Promise.all([...servers.values()].map(review));
  const unseen = wanted.find(
    (fingerprint) => !offers.some((offer) => offer.fingerprint === fingerprint),
  );
  if (unseen === undefined) return offers;
  throw new DishflowError(
    `No server in the site file presents the certificate ${unseen}; "dishflow trust" lists theirs`,
  );
}
