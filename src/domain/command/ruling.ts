/** Decides, when a command's turn comes, whether it may run and what it will do. */
import {
  describeHold,
  refusalOf,
  stands,
  type Refusal,
  type Request,
  type Standing,
} from '../dish/holds.js';
import { personAt, personInCharge } from '../dish/state.js';
import { listOf } from '../common/text.js';
import type { DeviceName, DishMode } from '../vocabulary.js';
import type { CommandPlan } from './plan.js';
import type { DeviceRow, DishView } from './row.js';
import { COMMAND_NAMES, rowOf, type CommandName } from './table.js';

export type Ruling =
  | { kind: 'run'; plan: CommandPlan }
  | { kind: 'not-allowed' | 'failed'; reason: string }
  | { kind: 'held'; refusal: Refusal };

/** By the dish's state alone. The holds have their say in `underHolds`. */
export function ruleOn(
  command: CommandName,
  input: unknown,
  dish: DishView,
): Exclude<Ruling, { kind: 'held' }> {
  const row = rowOf(command);
  if (!('plan' in row)) return { kind: 'run', plan: row.planBlind(input) };

  const already = row.already?.(dish);
  if (already) return { kind: 'run', plan: { stages: [], remark: already } };

  const allowedIn = modesOf(row, input);
  if (!allowedIn.includes(dish.mode)) {
    return notAllowed(
      `${command} is not allowed in dishMode ${dish.mode}, only in ${listOf(allowedIn, 'or')}; ` +
        `${dish.mode} allows ${listOf(commandsAllowedIn(dish.mode))}`,
    );
  }
  if (dish.ds.stowing && !row.whileStowing) {
    return notAllowed(
      `${command} is not allowed while the dish is on its way to STOW; wait for it`,
    );
  }
  const refusal = row.refuse?.(dish, input);
  if (refusal) return notAllowed(`${command} is not allowed: ${refusal}`);

  const plan = withoutIgnored(row.plan(dish, input), dish);
  const person = movesDish(row, input, dish)
    ? personAt(dish.ds)
    : personInCharge(dish.ds.authority);
  if (person && plan.stages.length > 0) return { kind: 'failed', reason: person };
  return { kind: 'run', plan };
}

/** A hold is named as the reason, ahead of the mode that it has brought about. */
export function underHolds(ruling: Ruling, standing: Standing, request: Request): Ruling {
  const refusal = ruling.kind !== 'failed' && refusalOf(standing, request);
  if (refusal) return { kind: 'held', refusal };
  const { maintenance } = standing.holds;
  return ruling.kind === 'not-allowed' && stands(maintenance)
    ? notAllowed(`${ruling.reason}; ${describeHold('maintenance', maintenance)}`)
    : ruling;
}

export function movesDish(row: DeviceRow, input: unknown, dish?: DishView): boolean {
  return typeof row.moves === 'function' ? row.moves(input, dish) : (row.moves ?? false);
}

export function modesOf(row: DeviceRow, input: unknown = {}): readonly DishMode[] {
  return typeof row.allowedIn === 'function' ? row.allowedIn(input) : row.allowedIn;
}

function commandsAllowedIn(mode: DishMode): string[] {
  return COMMAND_NAMES.filter((name) => {
    const row = rowOf(name);
    const numberedBand = /^ConfigureBand./.test(name);
    return !numberedBand && (!('plan' in row) || modesOf(row).includes(mode));
  });
}

function withoutIgnored(plan: CommandPlan, dish: DishView): CommandPlan {
  const inUse: Record<DeviceName, unknown> = {
    DS: dish.ds,
    SPF: dish.spf,
    SPFRx: dish.spfrx,
    B5DC: dish.hasDownConverter,
  };
  const stages = plan.stages
    .map((stage) => stage.filter(({ device }) => inUse[device]))
    .filter((stage) => stage.length > 0);
  return { ...plan, stages };
}

const notAllowed = (reason: string) => ({ kind: 'not-allowed', reason }) as const;
