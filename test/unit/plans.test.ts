import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { Plan } from '../../src/client/index.js';
import { siteSchema } from '../../src/domain/site.js';
import { cli, scratchFile } from '../support/processes.js';
import { SAVED_FORMS } from '../support/saved-forms.js';
import { noPublicData, publicFile } from '../support/shared-data.js';
import { POLAR } from '../support/tracks.js';

const START = '2027-01-01T00:00:00Z';
const example = (name) => fileURLToPath(new URL(`../../examples/${name}`, import.meta.url));
const dryRun = async (contents, start = START) =>
  (await Plan.read(scratchFile('plan.yaml', contents))).dryRun({ start });
const PLAN = `name: check\ndishes: [ska001]\nband: 2\nscans:\n  - { target: "azel, 30, 45.2", duration: 1m } # 45°\n  - { target: "azel, 300, 45.2", duration: 10 }\n`;

test.each(Object.entries(SAVED_FORMS))(
  'the timeline of a plan saved as %s',
  async (_name, save) => {
    expect((await dryRun(save(PLAN))).observations[0].scans).toMatchObject([
      {
        setUpSeconds: 77,
        slewSeconds: 47.822,
        start: '2027-01-01T00:02:10.000Z',
        azimuth: { first: 30 },
        wrap: 0,
      },
      {
        setUpSeconds: 0,
        slewSeconds: 33.933,
        end: '2027-01-01T00:03:53.940Z',
        azimuth: { first: -60 },
        wrap: -1,
      },
    ]);
  },
);

test.each([
  [197, '', '02:11'],
  [197, 'lead: 12s', '02:17'],
])(
  '%i dishes, with "%s", start at %s after setting up and a slew of 45°',
  async (count, lead, start) => {
    const dishes = Array.from({ length: count }, (_, n) => `SKA${String(n + 1).padStart(3, '0')}`);
    const { observations } = await dryRun(PLAN.replace('ska001', dishes) + lead);
    expect(observations[0].scans[0].start).toBe(`2027-01-01T00:${start}.000Z`);
  },
);

test('every problem is told at once, each on its line', async () => {
  const { problems } = await dryRun(
    `${PLAN}  - { target: "azel, 0, 45", duraton: 5 }\n  - { table: absent.csv }\n  - { target: "azel, 0, 5", duration: 5 }\nminDish: 1\n`,
  );
  expect(problems).toEqual(
    [
      /^line 7.*did you mean "duration"/,
      /^line 7.*duration: is needed/,
      /^line 8.*absent.csv does not exist/,
      /^line 9.*below the 15° horizon/,
      /^line 10.*did you mean "minDishes"/,
    ].map((problem) => expect.stringMatching(problem)),
  );
});

test.each(['observation.yaml', 'campaign.yaml'])(
  'the example %s can run at any hour',
  async (name) => {
    const plan = await Plan.read(example(name));
    for (let hour = 0; hour < 24; hour += 2)
      expect((await plan.dryRun({ start: `+${hour}h` })).problems).toEqual([]);
  },
);

