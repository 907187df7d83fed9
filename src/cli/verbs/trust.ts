import { DishflowError, messageOf } from '../../domain/errors.js';
import { fingerprintOf, Pki } from '../../opcua/pki.js';
import { fetchCertificate } from '../../opcua/session.js';
import { requiredSite, type CommonOptions } from '../context.js';
import { EXIT, type Exit } from '../exit.js';
import { note, printResult, table } from '../output.js';

/** Lists the certificates of the site's secured servers, and trusts those whose fingerprints are given. */
export async function trust(typed: string[], options: CommonOptions): Promise<Exit> {
  const site = await requiredSite(options, 'trust');
  const pki = new Pki(site.pki);
  const wanted = typed.map((fingerprint) => fingerprint.replaceAll(':', '').toLowerCase());
  const all = [
    ...Object.values(site.dishes).flatMap(({ ds, spf, spfrx }) => [ds, spf, spfrx]),
    site.wind,
  ];
  const servers = new Map(
    all.flatMap((server) => (server?.security ? [[server.endpoint, server] as const] : [])),
  );

  const offers = await Promise.all(
    [...servers].map(async ([endpoint, server]) => {
      const certificate = await fetchCertificate(server).catch(
        (error: unknown) => void note(messageOf(error)),
      );
      if (!certificate) return { endpoint, fingerprint: null, trusted: false };
      const fingerprint = fingerprintOf(certificate);
      if (wanted.includes(fingerprint)) await pki.trust(certificate);
      return { endpoint, fingerprint, trusted: await pki.trusts(certificate) };
    }),
  );
  const unseen = wanted.find(
    (fingerprint) => !offers.some((offer) => offer.fingerprint === fingerprint),
  );
  if (unseen !== undefined)
    throw new DishflowError(
      `No server in the site file presents the certificate ${unseen}; "dishflow trust" lists theirs`,
    );
  printResult(options, offers, () =>
    table(
      ['ENDPOINT', 'TRUSTED', 'SHA-256 FINGERPRINT'],
      offers.map(({ endpoint, trusted, fingerprint }) => [
        endpoint,
        trusted ? 'yes' : 'no',
        fingerprint ?? '?',
      ]),
    ),
  );
  return EXIT.done;
}
