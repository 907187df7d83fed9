// Pointing true, and keeping off the Sun, judged by what the simulated mounts and beams did.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, test } from 'vitest';
import { startApi } from '../../src/api/index.js';
import { Plan, readSiteFile, taiNow } from '../../src/client/index.js';
import { ARRAY_CENTRE } from '../../src/domain/limits.js';
import { parseTarget } from '../../src/domain/track/target.js';
import { ephemeris, siderealHours } from '../../src/sky/horizon.js';
import { degreesBetween, direction } from '../../src/sky/vectors.js';
import { overstatedTime } from '../chaos/judge/claims.js';
import { placeAt, pointingModelFor } from '../support/exercises.js';
import { launch, scratch, scratchFile } from '../support/processes.js';
import { outcome, until, useRig } from '../support/rig.js';
import { POLAR } from '../support/tracks.js';
import { ROOT } from './tools.js';

const SUN = parseTarget('Sun');
const WEATHER = ['temperature', 'pressure', 'humidity'];

/** A place from which the Sun is now due north, at 45°, whatever the hour. */
function underTheSun() {
  let best = { miss: Infinity };
  for (let latitude = -70; latitude < -20; latitude += 1)
    for (let longitude = -180; longitude < 180; longitude += 1) {
      const location = { latitude, longitude, height: 1000 };
      const miss = apart(ephemeris(SUN, location)(taiNow()), { azimuth: 0, elevation: 45 });
      if (miss < best.miss) best = { miss, location };
    }
  return best.location;
}
const apart = (a, b) =>
  degreesBetween(direction(a.azimuth, a.elevation), direction(b.azimuth, b.elevation));

const SUNNY = ['SKA017', 'SKA018', 'SKA019', 'SKA020'];
const rig = useRig({
  dishes: 20,
  profile: 'plc',
  quick: true,
  wind: 2,
  editSite(site) {
    const location = underTheSun();
    for (const name of SUNNY) site.dishes[name].location = location;
    const weather = Object.fromEntries(WEATHER.map((name) => [name, `Weather/${name}`]));
    return { ...site, sunRadius: 10, wind: { ...site.wind, weather } };
  },
});

const polar = (duration, more) => ({ target: POLAR, duration, ...more });
async function observing(dishes, plan) {
  const names = dishes.map(({ name }) => name);
  return rig.dishflow.observe({ name: 'pointing', band: '2', dishes: names, ...plan });
}
const untilWaiting = (handle) =>
  until(async () => /pointing solution/.test((await handle.report()).reason));

/** The offsets that each dish's controller showed, scan by scan. */
async function offsetsIn(handle, dish) {
  const byScan = [];
  for await (const { scan, staticOffsets } of handle.pointing({ dishes: [dish] }))
    if (scan) (byScan[scan - 1] ??= new Set()).add(Object.values(staticOffsets).join());
  return byScan.map((seen) => [...seen].join(' and '));
}

