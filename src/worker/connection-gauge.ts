import { Runtime } from '@temporalio/worker';
import { certificatesFor } from '../devices/certificates.js';
import type { SiteDevices } from '../devices/dish-devices.js';
import { serversOf, type ServerSite } from '../domain/site.js';

const EVERY_MS = 10_000;
/** Reading a certificate takes a connection of its own. */
const CERTIFICATES_EVERY_MS = 600_000;

/** Keeps a session open to each of these dishes' servers, and reports whether there is one. Returns how to stop. */
export function reportConnections({ site, pool }: SiteDevices, dishes: string[]): () => void {
  const gauge = Runtime.instance().metricMeter.createGauge(
    'dishflow_connection_up',
    'int',
    undefined,
    '1 while there is a session with this OPC UA server',
  );
  const expiry = Runtime.instance().metricMeter.createGauge(
    'dishflow_certificate_expiry_seconds',
    'float',
    undefined,
    'Unix time at which this certificate expires',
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
  const reportCertificates = async (): Promise<void> => {
    for (const [endpoint, server] of servers)
      for (const [whose, { validTo }] of Object.entries(await certificatesFor(server, pool.pki)))
        expiry.set(Date.parse(validTo) / 1000, {
          endpoint: whose === 'server' ? endpoint : 'dishflow',
        });
  };
  report();
  void reportCertificates();
  const timers = [
    setInterval(report, EVERY_MS),
    setInterval(() => void reportCertificates(), CERTIFICATES_EVERY_MS),
  ];
  return () => timers.forEach(clearInterval);
}
