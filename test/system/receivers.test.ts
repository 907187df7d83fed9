import { describe, test } from 'vitest';
import { taiNow } from '../../src/client/index.js';
import { Monitor } from '../../src/monitor/index.js';
import { accepted, outcome, until, useRig } from '../support/rig.js';

const rig = useRig({ dishes: 11, quick: true });

describe.concurrent('the receivers', () => {
  test('each sub-band of 5b has its own oscillator, and none is tuned in silence', async ({
    expect,
  }) => {
    const { dish, sim } = await rig.operating();
    for (const [subBand, frequency] of [
      [2, 13.86],
      [3, 13.2],
      [1, 11.1],
    ]) {
      await dish.run('ConfigureBand', { dish: { receiver_band: '5b', sub_band: subBand } });
      expect(sim.b5dc.values.rfcmFrequency).toBe(frequency);
    }
    expect(await dish.status()).toMatchObject({
      configuredBand: 'B5b',
      capabilities: { B5b: 'OPERATE_FULL' },
    });
    expect(JSON.stringify((await dish.run('ConfigureBand5b')).progress)).toMatch(/left as it is/);
    sim.b5dc.reachable = false;
    expect(await dish.status()).toMatchObject({ dishMode: 'OPERATE', healthState: 'DEGRADED' });
    await dish.run('ChangeSettings', { ignoreB5dc: true });
    expect(JSON.stringify((await dish.run('ConfigureBand5b', { subBand: 2 })).progress)).toMatch(
      /none was tuned/,
    );
  });

  test('a write that completes later is confirmed by reading, and one that never does fails', async ({
    expect,
  }) => {
    const { dish, sim, methods } = await rig.operating();
    sim.spfrx.writeDelay = 1;
    const before = methods('SPFRx').length;
    await dish.run('SetAttenuation', { attenuationPolHX: 7 });
    expect(sim.spfrx.values.attenuationPolHX).toBe(7);
    expect(methods('SPFRx').slice(before)).toEqual(['attenuationPolHX']);
    sim.spfrx.writeDelay = 3600;
    expect((await outcome(dish, 'SetAttenuation', { attenuationPolHX: 9 })).result[1]).toMatch(
      /was set to 9, and reads 7/,
    );
  });

  test('are adjusted only in the modes that allow it, and the status shows it', async ({
    expect,
  }) => {
    const { dish } = rig.fresh();
    const diode = { noiseDiodeMode: 'PERIODIC', periodicNoiseDiodePars: [100, 50, 0] };
    const lna = { b2LnaHPowerState: false };
    expect((await outcome(dish, 'SetLnaPower', lna)).status).toBe('REJECTED');
    await dish.run('SetNoiseDiode', diode);
    await dish.run('ConfigureBand2', { operate: true });
    expect((await outcome(dish, 'SetNoiseDiode', diode)).result[1]).toMatch(/only in STANDBY/);
    await dish.run('SetLnaPower', lna);
    await dish.run('SetAttenuation', { attenuationPolHX: 10.1, attenuation2PolVY: 3 });
    await dish.run('SetSpectralInversion', { spectralInversion: true });
    await dish.run('SetDownConverter', { rfcmVAttenuation: 4 });
    await dish.run('ConfigureBand6');
    expect(await dish.status()).toMatchObject({
      configuredBand: 'B6',
      receivers: {
        ...diode,
        ...lna,
        attenuationPolHX: 10,
        attenuationPolVY: 3,
        spectralInversion: true,
        rfcmVAttenuation: 4,
      },
    });
    await expect(dish.submit('SetAttenuation', {})).rejects.toThrow(/one or more/);
  });

  test('"unless-stowed" ends in OPERATE, but leaves a stowed dish and its hold', async ({
    expect,
  }) => {
    const { dish, sim } = rig.fresh();
    await dish.run('ConfigureBand1', { operate: 'unless-stowed' });
    expect((await dish.status()).dishMode).toBe('OPERATE');
    await dish.run('SetStowMode');
    await dish.run('ConfigureBand2', { operate: 'unless-stowed' });
    await dish.run('TrackLoadTable', { table: [taiNow() + 9, 0, 50], replace: true });
    await dish.run('SetScanId', { scanId: 4 });
    expect(sim.mount.pins).toBe('Deployed');
    expect(await dish.status()).toMatchObject({
      configuredBand: 'B2',
      scanID: '4',
      holds: [{ kind: 'stow' }],
    });
  });
});

