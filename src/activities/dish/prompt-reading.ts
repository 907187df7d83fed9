import type { DsReading } from '../../devices/ds/state.js';
import { within } from '../../opcua/deadline.js';
import type { Dependencies } from '../common/dependencies.js';

/** A reading that is worth having, but not worth waiting long for. */
export const readIfPrompt = (
  { devices }: Pick<Dependencies, 'devices'>,
  dish: string,
  patienceMs: number,
): Promise<DsReading | undefined> =>
  within(patienceMs, devices.of(dish).DS.read(), () => new Error()).catch(() => undefined);
