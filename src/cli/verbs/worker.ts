import { InputError } from '../../domain/common/errors.js';
import { startWorker } from '../../worker/index.js';
import { requiredSite, type CommonOptions } from '../context.js';
import { EXIT, type Exit } from '../exit.js';
import { printResult } from '../output.js';
import { stopRequested } from '../signals.js';

export async function worker(
  options: CommonOptions & { taskQueue?: string; metrics?: string },
): Promise<Exit> {
  const stop = stopRequested();
  const { taskQueue, metrics } = options;
  if (metrics !== undefined && !/^(\d+(\.\d+){3}|\[.+\]):\d+$/.test(metrics))
    throw new InputError('--metrics must be an IP address and a port, such as 127.0.0.1:9464');
  const running = await startWorker({
    taskQueue,
    metrics,
    site: await requiredSite(options, 'A worker'),
  });
  printResult(options, { ready: true }, () => 'The worker is ready. Ctrl-C stops it.');
  await Promise.race([stop, running.finished]);
  await running.stop();
  return EXIT.done;
}
