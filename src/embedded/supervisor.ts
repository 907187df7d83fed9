/**
 * Runs a program for as long as our standard input stays open. The pipe closes however the parent
 * ends, SIGKILL included, so the Temporal server never outlives dishflow.
 */
import { spawn } from 'node:child_process';

const GRACE_MS = 1000;

const [program = '', ...args] = process.argv.slice(2);
const child = spawn(program, args, { stdio: ['ignore', 'inherit', 'inherit'] });

function stop(): void {
  child.kill('SIGTERM');
  setTimeout(() => child.kill('SIGKILL'), GRACE_MS);
}

child.on('exit', (code) => process.exit(code ?? 1));
process.stdin.on('close', stop).resume();
process.on('SIGTERM', stop);
process.on('SIGUSR2', () => child.kill('SIGKILL'));