describe.concurrent('reference pointing', { timeout: 240_000 }, () => {
  test('awaits a solution, keeps it, and clears it', async ({ expect }) => {
    const [good, failed] = [await rig.operating(), await rig.operating()];
    await failed.dish.run('TrackLoadStaticOff', { crossElevation: 5, elevation: 6 });
    const scans = [undefined, 'update', 'maintain', 'reset'].map((pointingCorrection) =>
      polar(3, { pointingCorrection }),
    );
    const handle = await observing([good, failed], { scans });
    await untilWaiting(handle);
    const text = `{"scan": 1, "unit": "deg", "offsets": {"${good.name}": [0.01, -0.02], "${failed.name}": [NaN, NaN]}}`;
    const give = (name, solution) => rig.cli(['offsets', handle.id, scratchFile(name, solution)]);
    expect((await give('stranger.json', text.replace(good.name, 'X'))).stderr).toMatch(
      /has X, not of this/,
    );
    expect((await give('solution.json', text)).stdout).toMatch(/is taken, for scan 2/);
    const report = await handle.ended();

    expect(await offsetsIn(handle, good.name)).toEqual(['0,0', '36,-72', '36,-72', '0,0']);
    expect(await offsetsIn(handle, failed.name)).toEqual(['5,6', '5,6', '5,6', '0,0']);
    expect(report.scans[1].pointingCorrection).toEqual({
      action: 'update',
      solution: 1,
      kept: [failed.name],
    });
    expect([report.status, await handle.flags()]).toEqual(['COMPLETED', []]);
  });

  test('goes on without one, flagged, and takes a late one only as a last resort', async ({
    expect,
    onTestFinished,
  }) => {
    const dish = rig.fresh();
    const api = await startApi({ dishflow: rig.dishflow, site: rig.site });
    onTestFinished(api.stop);
    const update = polar(6, { pointingCorrection: 'update' });
    const handle = await observing([dish], {
      scans: [polar(2), update, update],
      waitForSolution: 4,
    });
    await until(async () => (await handle.report()).scans[1]?.pointingCorrection.solution === null);
    const body = JSON.stringify({ scan: 1, unit: 'arcsec', offsets: { [dish.name]: [7, 8] } });
    const reply = await fetch(`${api.url}/observations/${handle.id}/offsets`, {
      method: 'POST',
      body,
    });
    expect((await reply.json()).done).toMatch(/for scan 3/);
    const { scans, progress } = await handle.ended();

    expect(await offsetsIn(handle, dish.name)).toEqual(['0,0', '0,0', '7,8']);
    expect(progress.filter(({ message }) => /waits for a pointing/.test(message))).toHaveLength(2);
    expect(await handle.flags()).toMatchObject([
      { scan: 2, from: scans[1].start, until: scans[1].end, uncorrected: true },
    ]);
  });

  test('outlasts a pause, and reaches a dish that was dropped meanwhile', async ({ expect }) => {
    const [steady, lost] = [rig.fresh(), rig.fresh()];
    const scans = [polar(2), polar(8, { pointingCorrection: 'update' }), polar(25)];
    const handle = await observing([steady, lost], { scans, minDishes: 1, patience: 20 });
    await untilWaiting(handle);
    await handle.pause();
    await lost.dish.run('Abort');
    await handle.offsets({
      scan: 1,
      unit: 'arcsec',
      offsets: { [steady.name]: [1, 2], [lost.name]: [3, 4] },
    });
    await handle.resume();
    await until(() => steady.sim.mount.onSource);
    await handle.addDish(lost.name);
    await handle.ended();
    expect(await offsetsIn(handle, steady.name)).toEqual(['0,0', '1,2', '1,2']);
    expect(lost.sim.ds.values).toMatchObject({ offsetCrossElevation: 3, offsetElevation: 4 });
  });
});

describe.concurrent('the Sun', { timeout: 240_000 }, () => {
  /** Gives the least distance so far, from every step that the mount is simulated in. */
  async function besideTheSun(name) {
    const dish = await rig.operating(rig.named(name));
    const sun = ephemeris(SUN, rig.site.dishes[name].location);
    const { azimuth, elevation } = sun(taiNow());
    const at = (shift) => ({ azimuth: ((azimuth + 180) % 360) - 180 + shift, elevation });
    placeAt(dish, at(-25).azimuth, elevation);
    let least = Infinity;
    dish.sim.ds.change((structure) => {
      const { onTime } = structure;
      structure.onTime = () => {
        onTime(structure);
        least = Math.min(least, apart(structure.mount.position, sun(taiNow())));
      };
    });
    const target = (shift) => `azel, ${at(shift).azimuth}, ${elevation}`;
    return { ...dish, at, target, nearest: () => least };
  }

  test('is passed by a Slew and a track, and is never their goal', async ({ expect }) => {
    const { dish, at, target, nearest, sim } = await besideTheSun(SUNNY[0]);
    expect((await outcome(dish, 'Slew', at(3))).result[1]).toMatch(/rejected: .* of the Sun/);
    await dish.run('Slew', at(25));
    expect(sim.mount.azimuth).toBeCloseTo(at(25).azimuth, 2);
    expect((await (await dish.track({ target: 'Sun', duration: 5 })).ended()).status).toBe(
      'REJECTED',
    );
    const track = await dish.track({ target: target(-25), duration: 3, start: '+1s' });
    await track.ended();
    expect(sim.mount.azimuth).toBeCloseTo(at(-25).azimuth, 1);
    expect(nearest()).toBeGreaterThan(10);
  });

  test('is kept from a table that is fed by hand, and from the way to it; but not from a Stow', async ({
    expect,
  }) => {
    const { dish, at, nearest, sim } = await besideTheSun(SUNNY[1]);
    const load = (mode, ...shifts) =>
      outcome(dish, 'TrackLoadTable', {
        mode,
        table: shifts.flatMap((shift, n) => [
          taiNow() + (mode === 'NEW' ? 60 : 120) + 20 * n,
          ...Object.values(at(shift)),
        ]),
      });
    const refusal = expect.stringMatching(/rejected: .* of the Sun/);
    expect((await load('NEW', -25, 25)).result[1]).toEqual(refusal);
    expect((await load('NEW', 25, 26)).status).toBe('COMPLETED');
    expect((await load('APPEND', -25, -26)).result[1]).toEqual(refusal);
    expect((await outcome(dish, 'Track')).result[1]).toEqual(refusal);
    expect(nearest()).toBeGreaterThan(10);
    placeAt({ sim }, at(0).azimuth, 20);
    await dish.run('SetStowMode');
    expect(nearest()).toBeLessThan(3);
  });

  test('is passed on the way to a scan, between scans, and after a pause', async ({ expect }) => {
    const dishes = await Promise.all(SUNNY.slice(2).map(besideTheSun));
    const scans = [25, -25, 25].map((shift) => ({ target: dishes[0].target(shift), duration: 4 }));
    const handle = await observing(dishes, { scans });
    // In the middle of a detour, unless the order is slow to get there.
    await until(() => dishes[0].methods().includes('TrackStart'));
    await until(() => dishes[0].sim.mount.azimuth < dishes[0].at(20).azimuth);
    await handle.pause();
    await handle.resume();
    const report = await handle.ended();
    for (const { onSourceSeconds } of report.dishes) expect(onSourceSeconds).toBeGreaterThan(11.7);
    expect(overstatedTime({ ...rig, reports: [report] })).toEqual([]);
    expect(Math.min(...dishes.map(({ nearest }) => nearest()))).toBeGreaterThan(9.9);
  });
});

