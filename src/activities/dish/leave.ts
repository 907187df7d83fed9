/** Leave to move. Every try at a call that can move a dish asks here, and goes by the dish's own holds. */
import type { Slice } from '../../devices/procedure/runner.js';
import type { Movement } from '../../devices/procedure/step.js';
import { LOCK_OUT_SECONDS } from '../../domain/command/modes.js';
import { DeadlinePassed, NotAllowed, TurnLost, WindHold } from '../../domain/common/errors.js';
import { isStow, refusalOf, withWind, type Request } from '../../domain/dish/holds.js';
import { ArbiterLink } from '../../temporal/arbiter-link.js';
import { describeShared } from '../../temporal/service.js';
import { readWind } from '../../temporal/wind-link.js';
import type { Dependencies } from '../common/dependencies.js';
import { windHold } from './holds.js';

export const WIND_DROPPED = 'the wind hold that it was for has ended';
export const TOO_LATE_TO_STOW =
  'it stows only at once, so the dish was not stowed; the maintenance hold stands';
/** A call may need several readings, but a repeat during a horn comes later than this. */
const GOOD_FOR_MS = 200;

export async function hasWindDropped(
  { service, devices }: Dependencies,
  { kind }: Request,
): Promise<boolean> {
  return kind === 'wind stow' && !(await readWind(service, devices.site.wind))?.hold;
}

/** Throws unless the dish may be moved so now. */
export async function checkLeave(
  dependencies: Dependencies,
  dish: string,
  asked: Request,
  moves: Movement,
): Promise<void> {
  const isOrderedStow = isStow(asked) || asked.kind === 'maintenance';
  const request: Request = {
    ...asked,
    kind: moves === 'stow' && !isOrderedStow ? 'automatic stow' : asked.kind,
    moves: moves !== 'stow',
  };
  const [memo, wind, isCalm] = await Promise.all([
    new ArbiterLink(dependencies.service, dish).memo(),
    moves === 'axes' ? windHold(dependencies) : undefined,
    hasWindDropped(dependencies, request),
  ]);
  const refusal = refusalOf(withWind({ ...memo, outOfStowAt: 0 }, wind), request);
  if (refusal) throw new (refusal.by === 'wind' ? WindHold : TurnLost)(refusal.reason);
  // The keeper would end it soon, but a busy one must not be all that stands in the way.
  const holder =
    request.kind === 'observation' && request.moves && memo.reservation?.reserves?.holder;
  if (holder && (await describeShared(dependencies.service, holder))?.status.name !== 'RUNNING')
    throw new NotAllowed('its observation has ended');
  if (isCalm) throw new TurnLost(WIND_DROPPED);
  const isLate = Date.now() - request.submittedAt > 1000 * LOCK_OUT_SECONDS.toStow;
  if (request.kind === 'maintenance' && isLate) throw new DeadlinePassed(TOO_LATE_TO_STOW);
}

export function withLeave(
  dependencies: Dependencies,
  dish: string,
  request: Request,
  { permit, ...slice }: Slice,
): Slice {
  let given = { moves: undefined as Movement | undefined, at: 0 };
  const permitWithLeave = async (moves?: Movement): Promise<void> => {
    if (moves && (moves !== given.moves || Date.now() - given.at > GOOD_FOR_MS)) {
      await checkLeave(dependencies, dish, request, moves);
      given = { moves, at: Date.now() };
    }
    await permit?.(moves);
  };
  return { ...slice, permit: permit && permitWithLeave };
}
