import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { taiNow } from '../../src/client/index.js';
import { POINTING_COEFFICIENTS } from '../../src/domain/models/ds.js';
import { outcome, until, useRig } from '../support/rig.js';
import { noPublicData, publicFile } from '../support/shared-data.js';

const rig = useRig({ dishes: 24 });
const messages = ({ progress }) => progress.map(({ message }) => message);
const points = (count, start, spacing = 1) =>
  Array.from({ length: count }, (_, n) => [start + n * spacing, 10 + n / 1000, 50]).flat();

test('a fresh dish', async () => {
  expect(await rig.fresh().dish.status()).toMatchObject({
    dishMode: 'STANDBY_LP',
    pointingState: 'READY',
    configuredBand: 'NONE',
    powerState: 'LOW',
    healthState: 'OK',
    achievedPointing: [expect.any(Number), -270, 90.2],
    devices: { SPF: { operatingMode: 'STANDBY_LP' }, SPFRx: { operatingMode: 'STANDBY' } },
  });
});

test('from low power to OPERATE, in the words of the notebook', async () => {
  const { dish, methods } = rig.fresh();
  await dish.run('SetStandbyFPMode');
  await dish.run('ConfigureBand2', { synchronise: true });
  const record = await dish.run('SetOperateMode');
  expect(record.result).toEqual([0, 'SetOperateMode completed']);
  expect(messages(record)).toEqual(
    expect.arrayContaining([
      expect.stringMatching(/^SetPointMode called on DS, ID ./),
      'Awaiting dishmode change to OPERATE',
      'SetOperateMode completed',
    ]),
  );
  expect(new Set(record.subCommands.map(({ id }) => id)).size).toBe(2);
  expect(methods()).toEqual(['TakeAuth', 'SetPowerMode', 'Activate', 'Move2Band', 'Activate']);
  expect(await dish.status()).toMatchObject({
    dishMode: 'OPERATE',
    configuredBand: 'B2',
    capabilities: { B2: 'OPERATE_FULL' },
  });
  expect((await dish.run('SetOperateMode')).result[1]).toMatch(/already in OPERATE/);
  await expect.poll(async () => (await dish.commands()).length).toBe(4);
});

test('sub-commands go out together, and can be queried meanwhile', async () => {
  const { dish, sim } = rig.fresh();
  const held = sim.spf.inject({ kind: 'hang', times: Infinity });
  const handle = await dish.submit('SetStandbyFPMode');
  await expect
    .poll(() => handle.record())
    .toMatchObject({
      status: 'IN_PROGRESS',
      subCommands: [
        { device: 'SPF', status: 'IN_PROGRESS' },
        { device: 'DS', status: 'COMPLETED' },
      ],
    });
  held.release();
  expect((await handle.ended()).status).toBe('COMPLETED');
});

test('a sub-command that fails makes its command fail, with its reason', async () => {
  const { dish, sim } = rig.fresh();
  await dish.run('SetStandbyFPMode');
  sim.ds.inject({ kind: 'refuse', method: 'Move2Band' });
  const record = await outcome(dish, 'ConfigureBand2');
  expect(record).toMatchObject({
    status: 'FAILED',
    result: [3, expect.stringMatching(/Move2Band: CommandFailed/)],
  });
  expect(record.subCommands[0]).toMatchObject({ device: 'DS', status: 'FAILED' });
});

test('a command that is not allowed is rejected, naming the mode and what it allows', async () => {
  const { dish, calls } = rig.fresh();
  const record = await outcome(dish, 'Track');
  expect(record).toMatchObject({
    status: 'REJECTED',
    result: [6, expect.stringMatching(/STANDBY_LP allows .*SetStandbyFPMode/)],
  });
  expect(calls()).toEqual([]);
});

test('twenty commands submitted at once run one at a time, in order', async () => {
  const { dish, calls } = rig.fresh();
  const order = Array.from({ length: 20 }, (_, n) => n + 1);
  const records = await Promise.all(
    order.map((n) => dish.run('TrackLoadStaticOff', { crossElevation: n, elevation: 0 })),
  );
  expect(
    calls()
      .slice(1)
      .map(({ args }) => args.Off_Xel),
  ).toEqual(order);
  for (const n of order.slice(0, -1))
    expect(calls()[n + 1].time >= records[n - 1].subCommands[0].endedAt).toBe(true);
});

