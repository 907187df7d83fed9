import { execFile } from 'node:child_process';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { launch } from '../support/processes.js';

const TOOLS = join(
  process.env.XDG_CACHE_HOME || join(homedir(), '.cache'),
  'dishflow',
  'checks',
  'bin',
);
export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const PATH = `${TOOLS}:${process.env.PATH}`;

/** Resolves with what it prints, and rejects with that unless it exits 0. */
export const run = ([program, ...args], { env, cwd = ROOT } = {}) =>
  new Promise((resolve, reject) => {
    execFile(
      program,
      args,
      { cwd, env: { ...process.env, PATH, ...env }, maxBuffer: 1e8 },
      (error, stdout, stderr) =>
        error
          ? reject(
              new Error(
                `${program} failed (${error.code}):\n${stdout.slice(-12_000)}${stderr.slice(-4000)}`,
              ),
            )
          : resolve(stdout),
    );
  });

export async function startDev(...flags) {
  const process = launch([
    'dev',
    '--fast',
    '--port',
    '0',
    '--json',
    '--data',
    `data-${Date.now()}`,
    ...flags,
  ]);
  return { ...(await process.ready()), process };
}
