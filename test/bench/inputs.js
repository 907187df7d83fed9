// Large and hostile files, each through the command line.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { CLI, median } from './rig.js';

const REPORT_MEMORY =
  'data:text/javascript,process.on("exit",()=>console.error(process.resourceUsage().maxRSS))';
const lines = (count, line) => Array.from({ length: count }, (_, n) => line(n)).join('\n');
const scans = (count, target, indent = '') =>
  lines(count, (n) => `${indent}- { target: "${target(n)}", duration: 5 }`);
const TOP = 'name: p\ndishes: [SKA001]\nband: 2\n';

const FILES = {
  'small.yaml': `${TOP}scans:\n${scans(1, () => 'azel, 0, 45')}`,
  'aliases.yaml': `name: c\nobservations:\n- &o\n  name: o\n  dishes: all\n  band: 2\n  scans:\n${scans(500, () => 'azel, 0, 45', '  ')}\n${lines(2000, (n) => `- { <<: *o, name: o${n} }`)}`,
  'site.yaml': `dishes:\n${lines(60_000, (n) => `  D${n}: { ds: { endpoint: "opc.tcp://127.0.0.1:4840" } }`)}`,
  'sources.csv': lines(
    100_000,
    (n) => `J${n} | Source ${n}, radec, ${(n / 300).toFixed(4)}, -88.5`,
  ),
  'named.yaml': `${TOP}catalogue: sources.csv\nscans:\n${scans(500, (n) => `Source ${200 * n}`)}`,
  'unknown.yaml': `${TOP}catalogue: sources.csv\nscans:\n${scans(50, (n) => `Sauce ${n}`)}`,
  'campaign.yaml': `name: c\nobservations:\n${lines(2000, (n) => `- { name: o${n}, dishes: [SKA001], band: 2, scans: [{ target: "t, radec, ${(n * 137.5) % 360}, ${(n % 60) - 25}", duration: 60 }] }`)}`,
  'week.yaml': `${TOP}scans:\n- { target: "x, radec, 1:00:00, -40:00:00", duration: 7d }`,
};

export function inputs() {
  const folder = mkdtempSync(join(tmpdir(), 'dishflow-bench-'));
  for (const [name, text] of Object.entries(FILES)) writeFileSync(join(folder, name), text);
  function plan(exit, ...args) {
    const runs = Array.from({ length: 3 }, () => {
      const began = performance.now();
      const { status, stderr } = spawnSync(
        process.execPath,
        ['--import', REPORT_MEMORY, CLI, 'plan', ...args],
        { cwd: folder, encoding: 'utf8', maxBuffer: 1e8 },
      );
      if (status !== exit) throw new Error(`plan ${args.join(' ')} exits ${status}: ${stderr}`);
      return [performance.now() - began, Number(stderr.trim().split('\n').at(-1)) / 1024];
    });
    return [0, 1].map((figure) => median(runs.map((run) => run[figure])));
  }
  const [floor] = plan(0, 'small.yaml');
  const row = (name, limit, [value, megabytes]) => [
    {
      name,
      value,
      floor,
      floorName: 'a plan of one scan',
      target: Number((limit / floor).toFixed(1)),
    },
    { name: '  its memory', value: megabytes, unit: 'MB', limit: 300 },
  ];
  const rows = [
    row('Refusing 2,000 merges of 500 scans', 2000, plan(2, 'aliases.yaml')),
    row('Refusing a site of 60,000 dishes', 2000, plan(2, 'small.yaml', '--site', 'site.yaml')),
    row('500 scans named among 100,000 sources', 5000, plan(0, 'named.yaml')),
    row('50 unknown names among them', 5000, plan(2, 'unknown.yaml')),
    row('A campaign of 2,000 targets that rise and set', 5000, plan(0, 'campaign.yaml')),
    row('A week on a target that sets', 2000, plan(1, 'week.yaml')),
  ];
  rmSync(folder, { recursive: true });
  return rows.flat();
}