test('the same id is the same command; with other input it is refused', async () => {
  const { dish, methods } = rig.fresh();
  const [first, second] = await Promise.all(
    [1, 2].map(() => dish.run('SetKValue', { kValue: 7 }, { id: 'once' })),
  );
  expect(second).toEqual(first);
  expect(await dish.run('SetKValue', { kValue: 7 }, { id: 'once' })).toEqual(first);
  await expect(dish.run('SetKValue', { kValue: 8 }, { id: 'once' })).rejects.toThrow(
    /different input/,
  );
  expect(methods('SPFRx')).toEqual(['SetKValue']);
  expect((await dish.status()).kValue).toBe(7);
});

test.each([
  [
    'Slew',
    [{ dish: 'SKA024', input: { azimuth: 999, elevation: 45 } }],
    /azimuth: must be from -270 to 270/,
  ],
  ['Slew', ['nonsense'], /not valid/],
  ['Slew', [], /dish: missing/],
  ['Abort', [{ dish: 'SKA999' }], /Unknown dish SKA999/],
  ['Slwe', [{ dish: 'SKA024' }], /did you mean "Slew"/],
])('a raw Temporal client that sends %s %j gets a clear ending', async (type, args, message) => {
  const workflowId = `raw-${message.source}`;
  await rig.dishflow.temporal.workflow.start(type, { taskQueue: 'dishflow', workflowId, args });
  expect(await rig.dishflow.command(workflowId).ended()).toMatchObject({
    status: 'REJECTED',
    result: [5, expect.stringMatching(message)],
  });
});

test('malformed messages do not wedge an arbiter', async () => {
  const { dish, name } = rig.fresh();
  await dish.run('SetStandbyFPMode');
  const arbiter = rig.dishflow.temporal.workflow.getHandle(`dish:${name}`);
  for (const signal of ['enqueue', 'release', 'abandon']) await arbiter.signal(signal, { id: 7 });
  expect((await dish.run('SetStandbyLPMode')).status).toBe('COMPLETED');
});

test('Slew, Scan and offsets', async () => {
  const { dish } = await rig.operating();
  await dish.run('Slew', { azimuth: -12.5, elevation: 40 });
  await dish.run('Scan', { scanId: 42 });
  await dish.run('TrackLoadStaticOff', { crossElevation: 3, elevation: -4 });
  expect(await dish.status()).toMatchObject({
    achievedPointing: [expect.any(Number), -12.5, 40],
    scanID: '42',
    staticOffsets: { crossElevation: 3, elevation: -4 },
  });
  await dish.run('EndScan');
  expect((await dish.status()).scanID).toBeNull();
});

test('a table is loaded in blocks, tracked and stopped', async () => {
  const { dish, calls } = await rig.operating();
  expect((await outcome(dish, 'Track')).result[1]).toMatch(/table is empty/);
  await dish.run('TrackLoadTable', { mode: 'NEW', table: points(2500, taiNow()) });
  const loads = calls().filter(({ method }) => method === 'TrackLoadTable');
  expect(loads.map(({ args }) => [args.LoadMode, args.SequenceLength])).toEqual([
    ['New', 1000],
    ['Append', 1000],
    ['Append', 500],
  ]);
  await dish.run('Track');
  expect(await dish.status()).toMatchObject({
    pointingState: 'TRACK',
    trackTable: { endIndex: 2500 },
  });
  await dish.run('TrackStop');
  expect((await dish.status()).pointingState).toBe('READY');
});

test('Track on an expired table is rejected, though the controller would accept it', async () => {
  const { dish } = await rig.operating();
  await dish.run('TrackLoadTable', { table: points(3, taiNow() - 60) });
  expect((await outcome(dish, 'Track')).result[1]).toMatch(/no point in the future/);
});

test('an APPEND that comes after the table ran out can resume by itself', async () => {
  const { dish, sim } = await rig.operating();
  await dish.run('TrackLoadTable', { table: points(2, taiNow(), 600) });
  await dish.run('Track');
  sim.ds.change((structure) => (structure.clockOffset = 700));
  await until(() => sim.ds.values.state === 'Standstill');
  await dish.run('TrackLoadTable', {
    mode: 'APPEND',
    resume: true,
    table: points(600, taiNow() + 700),
  });
  expect(sim.ds.values.state).toBe('Track');
});

