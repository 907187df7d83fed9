/** A direct stow, which also sets the dish's stow hold if Temporal can be reached. It never waits for that. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { Dishflow } from '../client/dishflow.js';
import { stowDirectly, type DirectStowOptions } from '../devices/direct-stow.js';
import type { DishDevices } from '../devices/dish-devices.js';
import { isPinned } from '../devices/ds/state.js';
import { messageOf, NotAllowed } from '../domain/common/errors.js';
import { describeHold, stands } from '../domain/dish/holds.js';
import { ArbiterLink } from '../temporal/arbiter-link.js';

export interface StowOptions extends DirectStowOptions {
  /** Where to record the stow. It may still be connecting, or come to nothing. */
  dishflow?: Dishflow | Promise<Dishflow | undefined>;
  /** Leave a dish in maintenance alone, if Temporal can be reached within a second. */
  keepMaintenance?: boolean;
}

const CONNECT_MS = 1000;
/** A whole array's sessions may be opening in this process meanwhile. */
const ASK_MS = 5000;
/** The controller hears first, unless it is this slow. Telling an array's arbiters is as much work as stowing it. */
const HEAD_START_MS = 2000;
const NO_HOLD = '; Temporal was not reached, so no stow hold was set';

export async function stowAndTell(
  dish: string,
  devices: DishDevices,
  options: StowOptions,
): Promise<string> {
  const withArbiter = async <Result>(work: (arbiter: ArbiterLink) => Promise<Result>) => {
    const { service } = (await options.dishflow) ?? {};
    const asking = service?.client.withDeadline(Date.now() + ASK_MS, () =>
      work(new ArbiterLink(service, dish)),
    );
    return asking?.catch(() => undefined);
  };
  if (options.keepMaintenance) {
    // The session opens while the arbiter is asked.
    devices.DS.discovery().catch(() => undefined);
    const connected = await Promise.race([
      options.dishflow,
      sleep(CONNECT_MS, undefined, { ref: false }),
    ]);
    const hold = connected && (await withArbiter((arbiter) => arbiter.read()))?.holds.maintenance;
    if (stands(hold)) {
      const why = describeHold('maintenance', hold);
      if (!isPinned(await devices.DS.read())) throw new NotAllowed(why);
      return `the dish is stowed already, and was left alone: ${why}`;
    }
  }

  const at = Date.now();
  const tell = (failure?: string) =>
    withArbiter((arbiter) => arbiter.directStow(at, failure).then(() => true));
  let telling: ReturnType<typeof tell> | undefined;
  const tellOnce = () => (telling ??= tell());
  const timer = setTimeout(() => void tellOnce(), HEAD_START_MS);
  try {
    const done = await stowDirectly(devices, options, tellOnce);
    return (await tellOnce()) || !options.dishflow ? done : done + NO_HOLD;
  } catch (error) {
    if (await tellOnce()) await tell(messageOf(error));
    throw error;
  } finally {
    clearTimeout(timer);
  }
}
