import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import {
  fitBeam,
  fitPointingModel,
  parseOffsets,
  readOffsetsFile,
} from '../../src/client/index.js';
import { checkRequest } from '../../src/domain/command/table.js';
import { offsetsIn } from '../../src/domain/observation/solution.js';
import { parseSolution } from '../../src/formats/solution-file.js';
import { cli, scratchFile } from '../support/processes.js';
import { SAVED_FORMS } from '../support/saved-forms.js';
import { noPublicData, publicFile } from '../support/shared-data.js';

const reference = JSON.parse(
  readFileSync(new URL('../data/pointing-reference.json', import.meta.url)),
);
const NAMES =
  'azimuth,elevation,delta_azimuth,delta_elevation,delta_azimuth_std,delta_elevation_std';
const csvOf = (rows, width = 4) =>
  [NAMES.split(','), ...rows].map((row) => row.slice(0, width).join()).join('\n');
const fit = (text, terms) =>
  fitPointingModel(parseOffsets(text).measurements, { dish: 'SKA001', band: '2', terms }).model;
const near = (values, digits) => values.map((value) => expect.closeTo(value, digits));

test.each(reference.fits)("fit %# is katpoint's", ({ model, isWeighted }) => {
  const { coefficients } = fit(csvOf(reference.rows, isWeighted ? 6 : 4), Object.keys(model));
  for (const [term, value] of Object.entries(model))
    expect(Math.abs(coefficients[term].value - value), term).toBeLessThan(0.001);
});

test("a term's standard error is the scatter over the root of the count", () => {
  const rows = [3, -1, -2, 0].map((up, n) => [90 * n, 45, 0, (10 + up) / 3600]);
  const { coefficients, rms_fits, rms_before } = fit(csvOf(rows), ['IE']);
  expect(coefficients.IE).toMatchObject({
    value: 10,
    stderr: expect.closeTo(Math.sqrt(14 / 7) / 2),
  });
  expect([rms_before.el_rms.value, rms_fits.el_rms.value]).toEqual(near([10.173, 1.871], 3));
});

test.each([
  [reference.rows.map(([az, , ...rest]) => [az, 45, ...rest]), /cannot fix IA, CA and NPAE,/],
  [reference.rows.slice(0, 3), /3 measurements cannot fix IA, CA, NPAE, AN, AW and IE/],
  [reference.rows.map(([az, el]) => [az, el, 0, 1]), /holds ±2000″, and the fit needs IE 3600″/],
  [[[10, 45, 'x', 0]], /line 2: the delta_azimuth "x" is not a number/],
  [[[45, 200, 0, 0]], /line 2: the position/],
])('a fit is refused: %#', (rows, reason) => {
  expect(() => fit(csvOf(rows))).toThrow(reason);
});

test('offsets are read in any order and unit, without the rows whose fit failed', () => {
  const text = 'Elevation;Azimuth;delta_el [arcsec];delta_az (arcmin)\n60;10;1,5;2\n50;20;NaN;NaN';
  expect(parseOffsets(text)).toMatchObject({
    measurements: [{ azimuth: 10, offset: { crossElevation: expect.closeTo(60), elevation: 1.5 } }],
    warnings: [expect.stringMatching(/^line 3: left out/)],
  });
});

test.each(Object.entries(SAVED_FORMS))('offsets saved as %s', async (_name, save) => {
  const text = `# at 15°\n${csvOf(reference.rows)}\n`;
  expect(await readOffsetsFile(scratchFile('offsets.csv', save(text)))).toEqual(parseOffsets(text));
});

test('fit-pointing prints what ApplyPointingModel takes, and draws each residual', async () => {
  const [file, plot] = [scratchFile('m.csv', csvOf(reference.rows)), scratchFile('m.svg', '')];
  const { json: input, stderr } = await cli([
    'fit-pointing',
    file,
    '--dish',
    '1',
    '--band',
    '5A',
    '--plot',
    plot,
  ]);
  expect(checkRequest('ApplyPointingModel', { dish: 'SKA001', input }).input).toMatchObject({
    antenna: 'SKA001',
    band: 'Band_5a',
  });
  expect(stderr).toMatch(/NPAE .*″ .*″[^]*60 measurements of equal weight/);
  expect(readFileSync(plot, 'utf8').match(/r="2"/g)).toHaveLength(61);
});

test.skipIf(noPublicData)("a real dish's offsets fix two terms, and not six", async () => {
  const { measurements } = await readOffsetsFile(publicFile('pointing/m049-offsets.csv'));
  const withTerms = (terms) =>
    fitPointingModel(measurements, { dish: 'M049', band: '2', terms }).model;
  expect(withTerms(['IA', 'IE'])).toMatchObject({
    coefficients: { IA: { value: 296.779 }, IE: { value: -557.952 } },
    rms_fits: { sky_rms: { value: 200.259 } },
  });
  expect(withTerms).toThrow(/cannot fix IA, CA and NPAE/);
});

const FIVE = [[0, 0], [0, 300], [0, -300], [300, 0], [-300, 0]]; // prettier-ignore
const GAINS = FIVE.map(([x, y]) => 7 * 0.5 ** (((x - 40) / 300) ** 2 + ((y + 25) / 350) ** 2));

test('five points give the centre, the widths and the height of a beam', () => {
  const { centre, width, height } = fitBeam(FIVE, GAINS, { expectedWidth: 600 });
  expect([...centre, ...width, height]).toEqual(near([40, -25, 600, 700, 7], 6));
});

test.each([
  [FIVE, GAINS.map((gain) => 1 / gain), {}, /no peak/],
  [FIVE, GAINS.with(2, NaN), {}, /4 points/],
  [FIVE.map(([x, y]) => [x + y / 2, 0]), GAINS, {}, /both axes/],
  [FIVE, GAINS, { expectedWidth: 300 }, /2.00 times/],
])('beam fit %# fails, and says why', (offsets, gains, options, problem) => {
  expect(fitBeam(offsets, gains, options)).toMatchObject({
    centre: [NaN, NaN],
    problem: expect.stringMatching(problem),
  });
});

test.skipIf(noPublicData)("the beam fit gives the science processor's centres", () => {
  const known = JSON.parse(readFileSync(publicFile('pointing/known-five-point.json')));
  for (const [index, gains] of known.gain_amplitudes.entries())
    expect(fitBeam(known.offsets_deg, gains).centre.map((deg) => (deg * Math.PI) / 180)).toEqual(
      near([known.expected_x_rad[index], known.expected_y_rad[index]], 5),
    );
});

test('a solution is read in its own unit, which it must state', () => {
  const text =
    '{"scan": 1, "unit": "deg", "offsets": {"ska001": [0.01, -0.02], "B": [NaN, 1], "C": null}}';
  expect(offsetsIn(parseSolution(text))).toEqual({
    SKA001: { crossElevation: 36, elevation: -72 },
    B: null,
    C: null,
  });
  expect(() => parseSolution(text.replace('"unit": "deg",', ''))).toThrow(/unit: must be stated/);
  expect(() => parseSolution(text.replace('0.01', '12'))).toThrow(/is the unit right/);
});
