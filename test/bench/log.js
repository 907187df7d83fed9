// A busy night of 197 dishes is written to a store, and read back by the command line.
import { execFile } from 'node:child_process';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { timeRows } from '../../dist/domain/time/rows.js';
import { Backlog } from '../../dist/store/backlog.js';
import { LogWriter } from '../../dist/store/log-writer.js';
import { TableStore } from '../../dist/store/table-store.js';

const CLI = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
const NIGHT_MS = 12 * 3_600_000;
const dishes = Array.from({ length: 197 }, (_, n) => `SKA${String(n + 1).padStart(3, '0')}`);

/** As a telescope manager drives them, with a table for each dish every 50 s; and a scan as often. */
async function writeNight(writer, start, withCommands) {
  for (let at = start; at < start + NIGHT_MS; at += 50_000) {
    const spans = [
      [at, at + 10_000, 'slew'],
      [at + 10_000, at + 50_000, 'onSource'],
    ];
    const lost = (n) => [
      [at, at + 10_000 + n, 'slew'],
      [at + 10_000 + n, at + 50_000, 'fault'],
    ];
    writer.post(
      ...timeRows(
        'night',
        dishes.map((dish, n) => [dish, n < 10 ? lost(n) : spans]),
      ),
    );
    for (const dish of withCommands ? dishes : []) {
      const about = { at, dish, run: `${at / 1000}_140737488355327_TrackLoadTable${dish}` };
      const text = `TrackLoadTable {"mode":"APPEND","table":[${'851483053.061,'.repeat(8)}…`;
      writer.post(
        {
          ...about,
          id: `${about.run} order`,
          kind: 'order',
          origin: { caller: 'Tango', via: 'tango' },
          text,
        },
        { ...about, id: `${about.run} outcome`, kind: 'outcome', text: 'TrackLoadTable completed' },
      );
    }
    await writer.flush();
  }
}

export async function log() {
  const folder = await mkdtemp(join(tmpdir(), 'dishflow-bench-'));
  const writer = new LogWriter(new Backlog(new TableStore(folder).backend));
  for (let day = 0; day < 30; day++)
    await writeNight(writer, Date.now() - NIGHT_MS - day * 2 * NIGHT_MS, day === 0);
  const secondsOf = async (...args) => {
    const startedAt = performance.now();
    const env = { ...process.env, DISHFLOW_STORE: folder };
    await promisify(execFile)(process.execPath, [CLI, ...args], { env, maxBuffer: 1e9 });
    return (performance.now() - startedAt) / 1000;
  };
  const figures = [
    { name: 'An empty log', value: await secondsOf('log', '--from', 'now'), unit: 's' },
  ];
  for (const [what, most, ...args] of [
    ['A night of 340,000 entries', 5, 'log', '--json'],
    ['The same, as text', 5, 'log'],
    ["One dish's part of it", 5, 'log', '--dish', 'SKA036'],
    ["That night's report", 5, 'report'],
    ["A month's report", undefined, 'report', '--from', '-30d'],
  ]) {
    figures.push({ name: what, value: await secondsOf(...args), unit: 's', limit: most });
  }
  await rm(folder, { recursive: true });
  return figures;
}
