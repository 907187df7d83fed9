import { Runtime } from '@temporalio/worker';
import type { SiteDevices } from '../devices/dish-devices.js';
import { serversOf, type ServerSite } from '../domain/site.js';

const EVERY_MS = 10_000;

/** Keeps a session open to each of these dishes' servers, and reports whether there is one. Returns how to stop. */
export function reportConnections({ site, pool }: SiteDevices, dishes: string[]): () => void {
  const gauge = Runtime.instance().metricMeter.createGauge(
    'dishflow_connection_up',
    'int',
    undefined,
    '1 while there is a session with this OPC UA server',
  );
  const served = {
    ...site,
    dishes: Object.fromEntries(
      Object.entries(site.dishes).filter(([name]) => dishes.includes(name)),
    ),
  };
  const servers = new Map(serversOf<ServerSite>(served).map((server) => [server.endpoint, server]));
  const report = (): void => {
    for (const [endpoint, server] of servers)
      pool.connect(server).then(
        () => gauge.set(1, { endpoint }),
        () => gauge.set(0, { endpoint }),
      );
  };
  report();
  const timer = setInterval(report, EVERY_MS);
  return () => clearInterval(timer);
}
