import { expect, test } from 'vitest';
import { taiFromUnix } from '../../src/domain/common/time.js';
import { Catalogue } from '../../src/formats/catalogue.js';
import { parseTable, readTableFile } from '../../src/formats/table-file.js';
import { scratchFile } from '../support/processes.js';
import { SAVED_FORMS } from '../support/saved-forms.js';
import { noPublicData, publicFile } from '../support/shared-data.js';

const POINTS = [0, -10.5, 45, 0.5, -10.25, 45.25, 1, -10, 45.5];
const ROWS = '0,-10.5,45\n0.5,-10.25,45.25\n1,-10,45.5\n';
const close = (numbers) => numbers.map((number) => expect.closeTo(number, 4));

test.each(Object.entries(SAVED_FORMS))('a table saved as %s', async (_name, save) => {
  const { points } = await readTableFile(
    scratchFile('table.csv', save(`t,az [°],el [°]\n${ROWS}`)),
  );
  expect([...points]).toEqual(POINTS);
});

test.each([
  ['no header', ROWS],
  ['tabs', `Time\tAZ\tEL\n${ROWS.replaceAll(',', '\t')}`],
  ['spaces, with units', `  time [s]  az (deg)  el (deg)\n${ROWS.replaceAll(',', '   ')}`],
  [
    'semicolons and decimal commas',
    `sep=;\nt;az;el\n${ROWS.replaceAll(',', ';').replaceAll('.', ',')}`,
  ],
  ['spaces and decimal commas', ROWS.replaceAll(',', ' ').replaceAll('.', ',')],
  ['quoted decimal commas', '"0","-10,5","45"\n"0,5","-10,25","45,25"\n"1","-10","45,5"'],
  [
    'titles, comments and blank rows',
    `Scan 3 of 5,,\n,,\n# by hand\nt,az,el,\n\n${ROWS.replace('\n', ' # first\n,,\n')}# end`,
  ],
  ['a header in a comment', '# el t az\n45 0 -10.5\n45.25 0.5 -10.25\n45.5 1 -10'],
  [
    'other columns, in another order',
    'Elevation,note,Azimuth,Time\n45,"a, b",-10.5,0\n45.25,,−10.25,0.5\n45.5,c,-1e1,1',
  ],
  ['a row of units', 't,az,el\nms,deg,deg\n0,-10.5,45\n500,-10.25,45.25\n1000,-10,45.5'],
  ['the flat JSON list', JSON.stringify(POINTS, null, 1)],
])('a table with %s', (_name, text) => {
  const { points, timeBase, warnings } = parseTable(text);
  expect([[...points], timeBase, warnings]).toEqual([POINTS, 'relative', []]);
});

const UNIX = Math.floor(Date.now() / 864e5) * 86_400;
const timed = (heading, write, delimiter = ',') =>
  [[heading, 'az', 'el'], ...[0, 0.5, 1].map((t) => [write(UNIX + t), 10, 45])]
    .map((row) => row.join(delimiter))
    .join('\n');
const iso = (unix) => new Date(unix * 1000).toISOString();

test.each([
  ['tai', taiFromUnix, 0],
  ['unix', String, 0],
  ['MJD', (unix) => unix / 86_400 + 40_587, 0],
  ['time', iso, 0],
  ['time', (unix) => unix / 86_400 + 40_587, 0],
  ['time', taiFromUnix, 1],
  ['time', String, 1],
  ['UTC', (unix) => iso(unix).replace('T', ' ').replace('Z', ''), 0, ' '],
])('absolute times headed "%s" give the same track: %#', (heading, write, doubts, delimiter) => {
  const { points, timeBase, warnings } = parseTable(timed(heading, write, delimiter));
  expect([points[0], points[3], points[6]]).toEqual(
    close([0, 0.5, 1].map((t) => taiFromUnix(UNIX + t))),
  );
  expect([timeBase, warnings]).toEqual([
    'absolute',
    Array(doubts).fill(expect.stringContaining('--time')),
  ]);
});

