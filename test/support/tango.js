import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import pLimit from 'p-limit';
import { findPython } from '../../dist/tango/python.js';

export const tangoScript = (name) =>
  fileURLToPath(new URL(`../checks/tango/${name}`, import.meta.url));

/** One of the checks' scripts, which prints lines of JSON. */
export async function startScript(name, args, env) {
  const { program, environment } = await findPython(console.error);
  const child = spawn(program, [tangoScript(name), ...args], {
    env: { ...environment, ...env },
    stdio: ['pipe', 'pipe', 'ignore'],
  });
  const closed = once(child, 'close');
  const lines = createInterface(child.stdout);
  return { child, lines, end: () => (child.kill('SIGKILL'), closed) };
}

/** Evaluates Python against a Tango database. A DevFailed rejects with its text. */
export async function tangoClient(TANGO_HOST) {
  const { child, lines, end } = await startScript('remote.py', [], { TANGO_HOST });
  const inTurn = pLimit(1);
  const timed = (code) =>
    inTurn(async () => {
      child.stdin.write(`${JSON.stringify(code)}\n`);
      const { error, ...answer } = JSON.parse((await once(lines, 'line'))[0]);
      if (error) throw new Error(error);
      return answer;
    });
  return Object.assign(async (code) => (await timed(code)).value, { timed, end });
}
