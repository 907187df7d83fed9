/** What `dev --tango` needs before a worker starts: a Tango database, and receivers behind the gateway. */
import { join } from 'node:path';
import { LOOPBACK } from '../domain/common/hosts.js';
import { RECEIVER_KEYS } from '../domain/models/receivers.js';
import type { SiteFile } from '../domain/site.js';
import { freePort } from '../simulator/free-port.js';
import type { Simulator } from '../simulator/index.js';
import { Adapter } from '../tango/adapter.js';
import { findPython, type Say } from '../tango/python.js';
import { serveSimulatedReceivers } from '../tango/simulated-receivers.js';
import { deviceName } from '../tango/vocabulary.js';

export async function startTangoDatabase(data: string, wanted: number | undefined, say: Say) {
  const port = wanted || (await freePort());
  const orders = () => ({ host: LOOPBACK, port, file: join(data, 'tango.db') });
  const database = new Adapter(
    { python: await findPython(say), say },
    { role: 'database', orders },
  );
  await database.start();
  return { address: `${LOOPBACK}:${port}`, stop: () => database.stop() };
}

/** Its `site` reaches the simulator's receivers through a gateway, which is still to be started. */
export async function startTangoReceivers(simulator: Simulator, database: string, say: Say) {
  const receivers = await serveSimulatedReceivers(simulator, {
    python: await findPython(say),
    database,
    say,
  });
  const endpoint = `opc.tcp://${LOOPBACK}:${await freePort()}`;
  const site: SiteFile = structuredClone(simulator.site);
  for (const [name, dish] of Object.entries(site.dishes))
    for (const key of RECEIVER_KEYS)
      dish[key] = {
        endpoint,
        root: dish[key]?.root,
        tango: `tango://${database}/${deviceName(key, name)}`,
      };
  return { ...receivers, site };
}
