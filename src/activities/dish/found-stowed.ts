import pLimit from 'p-limit';
import { operatingMode, type DsReading } from '../../devices/ds/state.js';
import { within } from '../../opcua/deadline.js';
import { ArbiterLink } from '../../temporal/arbiter-link.js';
import { queueOf } from '../../temporal/service.js';
import type { Dependencies } from '../common/dependencies.js';

const ASKED_AT_ONCE = 16;
const PATIENCE_MS = { least: 1000, perDish: 20 };

/**
 * Work may take a dish out of a stow that was there when it was submitted, and not out of a later
 * one. So its dishes are read now, and the arbiter of each that is stowed is told.
 */
export async function lookForStows(
  { service, devices }: Dependencies,
  dishes: readonly string[],
  scheduled?: object,
): Promise<void> {
  const patienceMs = PATIENCE_MS.least + PATIENCE_MS.perDish * dishes.length;
  const tell = async (dish: string, now: DsReading): Promise<void> => {
    // Nobody looked when a schedule was made. A dish that was never seen out of stow has always been in.
    const at = scheduled ? 1 : now.takenAt;
    if (operatingMode(now) === 'STOW')
      await new ArbiterLink(service, dish).report({ sighting: { at, stowed: true } });
  };
  const look = (dish: string): Promise<void> => {
    const reading = devices.of(dish).DS.read();
    return within(patienceMs, reading, () => new Error()).then(
      (now) => tell(dish, now),
      // A slow dish holds nothing up, but its answer still counts when it comes.
      () => void reading.then((now) => tell(dish, now)).catch(() => undefined),
    );
  };
  await Promise.all(
    dishes.filter((dish) => queueOf(service, dish) === service.taskQueue).map(look),
  );
}

/**
 * A stow that nobody saw is dated just before it is found, which would abort a first command that
 * had been slow. So a worker that starts looks at the dishes which nothing has commanded yet.
 */
export async function meetNewDishes(dependencies: Dependencies, dishes: string[]): Promise<void> {
  const some = pLimit(ASKED_AT_ONCE);
  const isNew = async (dish: string): Promise<boolean> =>
    !(await new ArbiterLink(dependencies.service, dish).describe());
  const news = await Promise.all(dishes.map((dish) => some(isNew, dish)));
  await lookForStows(
    dependencies,
    dishes.filter((_dish, index) => news[index]),
  );
}
