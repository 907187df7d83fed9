import { requiredSite, withMonitor, type CommonOptions } from '../context.js';
import { EXIT, type Exit } from '../exit.js';
import { printResult, table } from '../output.js';

export async function trust(fingerprints: string[], options: CommonOptions): Promise<Exit> {
  const site = await requiredSite(options, 'trust');
  const offers = await withMonitor(site, (monitor) => monitor.certificates(fingerprints));
  const rows = offers.map(({ endpoint, trusted, fingerprint, problem }) => [
    endpoint,
    trusted ? 'yes' : 'no',
    fingerprint ?? problem ?? '',
  ]);
  printResult(options, offers, () =>
    rows.length > 0
      ? table(['ENDPOINT', 'TRUSTED', 'SHA-256 FINGERPRINT'], rows)
      : 'The site file names no secured server',
  );
  return offers.some(({ problem }) => problem) ? EXIT.failed : EXIT.done;
}