describe.concurrent('the time of a start', { timeout: 240_000 }, () => {
  test('is checked again after a wait for the dishes', async ({ expect }) => {
    const dish = rig.fresh();
    const first = await observing([dish], { scans: [polar(600)] });
    await until(() => dish.sim.mount.onSource);
    const lst = siderealHours(taiNow(), ARRAY_CENTRE);
    const window = { start: (lst + 23) % 24, end: (lst + 20 / 3600) % 24 };
    const second = await observing([dish], { scans: [polar(2)], constraints: { lst: window } });
    await sleep(21_000);
    await first.cancel();
    expect(await second.ended()).toMatchObject({
      status: 'FAILED',
      reason: expect.stringMatching(/after its wait, .* LST/),
    });
    expect(dish.methods().filter((method) => method === 'TrackStart')).toHaveLength(1);
  });

  test('has a campaign on source as its target rises', async ({ expect }) => {
    const dish = rig.fresh();
    const risesAt = Date.now() + 100_000;
    const target = `x, radec, ${((siderealHours(taiNow(), ARRAY_CENTRE) + 6) % 24) * 15}, -62`;
    const { location } = rig.site.dishes[dish.name];
    const min = ephemeris(parseTarget(target), location, { refraction: rig.simulator.weather.air })(
      taiNow() + 100,
    ).elevation;
    const { air: refraction } = rig.simulator.weather;
    const entry = {
      name: 'rise',
      dishes: [dish.name],
      band: '2',
      refraction,
      constraints: { elevation: { min } },
    };
    const observations = [{ ...entry, scans: [{ target, duration: 3 }] }];
    const campaign = await (
      await rig.dishflow.startCampaign({ name: 'rising', observations })
    ).ended();
    const report = await rig.dishflow.observation(campaign.observations[0].runs[0].id).report();
    expect(Math.abs(Date.parse(report.scans[0].start) - risesAt)).toBeLessThan(2000);
    expect(report.dishes[0].onSourceSeconds).toBe(3);
    expect(overstatedTime({ ...rig, reports: [report] })).toEqual([]);
  });

  test('of a schedule is the one that was given', async ({ expect }) => {
    const dish = rig.fresh();
    const plan = { name: 'nightly', dishes: [dish.name], band: '2', scans: [polar(1)] };
    const file = scratchFile('nightly.json', JSON.stringify(plan));
    const schedule = (...flags) => rig.cli(['observe', file, '--json', ...flags]);
    const { json } = await schedule('--every', '24h', '--start', '2099-01-01T20:30:00Z');
    expect(json.nextTimes).toEqual([1, 2, 3].map((day) => `2099-01-0${day}T20:30:00.000Z`));

    const { schedules } = rig.dishflow;
    const create = (recurrence, start) =>
      schedules.create('observation', plan, recurrence, { start });
    await expect(create({ cron: '0 0 30 2 *' })).rejects.toThrow(/never fire/);
    await expect(create({ cron: '0 20 1 * MON' })).rejects.toThrow(/Cron fires on either/);
    await expect(create({ cron: '0 0 20 * * *' })).rejects.toThrow(/six fields/);
    const days = async (cron) =>
      (await schedules.nextTimes(await create({ cron }, '2099-01-01'))).map((time) =>
        time.slice(5, 10),
      );
    // 2099 begins on a Thursday.
    expect(await days('0 20 * * 7')).toEqual(['01-04', '01-11', '01-18']);
    expect(await days('0 20 * * 5-7')).toEqual(['01-02', '01-03', '01-04']);
    expect(await days('0 20 */10 * *')).toEqual(['01-01', '01-11', '01-21']);

    await create({ everySeconds: 86_400 }, 'now');
    await until(() => dish.sim.mount.onSource);
  });
});