describe.concurrent('a table that replaces the one being tracked', () => {
  const block = (from, azimuth, count = 50) =>
    Array.from({ length: count }, (_, n) => [from + n, azimuth, 85]).flat();
  async function tracking() {
    const fresh = await rig.operating();
    const start = Math.round(taiNow());
    await fresh.dish.run('TrackLoadTable', { table: block(start, -265, 300) });
    await fresh.dish.run('Track');
    const loads = () =>
      fresh
        .calls()
        .filter((call) => call.method === 'TrackLoadTable' && accepted(call))
        .map(({ args }) => args);
    return { ...fresh, start, loads };
  }

  test('is followed with no further Track, and is never sent in mid-track', async ({ expect }) => {
    const { dish, sim, methods } = await tracking();
    const input = { table: block(taiNow() + 2, -260) };
    expect((await outcome(dish, 'TrackLoadTable', input)).status).toBe('REJECTED');
    await dish.run('TrackLoadTable', { ...input, replace: true });
    await until(() => sim.mount.motion === 'track' && Math.abs(sim.mount.azimuth + 260) < 0.01);
    expect(methods().slice(-3)).toEqual(['Stop', 'TrackLoadTable', 'TrackStart']);
  });

  test('keeps the points before an overlap, through one overlap after another', async ({
    expect,
  }) => {
    const { dish, start, loads, sim } = await tracking();
    const append = (table) => dish.run('TrackLoadTable', { mode: 'APPEND', table, replace: true });
    await append(block(start + 200, -264));
    await append(block(start + 220, -263));
    const { LoadMode, TaiOffset, Azimuth } = loads().at(-1);
    expect(LoadMode).toBe('New');
    expect(Azimuth).toEqual(
      TaiOffset.map((time) => (time < start + 200 ? -265 : time < start + 220 ? -264 : -263)),
    );
    expect([TaiOffset[0] < start + 100, TaiOffset.at(-1) - TaiOffset[0] + 1]).toEqual([
      true,
      TaiOffset.length,
    ]);

    // A write that is only repeated adds what is new, and stops nothing.
    await append(block(start + 220, -263, 60));
    expect(loads().at(-1)).toMatchObject({ LoadMode: 'Append', SequenceLength: 10 });
    expect(sim.mount.motion).toBe('track');
  });

  test('does not start a dish that was stopped', async ({ expect }) => {
    const { dish, methods } = await tracking();
    await dish.run('TrackStop');
    await dish.run('TrackLoadTable', { table: block(taiNow() + 2, -260), replace: true });
    expect(methods().slice(-2)).toEqual(['Stop', 'TrackLoadTable']);
  });
});

test('one feed tells of every dish, in order', async ({ expect, onTestFinished }) => {
  const monitor = new Monitor(rig.site);
  const events = [];
  const feed = await monitor.feed(rig.dishflow, (news) => events.push(...news.events));
  onTestFinished(() => (feed.close(), monitor.close()));
  expect(feed.statuses).toHaveLength(11);
  const { name, dish, sim } = await rig.operating();
  await dish.run('Slew', { azimuth: -240, elevation: 80 });
  sim.spf.reachable = false;
  const own = () => events.filter((event) => event.dish === name);
  const modes = () =>
    own().flatMap(({ attribute, value }) => (attribute === 'dishMode' ? value : []));
  await expect.poll(() => modes().slice(-2)).toEqual(['OPERATE', 'UNKNOWN']);
  const times = own().flatMap(({ achievedPointing }) => achievedPointing?.[0] ?? []);
  expect(times.length).toBeGreaterThan(2);
  expect(times).toEqual(times.toSorted((a, b) => a - b));
});
