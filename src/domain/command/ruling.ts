/** Decides, when a command's turn comes, whether it may run and what it will do. */
import { personInCharge } from '../dish/state.js';
import { listOf } from '../common/text.js';
import type { DeviceName, DishMode } from '../vocabulary.js';
import type { CommandPlan } from './plan.js';
import type { DeviceRow, DishView } from './row.js';
import { COMMAND_NAMES, rowOf, type CommandName } from './table.js';

export type Ruling =
  | { kind: 'run'; plan: CommandPlan }
  | { kind: 'not-allowed' | 'failed' | 'aborted'; reason: string };

export interface Circumstances {
  /** Why the wind forbids moving, if it does. */
  windHold?: string;
  /** Whether whoever submitted the command could have known that the dish is stowed. */
  stowWasKnown: boolean;
}

export function ruleOn(
  command: CommandName,
  input: unknown,
  dish: DishView,
  { windHold, stowWasKnown }: Circumstances,
): Ruling {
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
  if (dish.ds.stowing && command !== 'Abort') {
    return notAllowed(
      `${command} is not allowed while the dish is on its way to STOW; wait for it`,
    );
  }
  const refusal = (movesDish(row, input) && windHold) || row.refuse?.(dish, input);
  if (refusal) return notAllowed(`${command} is not allowed: ${refusal}`);

  const plan = withoutIgnored(row.plan(dish, input), dish);
  const person = personInCharge(dish.ds.authority);
  if (person && plan.stages.length > 0) return { kind: 'failed', reason: person };
  if (dish.mode === 'STOW' && movesDish(row, input) && !stowWasKnown) {
    return {
      kind: 'aborted',
      reason: 'the dish was stowed while this command waited; submit it again to leave STOW',
    };
  }
  return { kind: 'run', plan };
}

export function movesDish(row: DeviceRow, input: unknown): boolean {
  return typeof row.moves === 'function' ? row.moves(input) : (row.moves ?? false);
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
  const inUse: Record<DeviceName, unknown> = { DS: dish.ds, SPF: dish.spf, SPFRx: dish.spfrx };
  const stages = plan.stages
    .map((stage) => stage.filter(({ device }) => inUse[device]))
    .filter((stage) => stage.length > 0);
  return { ...plan, stages };
}

const notAllowed = (reason: string): Ruling => ({ kind: 'not-allowed', reason });
