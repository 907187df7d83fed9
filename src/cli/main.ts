#!/usr/bin/env node
import { CommanderError } from 'commander';
import { messageOf } from '../domain/common/errors.js';
import { EXIT, exitFor, type Exit } from './exit.js';
import { note, plain, print } from './output.js';
import { buildProgram } from './program.js';

let exit: Exit = EXIT.done;
const program = buildProgram((code) => (exit = code));

try {
  await program.parseAsync();
} catch (error) {
  const usage = error instanceof CommanderError;
  if (!usage || error.exitCode !== 0) {
    exit = exitFor(error);
    // Commander has already said its own.
    if (!usage)
      note(
        process.env.DISHFLOW_LOG_LEVEL === 'debug' && error instanceof Error
          ? String(error.stack)
          : `dishflow: ${plain(messageOf(error))}`,
      );
    if (process.argv.includes('--json')) print(JSON.stringify({ error: messageOf(error) }));
  }
}

// Libraries leave timers behind, so the exit is explicit, once the output has drained.
process.stdout.write('', () => process.stderr.write('', () => process.exit(exit)));