test('a pattern that is too sharp for the drives is warned of', async () => {
  const warningsFor = async (duration) => {
    const scans = [{ target: POLAR, duration, pattern: { type: 'five-point', offset: 600 } }];
    const { warnings } = await dryRun(
      JSON.stringify({ name: 'five', dishes: 'all', band: 2, scans }),
    );
    return warnings.filter((warning) => warning.includes('°/s²'));
  };
  // 1200″ in a fifth of a step of 20 / 4.8 s, and an ease that peaks at 5.77.
  expect(await warningsFor(20)).toEqual([
    expect.stringMatching(/in azimuth/),
    expect.stringMatching(/2\.7\d°\/s² in elevation, above the drive's 0.5/),
  ]);
  expect(await warningsFor(60)).toEqual([]);
});

test("tables and patterns are held against the site's own drives", async () => {
  const scans = [
    { table: [0, 10, 50, 20, 20, 50] },
    {
      target: 'still, azel, 20, 60',
      duration: 100,
      pattern: { type: 'cross-scan', offset: 18_000 },
    },
  ];
  const plan = await Plan.parse(JSON.stringify({ name: 'slow', dishes: 'all', band: 2, scans }));
  const warningsAt = async (rate) => {
    const site = siteSchema.parse({
      dishes: { SKA001: { ds: { endpoint: 'opc.tcp://127.0.0.1:1' } } },
      drives: { azimuth: { rate } },
    });
    return (await plan.dryRun({ site })).warnings.filter((warning) => warning.includes('rate'));
  };
  expect(await warningsAt(0.1)).toEqual([
    expect.stringMatching(/table .*azimuth .* up to 0\.5°\/s, above the drive's 0\.1°/),
    expect.stringMatching(/still: azimuth .* up to 1\.\d+°\/s, above the drive's 0\.1°/),
  ]);
  expect(await warningsAt(3)).toEqual([]);
});

test("a campaign's dry run shows the displacement", async () => {
  const { observations } = await (await Plan.read(example('campaign.yaml'))).dryRun();
  expect(observations.map(({ name, displacedBy }) => [name, displacedBy ?? ''].join())).toEqual([
    'survey,burst',
    'beam-map,',
    'burst,',
    'survey,',
    'pointing-check,',
  ]);
});

test('a plan that did not come from a file can name none', async () => {
  const plan = await Plan.parse(`${PLAN}  - { table: /etc/hostname }\ncatalogue: /etc/hostname\n`);
  expect((await plan.dryRun()).problems).toEqual([
    expect.stringMatching(/cannot name a file/),
    expect.stringMatching(/cannot name a file/),
  ]);
});

function block({ target, ...top } = {}) {
  const sequence = [{ target_ref: 't', csp_configuration_ref: 'c', scan_duration_ms: 30_000 }];
  return JSON.stringify(
    {
      telescope: 'ska_mid',
      activities: { observe: { kind: 'git', path: 'git://script.py' } },
      targets: [
        {
          target_id: 't',
          reference_coordinate: { kind: 'icrs', ra_str: '06:00:00', dec_str: '-80:00:00' },
          spfrx: { attenuation_1_x: 4 },
          ...target,
        },
      ],
      csp_configurations: [{ config_id: 'c', midcbf: { frequency_band: '5b', band5b_subband: 2 } }],
      dish_allocations: { dish_ids: ['SKA001'], scan_sequence: sequence },
      ...top,
    },
    null,
    1,
  );
}
const patterned = (kind, parameters) =>
  block({ target: { pointing_pattern: { active: kind, parameters: [{ kind, ...parameters }] } } });
const scansOf = async (text) => (await (await Plan.parse(text)).resolve()).scans;

test('a scheduling block gives its band, settings, targets and patterns', async () => {
  expect(await scansOf(block())).toMatchObject([
    {
      target: 't, radec, 90.000000000, -80.000000000',
      duration: 30,
      band: '5b',
      receiver: { sub_band: 2, spfrx_processing_parameters: { attenuation_1_pol_x: 4 } },
    },
  ]);
  const mosaic = await scansOf(
    patterned('PointedMosaicParameters', {
      offsets: [
        { x: 0, y: 0 },
        { x: 0, y: 30 },
      ],
      units: 'arcmin',
    }),
  );
  expect(mosaic[1].target).toBe('t, radec, 90.000000000, -79.500000000');
  const five = await scansOf(patterned('FivePointParameters', { offset_arcsec: 9 }));
  expect(five.map(({ pattern }) => [pattern.crossElevation, pattern.elevation])).toEqual([
    [0, 0],
    [0, 9],
    [0, -9],
    [9, 0],
    [-9, 0],
  ]);
  expect(
    (
      await scansOf(
        block({ target: { reference_coordinate: { kind: 'galactic', l: 300, b: -30 } } }),
      )
    )[0].target,
  ).toMatch(/gal, 300\.0+, -30\.0+/);
  expect((await Plan.parse(block())).leftToOthers[0]).toMatch(/neither fetched nor run/);
});

test.each([
  [block({ telescope: 'ska_low' }), /SKA-Low/],
  [block({ dish_allocations: { dish_ids: ['SKA001'], scan_sequence: [] } }), /no scans/],
  [block({ target: { reference_coordinate: { kind: 'tle' } } }), /frame "tle" is not supported/],
  [patterned('RoseParameters', {}), /RoseParameters is not supported/],
])('a scheduling block is refused by name: %#', async (text, message) => {
  await expect(Plan.parse(text)).rejects.toThrow(message);
});

test.each([
  [{ altitude: { min: { value: 60, unit: 'deg' } } }, /outside the constraint of 60°/],
  [
    { lst: { start: { value: 22, unit: 'hourangle' }, end: { value: 2, unit: 'hourangle' } } },
    /LST 8\.1\d h, outside 22 h to 2 h/,
  ],
  [
    { sun_separation: { min: { value: 120, unit: 'deg' } } },
    /of the Sun at \S+, and must keep 120° away/,
  ],
])("a block's constraints are checked: %#", async (limits, message) => {
  expect((await dryRun(block({ observing_constraints: limits }))).problems).toEqual([
    expect.stringMatching(message),
  ]);
});

test.skipIf(noPublicData).each([
  ['expected_mid_sbd.json', 1],
  ['mid_multiple_targets_with_observing_constraints_valid.json', 4],
  ['mid_sso_targets_with_observing_constraints.json', 3],
])("the observatory's %s", async (name, scans) => {
  const { observations } = await (
    await Plan.read(publicFile(`scheduling-blocks/${name}`))
  ).dryRun({ start: START });
  expect(observations).toMatchObject([
    { dishes: ['SKA001', 'SKA036', 'SKA077', 'SKA100'], scans: { length: scans } },
  ]);
});

test('azel, table check and plan need no Temporal', async () => {
  const [azel, table, plan] = await Promise.all([
    cli(['azel', POLAR, '--at', START, '--location', '-30.7,21.4,1096', '--json']),
    cli(['table', 'check', example('figure-of-eight.csv'), '--json']),
    cli(['plan', scratchFile('low.yaml', PLAN.replace('45.2', '5')), '--json']),
  ]);
  expect(azel.json).toEqual({
    azimuth: expect.closeTo(180, -1),
    elevation: expect.closeTo(30, -1),
  });
  expect(table.json).toEqual({
    points: 21,
    timeBase: 'relative',
    first: [0, 170, 45],
    last: [10, 170, 45],
    warnings: [],
  });
  expect([plan.code, plan.json.ok]).toEqual([1, false]);
});

test('the start that a dry run suggests has the dish on source as the target rises', async () => {
  const plan = PLAN.replace('azel, 30, 45.2', 'x, radec, 250, 30');
  const { problems, couldStartAt } = await dryRun(plan);
  const [, rises] = /rises above it at (\S+)/.exec(problems[0]);
  const { ok, observations } = await dryRun(plan, couldStartAt);
  expect(ok).toBe(true);
  expect(Math.abs(Date.parse(observations[0].scans[0].start) - Date.parse(rises))).toBeLessThan(
    3000,
  );
});
