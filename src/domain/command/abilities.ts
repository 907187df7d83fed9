/** Workflows share this module, as they do the contract's messages, so it exports functions only. */
import type { Ability, CommandRow } from './row.js';
import { COMMANDS } from './table.js';

/** Whether a command has any of these. A track or an observation has no row, and so has none. */
export function can({ command }: { command: string }, ...abilities: Ability[]): boolean {
  const row = Object.hasOwn(COMMANDS, command)
    ? (COMMANDS as Record<string, CommandRow>)[command]
    : undefined;
  return abilities.some((ability) => row?.can.includes(ability));
}
