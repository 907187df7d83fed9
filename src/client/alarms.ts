/** The array's alarms. They are read from the arbiters' memos, so this needs no worker. */
import { setTimeout as sleep } from 'node:timers/promises';
import pLimit from 'p-limit';
import { NotFound } from '../domain/common/errors.js';
import { alarmsOf, worstFirst, type Alarm } from '../domain/dish/alarms.js';
import { currentWind } from '../domain/guards/wind.js';
import type { LogEntry } from '../domain/log/rows.js';
import type { Site } from '../domain/site.js';
import { ArbiterLink } from '../temporal/arbiter-link.js';
import { readWindReport } from '../temporal/wind-link.js';
import { explained, type ClientService } from './errors.js';
import type { Log } from './log.js';

const READ_AT_ONCE = 8;
const STORE_MS = 2000;

async function raised(service: ClientService, site: Site, dishes: string[]): Promise<Alarm[]> {
  const report = site.wind && (await readWindReport(service));
  const hold = site.wind && currentWind(report, Date.now(), site.wind).hold;
  const read = async (dish: string): Promise<Alarm[]> =>
    alarmsOf(dish, await new ArbiterLink(service, dish).memo(), { hold, since: report?.heldSince });
  const some = pLimit(READ_AT_ONCE);
  return (await Promise.all(dishes.map((dish) => some(read, dish)))).flat();
}

export async function readAlarms(service: ClientService, log: Log, site: Site): Promise<Alarm[]> {
  const alarms = await explained(service, raised(service, site, Object.keys(site.dishes)));
  if (alarms.length === 0) return alarms;
  // With the store down, every alarm is shown as new.
  const known = await Promise.race([
    log
      .acknowledgements(Math.min(...alarms.map(({ since }) => Date.parse(since))))
      .catch(() => undefined),
    sleep(STORE_MS, undefined, { ref: false }),
  ]);
  for (const alarm of alarms) {
    const entry = known?.get(alarm.id);
    alarm.acknowledged = entry ? { time: entry.time, who: entry.who } : null;
  }
  return alarms.sort(worstFirst);
}

export async function acknowledge(
  service: ClientService,
  log: Log,
  site: Site,
  id: string,
): Promise<LogEntry> {
  const dishes = Object.keys(site.dishes).filter((dish) => id.startsWith(`${dish}-`));
  const alarm = (await explained(service, raised(service, site, dishes))).find(
    (each) => each.id === id,
  );
  if (!alarm) throw new NotFound('That alarm has ended, or there never was one with that id');
  const { dish, kind, text } = alarm;
  return log.write({
    id: `acknowledgement ${id} ${service.origin.caller ?? ''}`,
    kind: 'acknowledgement',
    dish,
    alarm: id,
    text: `The ${kind} alarm is acknowledged: ${text}`,
  });
}
