import { expect, test } from 'vitest';
import { freePort } from '../../src/simulator/free-port.js';
import { scratchFile } from '../support/processes.js';
import { slowSlew, until, useRig } from '../support/rig.js';

const rig = useRig({ dishes: 5 });

test('run, status, commands and show, with names in any letter case', async () => {
  const { name } = rig.fresh();
  const input = scratchFile('band.json', '\uFEFF{"operate": true}\r\n');
  const run = await rig.cli([
    'run',
    name.toLowerCase(),
    'configureband2',
    `@${input}`,
    '--id',
    'tune',
    '--json',
  ]);
  expect(run.code).toBe(0);
  expect(run.json).toMatchObject({
    id: 'tune',
    dish: name,
    command: 'ConfigureBand2',
    status: 'COMPLETED',
  });
  const [status, commands, show] = await Promise.all(
    [
      ['status', name],
      ['commands', name],
      ['show', 'tune'],
    ].map((args) => rig.cli([...args, '--json'])),
  );
  expect(status.json).toMatchObject([{ dish: name, dishMode: 'OPERATE', configuredBand: 'B2' }]);
  expect(commands.json).toEqual([run.json]);
  expect(show.json).toEqual(run.json);
});

test.each([
  [['run', 'SKA005', 'Track'], 1, /not allowed in dishMode STANDBY_LP/],
  [['run', 'SKA999', 'Abort'], 2, /Unknown dish SKA999/],
  [['run', 'SKA005', 'Slwe'], 2, /did you mean "Slew"/],
  [['run', 'SKA005', 'Slew', '{azimuth'], 2, /not JSON/],
  [
    ['run', 'SKA005', 'Slew', '{"azimuth": 1, "elevation": 2}'],
    2,
    /elevation: must be from 15 to 90/,
  ],
  [['show', 'nothing'], 2, /no command with the id/],
  [['stow'], 2, /--all/],
  [['frobnicate'], 2, /unknown command/],
])('dishflow %j exits %i', async (args, code, message) => {
  const result = await rig.cli([...args, '--json']);
  expect(result.code).toBe(code);
  expect(result.json.error ?? result.json.result[1]).toMatch(message);
});

test('watch streams state, ordered pointing and command events', async () => {
  const { dish, name, sim } = await rig.operating();
  const watch = rig.launch(['watch', name, '--json']);
  await watch.ready();
  Object.assign(sim.timing, { azimuthRate: 10, elevationRate: 10 });
  await dish.run('Slew', { azimuth: -250, elevation: 70.2 });
  const events = (type) =>
    watch.lines.map((line) => JSON.parse(line)).filter((event) => event.type === type);
  await until(() => events('result').length > 0);
  expect(await watch.end('SIGINT')).toBe(0);

  expect(events('result').at(-1)).toMatchObject({ command: 'Slew', result: [0, 'Slew completed'] });
  const samples = events('pointing').map(({ achievedPointing }) => achievedPointing);
  expect(samples.length).toBeGreaterThan(1);
  expect(samples).toEqual(samples.toSorted(([a], [b]) => a - b));
  // Both axes move at one rate, so a sample that mixed two instants would leave this line.
  for (const [, azimuth, elevation] of samples)
    expect(azimuth + 270).toBeCloseTo(90.2 - elevation, 6);
});

test('doctor reports each device, its clock and its authority, and changes nothing', async () => {
  const [well, ill] = [rig.fresh(), rig.fresh()];
  ill.sim.ds.change((structure) => (structure.clockOffset = 30));
  ill.sim.takeLocalControl();
  ill.sim.spf.reachable = false;
  const { code, json } = await rig.cli(['doctor', well.name, ill.name, '--json']);
  expect(code).toBe(1);
  expect(json).toMatchObject({ temporal: { ok: true }, worker: { ok: true } });
  expect(json.dishes[0].devices.flatMap(({ problems }) => problems)).toEqual([]);
  expect(json.dishes[1].devices).toMatchObject([
    { authority: 'HHP', clockOffset: expect.closeTo(30, -1) },
    { answers: false },
    { answers: true },
    { device: 'B5DC', answers: true },
  ]);
  expect([...well.calls(), ...ill.calls()]).toEqual([]);
});

test('with no Temporal the exit status is 3, and stow --direct reports on each dish', async () => {
  const nowhere = {
    TEMPORAL_ADDRESS: `127.0.0.1:${await freePort()}`,
    DISHFLOW_SITE: rig.sitePath,
  };
  expect(await rig.cli(['stow', '--all'], nowhere)).toMatchObject({
    code: 3,
    stderr: expect.stringMatching(/Temporal cannot be reached.*--direct/),
  });
  const { code, json } = await rig.cli(['stow', '--all', '--direct', '--json'], nowhere);
  expect(json.map(({ status }) => status)).toEqual([
    'COMPLETED',
    'COMPLETED',
    'COMPLETED',
    'FAILED',
    'COMPLETED',
  ]);
  expect(code).toBe(1);
});

test('stow --all reports on each dish', async () => {
  const { json } = await rig.cli(['stow', '--all', '--json']);
  expect(json.map(({ status }) => status)).toEqual([
    'COMPLETED',
    'COMPLETED',
    'COMPLETED',
    'FAILED',
    'COMPLETED',
  ]);
});

test('stow --all stows only the dishes of its site file, and names the others', async () => {
  const [listed, other] = [await rig.operating(rig.named('SKA001')), rig.named('SKA002')];
  await other.dish.run('ConfigureBand2', { operate: true });
  const slew = await slowSlew(other);
  const before = other.calls().length;
  const site = scratchFile(
    'one.json',
    JSON.stringify({ dishes: { SKA001: rig.site.dishes.SKA001 } }),
  );
  expect(await rig.cli(['stow', '--all', '--site', site, '--json'])).toMatchObject({
    code: 0,
    json: [{ dish: 'SKA001', status: 'COMPLETED' }],
    stderr: expect.stringMatching(/Not stowed.*: SKA002, SKA003, SKA004, SKA005/),
  });
  expect(listed.sim.ds.values.state).toBe('Stowed');
  expect(other.calls().length).toBe(before);
  await slew.cancel();
  expect((await slew.ended()).result[1]).toMatch(/cancelled/);
});

test('a client that does not ask for every key of the site gets those of release 0.1.0', async () => {
  const options = { workflowId: 'old client', taskQueue: 'dishflow' };
  const site = await rig.dishflow.temporal.workflow.execute('DescribeSite', options);
  expect(Object.keys(site).sort()).toEqual(['dishes', 'pki']);
  expect(Object.keys(site.dishes.SKA001).sort()).toEqual(['ds', 'location', 'spf', 'spfrx']);
  expect(await rig.dishflow.site()).toMatchObject({ drives: {}, dishes: { SKA001: { b5dc: {} } } });
});