describe.concurrent('an observation', { timeout: 240_000 }, () => {
  test('of a list that loops makes the scans that its dry run gave', async ({ expect }) => {
    const dish = await rig.operating();
    placeAt(dish, 180, 30);
    const scans = [
      polar(8, { name: 'field' }),
      { target: 'north, radec, 0, 80', duration: 5 },
      polar(2, { name: 'cal', cadence: 12 }),
    ];
    const plan = { name: 'loop', dishes: [dish.name], band: '2', duration: 50, scans };
    const from = { azimuth: 180, elevation: 30 };
    const dryRun = await (
      await Plan.parse(JSON.stringify(plan))
    ).dryRun({ site: await readSiteFile(rig.sitePath), from });
    const report = await (await rig.dishflow.observe(plan)).ended();
    for (const { scans: made } of [report, ...dryRun.observations])
      expect(made.map(({ name }) => name).join(' ')).toMatch(/^cal field field cal field field/);
    expect(report.status).toBe('COMPLETED');
    expect(report.warnings.join()).toMatch(/passed over while north is below/);
  });

  test('takes a pointing model that gives no units, and says so', async ({ expect }) => {
    const { dish, name } = rig.fresh();
    const model = pointingModelFor(name, 'Band_2');
    for (const coefficient of Object.values(model.coefficients)) delete coefficient.units;
    const { progress } = await dish.run('ApplyPointingModel', model);
    expect(progress.map(({ message }) => message).join()).toMatch(/no units is read in arcseconds/);
  });
});

test('refraction follows the weather sensor, and a sensor that fails is named', async ({
  expect,
}) => {
  const dish = await rig.operating();
  const { air } = rig.simulator.weather;
  Object.assign(air, { temperature: 25, humidity: 90 });
  const handle = await observing([dish], { scans: [polar(2)] });
  expect((await handle.ended()).scans[0].refraction).toEqual(air);
  const unbent = ephemeris(parseTarget(POLAR), rig.site.dishes[dish.name].location);
  const samples = [];
  for await (const sample of handle.pointing()) if (sample.scan) samples.push(sample);
  const { tai, desiredElevation, refraction } = samples[samples.length >> 1];
  expect(refraction).toBeGreaterThan(110);
  expect(3600 * (desiredElevation - unbent(tai).elevation)).toBeCloseTo(refraction, 0);

  air.pressure = 0;
  const track = await (await dish.dish.track({ target: POLAR, duration: 1, band: '5a' })).ended();
  expect(track.progress.map(({ message }) => message).join()).toMatch(
    /sensor cannot be used.*pressure.*of band 5a's beam/,
  );
  expect(track.refraction).toBeUndefined();
});

test(
  "the guide's loop of observing, fitting and applying makes the error fall",
  { timeout: 400_000 },
  async ({ expect, onTestFinished }) => {
    const guide = readFileSync(join(ROOT, 'docs/calibration.md'), 'utf8');
    const [dev, ...steps] = guide.split('## Try it')[1].match(/^(npx dishflow|node) .*/gm);
    const argsOf = (line) =>
      line.split(' ').map((word) => word.replace(/^examples/, join(ROOT, 'examples')));
    const system = launch([...argsOf(dev).slice(2), '--port', '0', '--json'], {
      DISHFLOW_STORE: join(scratch, 'guide'),
    });
    onTestFinished(() => system.end());
    const env = {
      TEMPORAL_ADDRESS: (await system.ready()).temporal,
      DISHFLOW_STORE: join(scratch, 'guide'),
    };
    const errors = [];
    for (const step of steps) {
      const [line, file] = step.split(' > ');
      const [program, first, ...args] = argsOf(line);
      const running = launch(args, env, ...(program === 'node' ? [first] : []));
      expect(await running.closed, `${step}: ${running.stderr}`).toBe(0);
      if (file) scratchFile(file, running.lines.join('\n'));
      errors.push(...(/error of ([\d.]+)″/.exec(running.stderr)?.slice(1) ?? []).map(Number));
    }
    expect(errors).toHaveLength(2);
    expect(errors[0]).toBeGreaterThan(80);
    expect(errors[1]).toBeLessThan(5);
  },
);
