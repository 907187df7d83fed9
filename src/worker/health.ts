/**
 * Serves `/health` and `/metrics` from the thread that does the work. Temporal's own exporter runs
 * outside JavaScript, and would go on answering for a worker that has hung.
 */
import { once } from 'node:events';
import { createServer, get } from 'node:http';
import { Runtime } from '@temporalio/worker';
import getPort from 'get-port';
import { InputError, messageOf } from '../domain/common/errors.js';
import { LOOPBACK } from '../domain/common/hosts.js';
import { DEFAULT_TASK_QUEUE } from '../domain/contract/names.js';
import type { Service } from '../temporal/service.js';

let exporter: Promise<string> | undefined;

/** Where Temporal's exporter listens, for this process alone. */
export const exporterAddress = (): Promise<string> =>
  (exporter ??= getPort({ host: LOOPBACK }).then((port) => `${LOOPBACK}:${port}`));

/** Returns how to stop. */
export async function serveHealth(
  address: string,
  { taskQueue, queues = {} }: Service,
  isWorking: () => boolean,
): Promise<() => void> {
  const gauge = Runtime.instance().metricMeter.createGauge(
    'dishflow_worker_up',
    'int',
    undefined,
    '1 while this worker serves this task queue',
  );
  // Each worker names every queue of the site, so that one whose workers have all gone is still seen.
  const named = Object.values(queues);
  const all = new Set([taskQueue, ...named, ...(named.length > 0 ? [DEFAULT_TASK_QUEUE] : [])]);
  const source = `http://${await exporterAddress()}/metrics`;

  const server = createServer(({ url = '' }, response) => {
    const path = url.split('?')[0];
    if (path === '/health') {
      const status = isWorking() ? 'ok' : 'the worker is not doing its tasks';
      response.writeHead(status === 'ok' ? 200 : 503, { 'Content-Type': 'application/json' });
      return void response.end(JSON.stringify({ status }));
    }
    if (path !== '/metrics') return void response.writeHead(404).end();
    for (const queue of all)
      gauge.set(Number(queue === taskQueue && isWorking()), { taskQueue: queue });
    get(source, (metrics) => {
      metrics.pipe(
        response.writeHead(metrics.statusCode ?? 502, {
          'Content-Type': metrics.headers['content-type'] ?? 'text/plain',
        }),
      );
    }).on('error', () => response.destroy());
  });
  const [, host, port] = /^\[?(.*?)\]?:(\d+)$/.exec(address) ?? [];
  try {
    await once(server.listen(Number(port), host), 'listening');
  } catch (error) {
    throw new InputError(
      `The metrics cannot be served at ${address} (${messageOf(error)}); choose another address`,
    );
  }
  return () => server.close().closeAllConnections();
}