test.each([
  ['0,10,45\n1,10,45\n1,10,45', /line 3: the time does not increase/],
  ['0,10,45\n0.01,10,45', /line 2: .*50 ms/],
  ['t,az,el\n\n0,NaN,45\n1,10,45', /line 3: the azimuth "NaN" is not a number/],
  ['0,1O,45\n1,10,45\n2,10,45', /line 1: the azimuth "1O"/],
  ['t,az,el\n#DIV/0!,10,45\n1,10,45\n2,10,45', /line 2: the time "#DIV\/0!"/],
  ['0,10,45\n#####,10,45\n2,10,45', /line 2: the time "#####"/],
  ['0,10,45\n1,#N/A,45', /line 2: the azimuth "#N\/A"/],
  ['0,10,45\n1,,45', /line 2: the azimuth is missing/],
  ['0,10,45\n1,10', /line 2: the elevation is missing/],
  ['0,10,45\n1,10,45,5', /line 2: it has 4 cells/],
  ['0,10,45\n1,10,14', /line 2: elevation 14° is outside/],
  ['0,300,45\n1,301,45', /line 1: azimuth 300°.*--wrap auto/],
  ['0,1.1,0.7\n1,1.2,0.7', /--angles radians/],
  ['1300000000,10,45\n1300000001,10,45', /--time unix or --time tai/],
  ['61000,10,45\n61001,10,45', /--time mjd or --time relative/],
  ['time,ra,dec\n0,10,45\n1,10,45', /line 1: the header does not name/],
  ['0,1,10,45\n1,1,10,45', /--columns/],
  ['999.5\t10\t45\n1,000\t10\t45', /line 2: .*points and commas/],
  ['[0, 10, 45, 1, null, 45]', /point 2: the azimuth is not a number/],
  ['0,10,45', /two points/],
  ['', /no rows/],
])('%j is refused', (text, message) => expect(() => parseTable(text)).toThrow(message));

test('flags settle what is unclear', () => {
  expect([
    ...parseTable('0,x,1,0.5\n1,y,1,0.5', { angles: 'radians', columns: 't,-,az,el' }).points,
  ]).toEqual(close([0, 57.29578, 28.64789, 1, 57.29578, 28.64789]));
  expect([...parseTable('0,359,45\n1,1,45', { wrap: 'auto' }).points]).toEqual([
    0, -1, 45, 1, 1, 45,
  ]);
});

test("a rate above the drive's is a warning", () => {
  expect(parseTable('0,10,45\n1,10,47').warnings).toEqual([
    expect.stringMatching(/elevation.*2°\/s/),
  ]);
});

test.skipIf(noPublicData)("the observatory's spiral and catalogue", async () => {
  expect((await readTableFile(publicFile('spiral.csv'))).points.length).toBe(3 * 10_572);
  expect(
    (await Catalogue.read(publicFile('strong_point_sources.csv'))).describe('pictor a'),
  ).toMatch(/5:19:49.69, -45:46:44.5/);
});

const STAR = 'J1 | *Bright One, radec cal, 1:00:00.5, -00:04:24';

test.each([
  `# a comment\n\n${STAR}, (1 2 3)\nSat, tle, a, b`,
  `Sources\nname;tags;ra;dec\n${STAR.replaceAll(', ', ';').replace('.', ',')};;`,
  STAR.replaceAll(', ', '\t'),
  `"${STAR}"`,
  `"${STAR.replaceAll(', ', '","')}"`,
])('a catalogue: %#', (text) => {
  expect(new Catalogue(text).describe('bright_one')).toContain(STAR);
});

test('a catalogue says which name it lacks, and which entry is wrong or doubled', () => {
  const catalogue = new Catalogue(`${STAR}\nBad, radec, 99:00, 0\nJ1, radec, 2:00, 0`);
  expect(() => catalogue.describe('Brigt One')).toThrow(/did you mean "Bright One"/);
  expect(() => catalogue.describe('Bad')).toThrow(/line 2: .*right ascension/);
  expect(() => catalogue.describe('J1')).toThrow(/lines 1 and 3/);
});
