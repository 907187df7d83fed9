/** Any table or target, in any form, reads back the same or is refused. The usual forms are never refused. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError, parseTable, taiFromUnix } from '../../src/client/index.js';
import { parseTarget } from '../../src/domain/track/target.js';

const RUNS = { seed: 15, numRuns: 1500 };
const UNIX = Date.UTC(2027, 2, 1, 22) / 1000;
const date = (unix) => new Date(unix * 1000).toISOString().slice(0, -1);

function readsBack(read, isUsual, check) {
  let value;
  try {
    value = read();
  } catch (error) {
    if (!(error instanceof InputError) || isUsual) throw error;
    return;
  }
  check(value);
}

/** A heading, how a value is written under it, and whether it must be understood. */
const TIMES = [
  ['time [s]', (t) => t, true],
  ['t_ms', (t) => 1000 * t, true],
  ['Time (µs)', (t) => 1e6 * t, true],
  ['elapsed [min]', (t) => t / 60, true],
  ['t [fortnights]', (t) => t / 1_209_600, false],
]
  .map(([heading, write, isUsual]) => ({ heading, write, isUsual, start: 0 }))
  .concat(
    [
      ['unix', (t) => UNIX + t, true],
      ['TAI', (t) => taiFromUnix(UNIX + t), true],
      ['MJD', (t) => (UNIX + t) / 86_400 + 40_587, true],
      ['MJD (TAI)', (t) => (UNIX + t + 37) / 86_400 + 40_587, true],
      ['time', (t) => `${date(UNIX + t)}Z`, true],
      ['time', (t) => `${date(UNIX + t + 7200)}+02:00`, true],
      ['Time (SAST)', (t) => date(UNIX + t + 7200), true],
      ['time [UTC-3]', (t) => date(UNIX + t - 10_800), true],
      ['time (AWST)', (t) => date(UNIX + t + 28_800), false],
      ['time_gps', (t) => date(UNIX + t + 18), false],
    ].map(([heading, write, isUsual]) => ({ heading, write, isUsual, start: taiFromUnix(UNIX) })),
  );
const ANGLES = [
  ['', 1, true],
  [' [deg]', 1, true],
  ['_rad', Math.PI / 180, true],
  [' (arcmin)', 60, true],
  ['_arcsec', 3600, true],
  [' [gon]', 10 / 9, false],
];

test('a table', () => {
  const point = fc.tuple(
    fc.integer({ min: -26_000, max: 26_000 }),
    fc.integer({ min: 1600, max: 8900 }),
  );
  const form = fc.record({
    places: fc.array(point, { minLength: 2, maxLength: 4 }),
    time: fc.constantFrom(...TIMES),
    angle: fc.constantFrom(...ANGLES),
    names: fc.constantFrom(['az', 'el'], ['Azimuth', 'Elevation'], ['AZ', 'Alt']),
    order: fc.shuffledSubarray([0, 1, 2], { minLength: 3 }),
    delimiter: fc.constantFrom(',', ';', '\t', ' ', '   ', ' | '),
    comment: fc.constantFrom('', '# ', '# columns: ', '% '),
    title: fc.constantFrom('', 'Scan three\n', '# by hand\n\n'),
    decimalComma: fc.boolean(),
  });
  fc.assert(
    fc.property(
      form,
      ({
        places,
        time,
        angle: [unit, factor, isKnown],
        names,
        order,
        delimiter,
        comment,
        title,
        decimalComma,
      }) => {
        const points = places.map(([azimuth, elevation], n) => [
          15 * n,
          azimuth / 100,
          elevation / 100,
        ]);
        const row = (cells) => order.map((column) => cells[column]).join(delimiter);
        const cell = (value) =>
          decimalComma && delimiter !== ',' ? String(value).replace('.', ',') : value;
        const rows = points.map(([t, az, el]) =>
          row([time.write(t), az * factor, el * factor].map(cell)),
        );
        const text = `${title}${comment}${row([time.heading, ...names.map((name) => name + unit)])}\n${rows.join('\n')}`;
        readsBack(
          () => parseTable(text),
          time.isUsual && isKnown,
          (table) =>
            expect([...table.points], text).toEqual(
              points
                .flatMap(([t, az, el]) => [time.start + t, az, el])
                .map((value) => expect.closeTo(value, 4)),
            ),
        );
      },
    ),
    RUNS,
  );
});

test('a target', () => {
  const MARKS = {
    hours: [
      [':', ':', ''],
      [' ', ' ', ''],
      ['h', 'm', 's'],
      ['ʰ ', 'ᵐ ', 'ˢ'],
    ],
    degrees: [
      [':', ':', ''],
      [' ', ' ', ''],
      ['d', 'm', 's'],
      ['°', '′', '″'],
      ['º ', '’ ', '”'],
      ['°', "'", "''"],
    ],
  };
  const written = (hundredths, [first, second, third], overPoint) => {
    const two = (value) => String(Math.floor(value)).padStart(2, '0');
    const [whole, fraction] = [two((hundredths / 100) % 60), `.${two(hundredths % 100)}`];
    return `${two(hundredths / 360_000)}${first}${two((hundredths / 6000) % 60)}${second}${whole}${overPoint ? third + fraction : fraction + third}`;
  };
  const form = fc.record({
    ra: fc.integer({ min: 0, max: 24 * 360_000 - 1 }),
    dec: fc.oneof(fc.integer({ min: 0, max: 90 * 360_000 }), fc.integer({ min: 0, max: 360_000 })),
    isSouth: fc.boolean(),
    hours: fc.constantFrom(...MARKS.hours),
    degrees: fc.constantFrom(...MARKS.degrees),
    overPoint: fc.boolean(),
    sign: fc.constantFrom('-', '−', '–', '- ', 'after', 'spaced', 'before', 'lower'),
    between: fc.constantFrom(', ', ',', ' ', '\u00a0'),
  });
  fc.assert(
    fc.property(form, ({ ra, dec, isSouth, hours, degrees, overPoint, sign, between }) => {
      const [size, side] = [written(dec, degrees, overPoint), isSouth ? 'S' : 'N'];
      const sided = {
        after: size + side,
        spaced: `${size} ${side}`,
        before: `${side} ${size}`,
        lower: size + side.toLowerCase(),
      }[sign];
      const description = `x, radec, ${written(ra, hours, overPoint)}${between}${sided ?? (isSouth ? sign : '+') + size}`;
      readsBack(
        () => parseTarget(description),
        !sided,
        (target) =>
          expect([target.longitude, target.latitude], description).toEqual(
            [ra / 24_000, (isSouth ? -dec : dec) / 360_000].map((value) =>
              expect.closeTo(value, 8),
            ),
          ),
      );
    }),
    RUNS,
  );
});
