/** Workflows share this module, as they do the contract's messages, so it exports functions only. */
import type { Ability, CommandRow, Work } from './row.js';
import { COMMANDS } from './table.js';

type Named = { command: string };

/** A track or an observation has no row. */
const rowIfAny = ({ command }: Named): CommandRow | undefined =>
  Object.hasOwn(COMMANDS, command) ? (COMMANDS as Record<string, CommandRow>)[command] : undefined;

/** Whether a command has any of these. */
export function can(named: Named, ...abilities: Ability[]): boolean {
  return abilities.some((ability) => rowIfAny(named)?.can.includes(ability));
}

export function workOf(named: Named): Work | undefined {
  return rowIfAny(named)?.work;
}

export function runsBeside(named: Named, work?: Work): boolean {
  return !!work && !!rowIfAny(named)?.beside?.includes(work);
}
