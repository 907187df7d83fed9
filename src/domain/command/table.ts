/** The command table. The workflows, client, command line and reference all follow from it. */
import { z } from 'zod';
import { NotFound } from '../common/errors.js';
import { dishName, printable } from '../common/names.js';
import { suggestion } from '../common/text.js';
import { validate } from '../common/validate.js';
import { BAND_COMMANDS } from './bands.js';
import { timeLimit } from './inputs.js';
import { MODE_COMMANDS } from './modes.js';
import { POINTING_COMMANDS } from './pointing.js';
import { RECEIVER_COMMANDS } from './receivers.js';
import type { CommandRow } from './row.js';
import { TABLE_COMMANDS } from './track-table.js';

export const COMMANDS = {
  ...MODE_COMMANDS,
  ...BAND_COMMANDS,
  ...RECEIVER_COMMANDS,
  ...POINTING_COMMANDS,
  ...TABLE_COMMANDS,
};

export type CommandName = keyof typeof COMMANDS;
export type CommandInput<Name extends CommandName> = z.input<(typeof COMMANDS)[Name]['input']>;

export const COMMAND_NAMES = Object.keys(COMMANDS) as CommandName[];

export function rowOf(name: CommandName): CommandRow {
  return COMMANDS[name];
}

/** The command with this name, in any letter case. */
export function commandNamed(typed: string): CommandName {
  const name = COMMAND_NAMES.find((known) => known.toLowerCase() === typed.toLowerCase());
  if (name) return name;
  const hint = suggestion(typed, COMMAND_NAMES) || `; use one of ${COMMAND_NAMES.join(', ')}`;
  throw new NotFound(`Unknown command "${typed.slice(0, 64)}"${hint}`);
}

export const requestSchema = z.strictObject({
  dish: dishName,
  input: z.unknown().optional(),
  timeLimit: timeLimit.optional(),
  caller: printable(200).optional(),
});

export type CheckedRequest = z.output<typeof requestSchema> & { input: unknown };

export function checkRequest(command: CommandName, request: unknown): CheckedRequest {
  const envelope = validate(requestSchema, request ?? {}, `The request for ${command}`);
  const input = validate(rowOf(command).input, envelope.input ?? {}, `The input of ${command}`);
  return { ...envelope, input };
}
