// What needs no Temporal: start-up, and reading a large table.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { CLI, median, timed } from './rig.js';

const REPORT_MEMORY =
  'data:text/javascript,process.on("exit",()=>console.log(process.resourceUsage().maxRSS))';
const node = (...args) => execFileSync(process.execPath, args, { encoding: 'utf8' });

export async function offline() {
  const [empty, help] = [[], []];
  for (let round = 0; round < 21; round++) {
    empty.push(await timed(() => node('-e', '')));
    help.push(await timed(() => node(CLI, '--help')));
  }

  const folder = mkdtempSync(join(tmpdir(), 'dishflow-bench-'));
  const table = join(folder, 'night.csv');
  const row = (_, n) =>
    `${(n / 20).toFixed(2)},${(n / 1e4).toFixed(6)},${(30 + n / 2e4).toFixed(6)}`;
  writeFileSync(table, ['time,az,el', ...Array.from({ length: 864_000 }, row)].join('\n'));
  let output;
  const check = await timed(
    () => (output = node('--import', REPORT_MEMORY, CLI, 'table', 'check', table, '--json')),
  );
  rmSync(folder, { recursive: true });
  return [
    {
      name: 'dishflow --help',
      value: median(help),
      floor: median(empty),
      floorName: 'empty Node',
      target: 3,
    },
    { name: 'Checking 864,000 points', value: check, limit: 3000 },
    {
      name: 'Memory for checking them',
      value: Number(output.trim().split('\n').at(-1)) / 1024,
      unit: 'MB',
      limit: 400,
    },
  ];
}
