import { expect, test } from 'vitest';
import { readSample } from '../../src/devices/ds/sampling.js';
import { rounded } from '../../src/domain/common/numbers.js';
import { Ledger } from '../../src/domain/observation/ledger.js';
import { NOT_YET, openAccount, settleUpTo, totalsIn } from '../../src/domain/pointing/account.js';
import { extend } from '../../src/domain/pointing/sample-runs.js';
import { habitsOf } from '../../src/simulator/habits.js';
import { Structure } from '../../src/simulator/structure.js';
import { REAL_TIMING } from '../../src/simulator/timing.js';

/** What a controller shows every 0.1 s from `first`, while it follows a table from 100 s to 102 s. */
async function runsSeen(profile, first) {
  const ds = new Structure(REAL_TIMING, habitsOf({ profile, without: ['starts-stowed'] }));
  const place = { azimuth: 10, elevation: 50 };
  ds.agenda.time = 95;
  ds.drives = 'Standstill';
  ds.mount.rest(place);
  ds.mount.buffer.append([100, 101, 102].map((time) => [time, place.azimuth, place.elevation]));
  ds.mount.track('Spline', 0, ds.clock);

  const find = (name) => ds.values()[name];
  const runs = [];
  for (let tenths = 0; tenths < 40; tenths++) {
    ds.catchUp(first + tenths / 10);
    const { sample, kind } = await readSample({ read: async () => ({ find, get: find }) });
    extend(runs, [rounded(sample.tai), rounded(sample.tai), kind]);
  }
  return runs;
}

test.for(['ideal', 'plc'])(
  'a whole scan has no gap, however close to its ends the samples fall: %s',
  async (profile) => {
    const window = { scan: 1, from: 100, until: 102 };
    const ending = { reason: 'the table ran out', intact: true };
    // The steps are finer than the millisecond to which times are kept.
    for (let step = 0; step < 400; step++) {
      const account = openAccount(98);
      account.intervals = [{ from: 100, until: 102, onSourceAt: 98.5, ending }];
      account.runs = await runsSeen(profile, 99 + step / 4000);
      expect(totalsIn('A', window, settleUpTo(account, 104)), `${step / 4} ms`).toMatchObject({
        onSourceSeconds: 2,
        flags: [],
      });
    }
  },
);

test('a scan that is rounded to end a millisecond after its table has no gap', () => {
  const stretches = [
    { from: 100, until: 110 },
    { from: 110, until: 111, reason: 'the table ran out' },
  ];
  expect(totalsIn('A', { scan: 1, from: 100, until: 110.001 }, stretches).flags).toEqual([]);
});

test('a dish that is still being tried again keeps the reason for which it was dropped', () => {
  const ledger = new Ledger({ dishes: [], scans: [{ scan: 1 }, { scan: 2 }] });
  ledger.enter('A', ledger.scan(1), undefined, 'DS is silent');
  ledger.enter('A', ledger.scan(2), undefined, NOT_YET);
  expect(ledger.dish('A')).toMatchObject({
    reason: 'DS is silent',
    scans: [{ reason: 'DS is silent' }, { reason: NOT_YET }],
  });
});

test.for([
  [99.8, 109.8, []],
  [100.6, 109.8, [['slew', 0.6]]],
  [99.8, 109.2, [['fault', 0.8]]],
])('a scan between two moves, seen on source from %f to %f', ([first, last, lost]) => {
  const account = openAccount(90);
  account.intervals = [{ from: 90, until: 130, onSourceAt: 90 }];
  account.runs = [
    [95, 99, 'off'],
    [first, last, 'on'],
    [110.5, 114, 'off'],
  ];
  const { flags } = totalsIn('A', { scan: 1, from: 100, until: 110 }, settleUpTo(account, 115));
  const seconds = ({ from, until }) => (Date.parse(until) - Date.parse(from)) / 1000;
  expect(flags.map((flag) => [flag.cause, seconds(flag)])).toEqual(lost);
});
