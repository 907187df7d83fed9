import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { afterAll } from 'vitest';

export const CLI = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
const children = new Set();

export const scratch = mkdtempSync(join(tmpdir(), 'dishflow-test-'));

afterAll(async () => {
  await Promise.all([...children].map((child) => child.end('SIGKILL')));
  rmSync(scratch, { recursive: true, force: true });
});

export function scratchFile(name, contents) {
  const path = join(scratch, name);
  writeFileSync(path, contents);
  return path;
}

/** The built command, as a process of its own. */
export function launch(args, env = {}, program = CLI) {
  const ours = Object.entries(process.env).filter(
    ([name]) => !/^(TEMPORAL_|DISHFLOW_S)/.test(name),
  );
  const child = spawn(process.execPath, [program, ...args], {
    cwd: scratch,
    env: { ...Object.fromEntries(ours), ...env },
  });
  const running = {
    lines: [],
    stderr: '',
    closed: once(child, 'close').then(([code]) => code),
    signal: (name) => child.kill(name),
    end: (name = 'SIGTERM') => (child.kill(name), running.closed),
    /** Its first line of output. */
    ready: () =>
      Promise.race([
        firstLine.then(([line]) => JSON.parse(line)),
        running.closed.then(() => Promise.reject(new Error(`It ended: ${running.stderr}`))),
      ]),
  };
  const output = createInterface(child.stdout).on('line', (line) => running.lines.push(line));
  const firstLine = once(output, 'line');
  child.stderr.on('data', (chunk) => (running.stderr += chunk));
  children.add(running);
  void running.closed.then(() => children.delete(running));
  return running;
}

export async function cli(args, env) {
  const running = launch(args, env);
  const code = await running.closed;
  const stdout = running.lines.join('\n');
  return {
    code,
    stdout,
    stderr: running.stderr,
    get json() {
      return JSON.parse(stdout);
    },
  };
}