test.each(['lose-reply', 'drop-before', 'drop-after'])(
  'an APPEND lands once through %s',
  async (kind) => {
    const { dish, sim } = rig.fresh();
    await dish.run('TrackLoadTable', { table: points(5, taiNow() + 60) });
    sim.ds.inject({ kind, method: 'TrackLoadTable' });
    await dish.run('TrackLoadTable', { mode: 'APPEND', table: points(7, taiNow() + 70) });
    expect(sim.ds.values.endIndex).toBe(12);
  },
);

test("ConfigureBand takes this dish's part of the JSON, and band 5b is digitised as band 1", async () => {
  const { dish, name, calls } = rig.fresh();
  const parameters = [
    { dishes: ['all'], sync_pps: true },
    { dishes: [name], attenuation_pol_x: 3 },
    { dishes: ['SKA999'], attenuation_pol_y: 9 },
  ];
  await expect(dish.run('ConfigureBand', { dish: { receiver_band: '5b' } })).rejects.toThrow(
    /sub_band: is required/,
  );
  await dish.run('ConfigureBand', {
    operate: true,
    dish: {
      receiver_band: '5b',
      band5_downconversion_subband: '2',
      spfrx_processing_parameters: parameters,
    },
  });
  const [{ args }] = calls('SPFRx');
  expect(args.Band).toBe('B1');
  expect(JSON.parse(args.Configuration)).toEqual({
    receiver_band: '5b',
    sub_band: '2',
    sync_pps: true,
    attenuation_pol_x: 3,
  });
  expect(await dish.status()).toMatchObject({ dishMode: 'OPERATE', configuredBand: 'B5b' });
});

test("the digitiser's old state is not taken for the new one", async () => {
  const { dish, sim } = await rig.operating();
  Object.assign(sim.timing, { staleDigitiser: 1, configure: 0.2 });
  const before = sim.spfrx.values.configurationId;
  await dish.run('ConfigureBand2');
  expect(sim.spfrx.values.configurationId).not.toBe(before);
});

test('a stored pointing model is applied with its band', async () => {
  const { dish, name, calls } = rig.fresh();
  const coefficients = Object.fromEntries(
    POINTING_COEFFICIENTS.toReversed().map((key, n) => [
      key,
      { value: n, units: key === 'ABphi' ? 'deg' : 'arcsec' },
    ]),
  );
  expect(
    (await outcome(dish, 'ApplyPointingModel', { antenna: 'SKA999', band: 'Band_3', coefficients }))
      .result[1],
  ).toMatch(/antenna is SKA999/);
  await dish.run('ApplyPointingModel', { antenna: name, band: 'Band_3', coefficients });
  await dish.run('ConfigureBand3', { operate: true });
  expect(calls().findLast(({ method }) => method === 'StaticPmSetup').args).toMatchObject({
    Band: 'Band_3',
    IA: 17,
    HESE8: 0,
  });
  expect(calls().findLast(({ method }) => method === 'PmCorrOnOff').args).toMatchObject({
    Band: 'Band_3',
    StaticOn: true,
  });
});

test.skipIf(noPublicData)("the observatory's pointing model", async () => {
  const { dish, name, calls } = rig.fresh();
  const model = JSON.parse(readFileSync(publicFile('global_pointing_model.json'), 'utf8'));
  await dish.run('ApplyPointingModel', { ...model, antenna: name });
  expect(calls().at(-1).args).toMatchObject({ Band: model.band, IA: model.coefficients.IA.value });
});

test('an ignored device gets no commands, and drops out of the rules', async () => {
  const { dish, sim, calls } = rig.fresh();
  sim.spf.reachable = false;
  expect(await dish.status()).toMatchObject({
    healthState: 'FAILED',
    healthReasons: [expect.stringMatching(/^SPF: unreachable/)],
    devices: { SPF: { connection: 'UNREACHABLE' } },
  });
  await dish.run('ChangeSettings', { ignoreSpf: true, powerLimitKw: 17 });
  await dish.run('ConfigureBand1', { operate: true });
  expect(await dish.status()).toMatchObject({
    dishMode: 'OPERATE',
    healthState: 'OK',
    devices: { SPF: { connection: 'IGNORED' } },
  });
  expect(calls('SPF')).toEqual([]);
  expect(calls().find(({ method }) => method === 'SetPowerMode').args.PowerLimKw).toBe(17);
});

test('healthState names the flags behind it', async () => {
  const { dish, sim } = rig.fresh();
  sim.ds.change(({ flags }) => flags.add('waDoorPED'));
  expect(await dish.status()).toMatchObject({
    healthState: 'DEGRADED',
    healthReasons: ['DS: waDoorPED'],
  });
});
