/** The Tango front and the gateway, with real pytango clients and devices. */
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { taiNow } from '../../src/client/index.js';
import { startTangoDatabase } from '../../src/embedded/tango-parts.js';
import { freePort } from '../../src/simulator/free-port.js';
import { pointingModelFor } from '../support/exercises.js';
import { cli, scratch, scratchFile } from '../support/processes.js';
import { outcome, until, useRig } from '../support/rig.js';
import { noPublicData, publicFile } from '../support/shared-data.js';
import { startScript, tangoClient, tangoScript } from '../support/tango.js';
import { ROOT, run, startDev } from './tools.js';

test('the Python package passes ruff, mypy and pytest', async () => {
  const inPackage = (...words) => run(words, { cwd: join(ROOT, 'python') });
  expect(
    await inPackage('ruff', 'check', '.', '../test/checks', '--config', 'pyproject.toml'),
  ).toMatch(/All checks passed/);
  expect(await inPackage('ruff', 'format', '--check')).toMatch(/already formatted/);
  expect(await inPackage('mypy')).toMatch(/Success/);
  expect(await inPackage('pytest', '-q')).toMatch(/\d+ passed/);
});

describe('dev --tango', () => {
  async function play(notebook, pause) {
    const dev = await startDev('--tango');
    onTestFinished(() => dev.process.end());
    const played = await cli(['python', tangoScript('play_notebook.py'), notebook, pause], {
      TANGO_HOST: dev.tango,
    });
    expect(played.stdout, played.stderr).toMatch(/END$/);
    return played.stdout;
  }

  test('runs our own notebook', async () => {
    expect(await play(join(ROOT, 'examples/python/tango.ipynb'), '0')).toMatch(
      /STANDBY_LP OK[^]*OPERATE B2[^]*TRACK \[-100.[^]*TRACK \[-97.[^]*STOW \('stow: /,
    );
  });

  test.skipIf(noPublicData)("runs the observatory's notebook, and prints its events", async () => {
    const printed = await play(publicFile('pointing-walkthrough.txt'), '4');
    for (const line of [
      /Dish Mode:\s+STANDBY_LP\nDS Manager:\s+STANDBY_LP\nSPFRx:\s+STANDBY\nSPFC:\s+STANDBY_LP/,
      /DishManager longRunningCommandResult \('', ''\)/,
      /DishManager longrunningcommandprogress .*Awaiting dishmode change to STANDBY_FP/,
      /DishManager longrunningcommandresult .*\[0, ?"ConfigureBand2 completed/,
      /DishStructureManager longrunningcommandstatus .*_TrackLoadTable', 'COMPLETED'/,
      /DishManager longrunningcommandresult .*\[0, ?"Track completed/,
      /DishManager PointingState TRACK/,
      /achievedPointing: Time: \S+ AZ: 101\.\d+ EL: 5\d/,
    ])
      expect(printed).toMatch(line);
    expect(printed).not.toMatch(/FAILED|REJECTED/);
  });
});

describe('with receivers that share nothing with our tables', () => {
  const RELEASES = { SKA001: 'new', SKA002: 'old' };
  const receivers = {};
  let gatewayPort, database, gateway, front, py;

  async function startReceiver(dish, kind, port) {
    const script = await startScript('receivers.py', [kind, RELEASES[dish], String(port)]);
    const calls = [];
    script.lines.on('line', (line) => calls.push({ ...JSON.parse(line), at: Date.now() }));
    await until(() => calls.length > 0);
    receivers[`${dish} ${kind}`] = { ...script, port, calls };
  }
  const callsTo = (receiver, name) => receivers[receiver].calls.filter(({ call }) => call === name);

  beforeAll(async () => {
    gatewayPort = await freePort();
    for (const dish of Object.keys(RELEASES))
      for (const kind of ['spf', 'spfrx', 'b5dc'])
        await startReceiver(dish, kind, await freePort());
  });
  const rig = useRig({
    dishes: 2,
    quick: true,
    profile: 'plc',
    without: ['bad-value'],
    editSite(site) {
      process.env.GATEWAY_PASSWORD = 'open sesame';
      for (const [key, { port }] of Object.entries(receivers)) {
        const [dish, kind] = key.split(' ');
        site.dishes[dish][kind] = {
          endpoint: `opc.tcp://127.0.0.1:${gatewayPort}`,
          root: `${dish}/${kind}`,
          tango: `tango://127.0.0.1:${port}/test/${kind}/1#dbase=no`,
          security: {},
          credentials: { user: 'lmc', password: { env: 'GATEWAY_PASSWORD' } },
        };
      }
      return site;
    },
  });
  async function start(verb, ...flags) {
    const process = rig.launch([verb, '--json', '--site', rig.sitePath, ...flags], {
      TANGO_HOST: database.address,
    });
    expect(await process.ready()).toEqual({ ready: true });
    return process;
  }
  beforeAll(async () => {
    database = await startTangoDatabase(scratch, 0, console.error);
    gateway = await start('gateway');
    const [{ fingerprint }] = (await rig.cli(['trust', '--site', rig.sitePath, '--json'])).json;
    await rig.cli(['trust', fingerprint, '--site', rig.sitePath]);
    front = await start('tango');
    py = await tangoClient(database.address);
  });
  afterAll(() =>
    Promise.all([py?.end(), database?.stop(), ...Object.values(receivers).map(({ end }) => end())]),
  );

  const ENDED = /COMPLETED|FAILED|REJECTED|ABORTED/;
  async function ended(id, dish = 'dish()') {
    await until(async () =>
      ENDED.test(await py(`${dish}.CheckLongRunningCommandStatus("${id}")`).catch(() => '')),
    );
    return (await rig.dishflow.command(id).record()).result;
  }
  const idOf = async (call) => (await py(call))[1][0];
  const finish = async (call) => ended(await idOf(`dish().${call}`));
  const shows = (code, value) => expect.poll(() => py(code).catch(String)).toEqual(value);
  const elsewhere = { TANGO_HOST: '' };

  test.each(Object.keys(RELEASES))(
    '%s reads as healthy, and is brought to OPERATE',
    async (name) => {
      const { dish } = rig.named(name);
      expect(await dish.status()).toMatchObject({
        healthState: 'OK',
        receivers: { dataFiberCheck: true, attenuationPolHX: 0 },
      });
      await dish.run('ConfigureBand2', { operate: true, synchronise: true });
      expect(await dish.status()).toMatchObject({ dishMode: 'OPERATE', configuredBand: 'B2' });
      // The same band again, which the old state would pass for.
      await dish.run('ConfigureBand2');
      expect(callsTo(`${name} spfrx`, 'configured')).toHaveLength(2);
      expect(callsTo(`${name} spfrx`, 'ConfigureBand2').map(({ argument }) => argument)).toEqual([
        true,
        false,
      ]);
      await dish.run('SetAttenuation', { attenuationPolHX: 7.5 });
      expect(
        callsTo(`${name} spfrx`, name === 'SKA001' ? 'attenuationPolHX' : 'attenuationPolH'),
      ).toMatchObject([{ argument: 7.5 }]);
      await until(() => callsTo(`${name} spfrx`, 'MonitorPing').length > 1);
    },
  );

  test('band 5b rebuilds the document, and tunes the down-converter', async () => {
    const diode = { binary_polynomial: 1, seed: 2, dwell: 3 };
    const spfrx_processing_parameters = [
      { dishes: ['all'], attenuation_pol_x: 3, noise_diode: { psuedo_random: diode } },
    ];
    await rig.named('SKA001').dish.run('ConfigureBand', {
      dish: {
        receiver_band: '5b',
        band5_downconversion_subband: '2',
        spfrx_processing_parameters,
      },
    });
    expect(JSON.parse(callsTo('SKA001 spfrx', 'ConfigureBand')[0].argument)).toEqual({
      dish: {
        receiver_band: '1',
        sub_band: '2',
        spfrx_processing_parameters: [
          {
            dishes: ['SKA001'],
            sync_pps: false,
            attenuation_pol_x: 3,
            noise_diode: { pseudo_random: diode },
          },
        ],
      },
    });
    expect(callsTo('SKA001 b5dc', 'SetFrequency')).toMatchObject([{ argument: 3 }]);
  });

  test.each([
    ['SKA001', 'SetKValue', { kValue: 13 }, 'k = 13 does not lock'],
    ['SKA001', 'SetAttenuation', { attenuationPolHX: 61 }, 'no more than 60 dB'],
    ['SKA001', 'SetDownConverter', { rfcmHAttenuation: 3 }, 'the attenuator is stuck'],
    ['SKA002', 'SetLnaPower', { b2LnaHPowerState: false }, 'SPF has no b2LnaHPowerState'],
    ['SKA002', 'ConfigureBand', { dish: { receiver_band: '2' } }, 'ConfigureBand not found'],
  ])("%s's refusal of %s comes in the device's own words", async (name, command, input, words) => {
    expect((await outcome(rig.named(name).dish, command, input)).result[1]).toContain(words);
  });

  test('the gateway takes no wrong password, and stays on loopback without one', async () => {
    const args = ['status', 'SKA001', '--direct', '--site', rig.sitePath, '--json'];
    // On a busy machine the handshake can time out before the password is tried.
    await expect
      .poll(async () => (await rig.cli(args, { GATEWAY_PASSWORD: 'guess' })).json[0].devices.SPF)
      .toMatchObject({ connection: 'INCOMPATIBLE' });
    const spf = { ...rig.site.dishes.SKA001.spf, security: undefined, credentials: undefined };
    const open = scratchFile(
      'open.json',
      JSON.stringify({ dishes: { SKA001: { ds: rig.site.dishes.SKA001.ds, spf } } }),
    );
    expect(await cli(['gateway', '--site', open, '--host', '0.0.0.0'], elsewhere)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('security and credentials'),
    });
  });

  test('a second front does not take the devices of the first', async () => {
    const second = await rig.cli(['tango', 'SKA002', '--site', rig.sitePath], {
      TANGO_HOST: database.address,
    });
    expect(second).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('is being served already'),
    });
  });

  test('attributes are written, and bad ones refused', async () => {
    expect(await finish('SetStandbyLPMode()')).toEqual([0, expect.any(String)]);
    for (const [name, value, read = value] of [
      ['periodicNoiseDiodePars', [4, 2, 1]],
      ['noiseDiodeMode', 1, 'PERIODIC'],
      ['scanID', '5°'],
      ['dscPowerLimitKw', 12],
      ['trackInterpolationMode', 0, 'NEWTON'],
      ['configureTargetLock', [12, 0.25]],
      ['band2PointingModelParams', Array.from({ length: 18 }, (_, n) => n)],
    ]) {
      await py(`dish().write_attribute("${name}", ${JSON.stringify(value)})`);
      await shows(`dish().${name}`, read);
    }
    expect(await py('dish().SetKValue(7)')).toEqual([[0], [expect.any(String)]]);
    expect(await py('dish().kValue')).toBe(7);
    expect(
      (
        await py(
          `dish().ApplyPointingModel('${JSON.stringify(pointingModelFor('SKA001', 'Band_1'))}')`,
        )
      )[0],
    ).toEqual([0]);
    expect((await py('dish().Slew([0, 5])'))[0]).toEqual([5]);
    const beyond = `dish().write_attribute("programTrackTable", [${taiNow() + 9}, 300, 50])`;
    await expect(py(beyond)).rejects.toThrow(/[^Â]°/);
    expect(await py('dish().band3PointingModelParams')).toEqual(Array(18).fill(0));
    await py('dish().write_attribute("adminMode", 0)');
    await expect(py('dish().write_attribute("adminMode", 1)')).rejects.toThrow(/always ONLINE/);
    expect(await py('[dish().adminMode, dish().azimuthOverWrap]')).toEqual(['ONLINE', false]);
    await expect(py('dish().write_attribute("programTrackTable", [1, 2])')).rejects.toThrow(
      /has 2 numbers/,
    );
    await expect(py('dish().write_attribute("b2LnaHPowerState", False)')).rejects.toThrow(
      /not allowed in dishMode STANDBY_LP/,
    );
    expect(await py('dish().b3LnaPowerState')).toBeNull();
    await expect(py('dish().polyTrack')).rejects.toThrow();
  });

  test("TMC's sequence for three targets, through the loss of the front, the gateway and a receiver", async () => {
    const { sim, calls } = rig.named('SKA001');
    const block = (from, azimuth) =>
      Array.from({ length: 50 }, (_, n) => [from + n, azimuth + n / 1000, 60]).flat();
    async function write(mode, table) {
      await py(`dish().write_attribute("trackTableLoadMode", "${mode}" == "APPEND")`);
      expect(
        (await py.timed(`dish().write_attribute("programTrackTable", ${JSON.stringify(table)})`))
          .seconds,
      ).toBeLessThan(1);
    }
    const isOn = (azimuth) =>
      sim.mount.motion === 'track' && Math.abs(sim.mount.azimuth - azimuth) < 0.06;
    let tracks = 0;
    async function configure(azimuth, band) {
      const from = taiNow() + 7;
      const configuring = band && (await idOf(`dish().ConfigureBand${band}(True)`));
      await write('NEW', block(from, azimuth));
      await write('APPEND', block(from + 50, azimuth + 0.05));
      if (band) expect(await ended(configuring)).toEqual([0, expect.any(String)]);
      if (tracks === 0 && !/TRACK|SLEW/.test(await py('dish().pointingState'))) {
        tracks++;
        expect(await finish('Track()')).toEqual([0, 'Track completed']);
      }
      await until(() => isOn(azimuth));
      await shows('dish().pointingState', 'TRACK');
      expect(await finish(`Scan("${azimuth}")`)).toEqual([0, expect.any(String)]);
      expect(await py('dish().scanID')).toBe(String(azimuth));
      await finish('EndScan()');
    }
    for (const name of ['_lrcEvent', 'achievedPointing']) await py(`subscribe(dish(), "${name}")`);
    await py('subscribe(dish(), "dishMode", "ARCHIVE_EVENT")');
    await finish('SetStandbyFPMode()');
    await configure(20, 1);
    const heard = async (name) =>
      (await py('events')).filter(({ attribute }) => attribute === name);
    expect((await heard('dishMode')).at(-1).value).toBe(7);
    const ofTrack = (await heard('_lrcEvent')).filter(({ value: [id] }) => id?.endsWith('_Track'));
    expect(ofTrack.map(({ value }) => JSON.parse(value[1]))).toEqual([
      { status: 0 },
      { status: 1 },
      { status: 2 },
      { status: 5, result: [0, 'Track completed'] },
    ]);
    expect(await py('list(dish().read_attribute("_lrcEvent").value or [])')).toEqual([]);

    const during = await idOf('dish().ConfigureBand2(True)');
    await front.end('SIGKILL');
    await rig.dishflow.command(during).result();
    front = await start('tango');
    await shows('dish().longRunningCommandResult', [during, '[0,"ConfigureBand2 completed"]']);
    await configure(25);

    await gateway.end('SIGKILL');
    await shows('dish().spfConnectionState', 'NOT_ESTABLISHED');
    expect(await py('dish().state()')).toBe('ALARM');
    gateway = await start('gateway');
    await shows('dish().dishMode', 'OPERATE');

    const feed = receivers['SKA001 spf'];
    feed.child.kill('SIGSTOP');
    await shows('dish().spfConnectionState', 'NOT_ESTABLISHED');
    await feed.end();
    await startReceiver('SKA001', 'spf', feed.port);
    await shows('dish().spfConnectionState', 'ESTABLISHED');
    await finish('SetStandbyFPMode()');
    tracks = 0;
    await configure(30, 2);

    // A partial configuration: its points overlap those that are loaded.
    await write('APPEND', block(taiNow() + 7, 31));
    await sleep(4000);
    expect(sim.mount.azimuth).toBeLessThan(30.2);
    await until(() => isOn(31));
    expect(
      calls().filter(({ method, args }) => method === 'TrackLoadTable' && args.LoadMode === 'New'),
    ).toHaveLength(4);
    expect(
      (await py('dish().lrcFinished')).filter(
        (line) => JSON.parse(line).status !== 'COMPLETED' && /Track/.test(JSON.parse(line).name),
      ),
    ).toEqual([]);
  });

  test('a stowed dish stays stowed through ConfigureBand, and holds bind Tango callers', async () => {
    const { sim, dish } = rig.named('SKA001');
    const [[code], [id]] = await py('dish().SetStowMode()');
    expect([code, (await ended(id))[0]]).toEqual([1, 0]);
    expect(await finish('ConfigureBand1(True)')).toEqual([0, expect.any(String)]);
    expect(await finish('Scan("9")')).toEqual([0, expect.any(String)]);
    expect([
      sim.mount.pins,
      await py('dish().dishMode'),
      await py('dish().configuredBand'),
    ]).toEqual(['Deployed', 'STOW', 'B1']);
    sim.takeLocalControl();
    await shows('dish().dscCtrlState', 'MANUAL_CONTROL');
    expect((await finish('SetStandbyFPMode()'))[1]).toMatch(/hand-held panel/);
    sim.releaseLocalControl();
    await dish.run('ClearLocalHold');
  });

  test('as the old release, ConfigureBand keeps the mode', async () => {
    await front.end();
    front = await start('tango', '--release', 'old');
    await shows('dish("SKA002").dishMode', 'OPERATE');
    for (const call of ['SetStandbyFPMode()', 'ConfigureBand1(True)'])
      await ended(await idOf(`dish("SKA002").${call}`), 'dish("SKA002")');
    expect(await py('dish("SKA002").dishMode')).toBe('STANDBY_FP');
    await expect(py('dish("SKA002").read_attribute("lrcProtocolVersions")')).rejects.toThrow();
  });

  test('with Temporal gone, SetStowMode goes straight to the controller', async () => {
    await rig.server.kill();
    await py('dish("SKA002").SetStowMode()');
    await until(() => rig.named('SKA002').sim.mount.pins === 'Deployed');
    await shows('dish("SKA002").dishMode', 'STOW');
    expect(await py('dish("SKA002").status()')).toMatch(/Temporal does not answer/);
  });
});
