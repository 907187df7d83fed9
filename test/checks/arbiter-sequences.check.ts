import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { accepted, useRig } from '../support/rig.js';

const SEEDS = [1, 2, 3];
const rig = useRig({
  dishes: SEEDS.length,
  timing: { drives: 0.05, indexer: 0.05, stowPins: 0.05, azimuthRate: 1000 },
});

const action = fc.record({
  command: fc.constantFrom(
    'Slew',
    'Slew',
    'TrackLoadStaticOff',
    'TrackLoadStaticOff',
    'ConfigureBand1',
    'ConfigureBand2',
    'SetStandbyFPMode',
    'SetStandbyLPMode',
    'SetStowMode',
    'Abort',
  ),
  cancel: fc.constantFrom(false, false, false, true),
  fault: fc.constantFrom(...Array(12).fill(null), 'refuse', 'drop-before', 'drop-after'),
  wait: fc.boolean(),
  pauseMs: fc.constantFrom(0, 0, 50, 300, 600),
});

/** The position in the sequence goes into the arguments, so that the journal shows whose call it was. */
const inputOf = (command, n) =>
  ({
    Slew: { azimuth: n, elevation: 45 },
    TrackLoadStaticOff: { crossElevation: n, elevation: 0 },
    ConfigureBand1: { operate: true },
    ConfigureBand2: { operate: true },
  })[command];

test.concurrent.each(SEEDS)('random commands, cancellations and faults, seed %i', async (seed) => {
  const { dish, sim, calls } = await rig.operating();
  const handles = [];
  for (const [n, { command, cancel, fault, wait, pauseMs }] of fc
    .sample(action, { seed, numRuns: 30 })
    .entries()) {
    if (fault) sim.ds.inject({ kind: fault });
    handles.push(await dish.submit(command, inputOf(command, n)));
    await sleep(pauseMs);
    if (cancel) await handles[n].cancel();
    if (wait) await handles[n].ended();
  }
  const records = await Promise.all(handles.map((handle) => handle.ended()));
  expect(records.filter(({ result }) => !result)).toEqual([]);
  expect(records.some(({ status }) => status === 'COMPLETED')).toBe(true);

  const applied = calls().filter(accepted);
  const authorOf = ({ args }) => args.Pos_Az ?? args.Off_Xel;
  const authors = applied.map(authorOf).filter((n) => n !== undefined);
  expect(authors).toEqual(authors.toSorted((a, b) => a - b));

  // A workflow's clock lags while local steps run, so a start is taken from the controller's journal.
  const ends = [];
  for (const [n, { command, status, subCommands, submittedAt }] of records.entries()) {
    if (status !== 'COMPLETED') continue;
    if (command === 'SetStowMode') {
      const since = applied.filter(({ time }) => time >= submittedAt);
      const stow = since.findIndex(({ args }) => args.StowAction);
      expect(since.slice(stow + 1).filter((call) => authorOf(call) < n)).toEqual([]);
    } else if (subCommands.length > 0) {
      const { endedAt } = subCommands.at(-1);
      expect(applied.filter((call) => authorOf(call) > n && call.time < endedAt)).toEqual([]);
      ends.push(endedAt);
    }
  }
  expect(ends).toEqual(ends.toSorted());

  // A SessionID is cancelled by the next, so this is what keeps every earlier command out.
  for (const [index, { method, args }] of applied.entries()) {
    if (method !== 'Stow' || !args.StowAction) continue;
    const older = new Set(
      applied
        .slice(0, index)
        .filter((call) => call.method !== 'Stow')
        .map((call) => call.args.SessionID),
    );
    expect(older.has(args.SessionID)).toBe(false);
  }
});
