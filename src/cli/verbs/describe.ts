import { modesOf } from '../../domain/command/ruling.js';
import {
  COMMAND_NAMES,
  commandNamed,
  rowOf,
  type CommandName,
} from '../../domain/command/table.js';
import { jsonSchemaOf } from '../../domain/contract/shapes.js';
import { DISH_MODES } from '../../domain/vocabulary.js';
import { workflowContract } from '../../domain/contract/workflows.js';
import { EXIT, type Exit } from '../exit.js';
import { printResult, table, type OutputOptions } from '../output.js';

function describeCommand(command: CommandName) {
  const row = rowOf(command);
  const allowedIn = 'plan' in row ? modesOf(row) : DISH_MODES;
  return {
    command,
    summary: row.summary,
    allowedIn,
    input: jsonSchemaOf(row.input),
  };
}

function modesInWords(modes: readonly string[]): string {
  const others = DISH_MODES.filter((mode) => !modes.includes(mode));
  if (others.length > 1) return modes.join(', ');
  return others.length === 0 ? 'any' : `any but ${others.join()}`;
}

export function describe(typed: string | undefined, options: OutputOptions): Exit {
  if (typed === undefined) {
    printResult(options, COMMAND_NAMES.map(describeCommand), (all) =>
      table(
        ['COMMAND', 'DOES'],
        all.map(({ command, summary }) => [command, summary]),
      ),
    );
  } else {
    printResult(
      options,
      describeCommand(commandNamed(typed)),
      ({ command, summary, allowedIn, input }) =>
        [
          `${command}: ${summary}`,
          `Allowed in: ${modesInWords(allowedIn)}`,
          `Input: ${JSON.stringify(input, null, 2)}`,
        ].join('\n'),
    );
  }
  return EXIT.done;
}

export function contract(options: OutputOptions): Exit {
  printResult(options, workflowContract(), (all) => JSON.stringify(all, null, 2));
  return EXIT.done;
}
