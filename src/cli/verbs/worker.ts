import { startWorker } from '../../worker/index.js';
import { requiredSite, type CommonOptions } from '../context.js';
import { EXIT, type Exit } from '../exit.js';
import { printResult } from '../output.js';
import { stopRequested } from '../signals.js';

export async function worker(options: CommonOptions): Promise<Exit> {
  const stop = stopRequested();
  const running = await startWorker({ site: await requiredSite(options, 'A worker') });
  printResult(options, { ready: true }, () => 'The worker is ready. Ctrl-C stops it.');
  await Promise.race([stop, running.finished]);
  await running.stop();
  return EXIT.done;
}
