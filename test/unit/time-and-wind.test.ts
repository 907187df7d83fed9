import fc from 'fast-check';
import { expect, test } from 'vitest';
import { durationSeconds, unixFromIso } from '../../src/domain/common/durations.js';
import { taiFromUnix, unixFromTai } from '../../src/domain/common/time.js';
import {
  currentWind,
  emptyWindow,
  frozenAt,
  windStatus,
  withSample,
} from '../../src/domain/guards/wind.js';

test('TAI counts from the SKA epoch, through the leap seconds', () => {
  expect(taiFromUnix(unixFromIso('1999-12-31T23:59:28Z'))).toBe(0);
  expect(taiFromUnix(1_800_000_000)).toBe(1_800_000_000 - 946_684_763);
  const leap = unixFromIso('2017-01-01');
  expect(taiFromUnix(leap) - taiFromUnix(leap - 1)).toBe(2);
  fc.assert(
    fc.property(
      fc.integer({ min: 946_684_800, max: 2e9 }),
      (unix) => unixFromTai(taiFromUnix(unix)) === unix,
    ),
    { seed: 1 },
  );
});

test.each([
  ['90', 90],
  ['90s', 90],
  ['5m', 300],
  ['1h30m', 5400],
  ['1.5 h', 5400],
  ['-5', undefined],
  ['5x', undefined],
  ['', undefined],
])('the duration "%s" is %s', (typed, seconds) => expect(durationSeconds(typed)).toBe(seconds));

test('a date that does not exist is no date', () => {
  expect(unixFromIso('2027-02-30T00:00:00Z')).toBeUndefined();
  expect(unixFromIso('2027-01-01T02:00:00+02:00')).toBe(Date.UTC(2027, 0, 1) / 1000);
});

const LIMITS = {
  meanLimit: 11.1,
  gustLimit: 16.9,
  calmSeconds: 600,
  staleSeconds: 60,
  onStale: 'stow',
};

/** Spells of `[seconds, speed]`, sampled each second; a null speed is silence. */
function after(spells, limits = LIMITS) {
  let [now, window] = [0, emptyWindow(0)];
  for (const [seconds, speed] of spells)
    for (let second = 0; second < seconds; second++) {
      now += 1000;
      if (speed !== null) window = withSample(window, now, speed, limits);
    }
  return windStatus(window, now, limits);
}

test.each([
  [
    'one strong second is no gust',
    [
      [600, 5],
      [1, 30],
    ],
    'CALM',
  ],
  [
    'three seconds over the gust limit',
    [
      [600, 5],
      [3, 17],
    ],
    'HIGH',
  ],
  ['a mean just under the limit', [[900, 11]], 'CALM'],
  [
    'a mean over the limit',
    [
      [600, 5],
      [600, 12],
    ],
    'HIGH',
  ],
  [
    'down, but not for long enough',
    [
      [600, 5],
      [3, 17],
      [590, 5],
    ],
    'CALMING',
  ],
  [
    'down for the set time',
    [
      [600, 5],
      [3, 17],
      [601, 5],
    ],
    'CALM',
  ],
  [
    'silence is not calm',
    [
      [600, 5],
      [3, 17],
      [700, null],
      [5, 5],
    ],
    'CALMING',
  ],
  [
    'no data',
    [
      [10, 5],
      [61, null],
    ],
    'STALE',
  ],
])('wind: %s', (_name, spells, state) => {
  const status = after(spells);
  expect(status.state).toBe(state);
  expect(status.hold === null).toBe(state === 'CALM');
});

test('with onStale: warn, stale data holds the dishes only if the wind was holding them', () => {
  const warn = { ...LIMITS, onStale: 'warn' };
  expect(
    after(
      [
        [10, 5],
        [61, null],
      ],
      warn,
    ),
  ).toMatchObject({ state: 'STALE', hold: null });
  expect(
    after(
      [
        [10, 25],
        [61, null],
      ],
      warn,
    ).hold,
  ).toMatch(/no wind data/);
});

test('a steady speed is a frozen sensor only at a site that says so', () => {
  const steady = [0, 50_000].reduce(
    (window, time) => withSample(window, time, 4, LIMITS),
    emptyWindow(0),
  );
  const wary = { ...LIMITS, frozenSeconds: 90 };
  expect(frozenAt(steady, 1e7, 4, LIMITS)).toBe(false);
  expect(frozenAt(steady, 80_000, 4, wary)).toBe(false);
  expect(frozenAt(steady, 100_000, 4, wary)).toBe('the sensor has read 4 m/s for 100 s');
  expect(frozenAt(steady, 100_000, 4.1, wary)).toBe(false);
});

test.each(['stow', 'warn'])(
  'with onStale: %s, a guard that has not reported is not calm',
  (onStale) => {
    const limits = { ...LIMITS, onStale };
    const calm = { status: after([[10, 5]]), reportedAt: 10_000 };
    expect(currentWind(calm, 20_000, limits).hold).toBe(null);
    for (const report of [undefined, calm])
      expect(currentWind(report, 600_000, limits).hold).toMatch(/has not reported/);
  },
);
