import { describe, test } from 'vitest';
import { taiNow } from '../../src/client/index.js';
import { placeAt, pointingModelFor } from '../support/exercises.js';
import { useKinds } from '../support/habits.js';
import { accepted, outcome, slowSlew, until } from '../support/rig.js';

const rig = useKinds({ plc: { profile: 'plc', dishes: 5 }, plain: { dishes: 5 } });

const tableAt = (azimuth, from = taiNow() + 1) =>
  Array.from({ length: 200 }, (_, n) => [from + n, azimuth, 85]).flat();
const statusOf = async (handle) => (await handle.record()).status;

/** The indexer turns until the test lets it arrive. */
async function changingBand({ dish, sim }, command = 'ConfigureBand1') {
  sim.timing.indexer = 600;
  const change = await dish.submit(command, { operate: true });
  await until(() => sim.ds.values.indexerMoving);
  const arrive = () =>
    sim.ds.change(({ agenda, indexer }) => {
      agenda.cancel('indexer');
      Object.assign(indexer, { moving: false, band: 'Band_1' });
    });
  return { change, arrive };
}

async function tracking(kind) {
  const fresh = await rig.operating(rig.freshOf(kind));
  placeAt(fresh, -265, 85);
  await fresh.dish.run('TrackLoadTable', { table: tableAt(-265) });
  await fresh.dish.run('Track');
  return fresh;
}

describe.concurrent.for(['plc', 'plain'])('on a %s dish', (kind) => {
  test('a table and a k-value do not wait for the first band change', async ({ expect }) => {
    const fresh = rig.freshOf(kind);
    const { dish, sim, methods } = fresh;
    const changing = changingBand(fresh);
    const load = dish.run('TrackLoadTable', { table: tableAt(-265), replace: true });
    const { change, arrive } = await changing;
    await load;
    await dish.run('SetKValue', { kValue: 9 });
    expect(await statusOf(change)).toBe('IN_PROGRESS');
    arrive();
    await change.result();
    await dish.run('Track');
    expect(sim.mount.motion).toBe('track');
    expect(methods().filter((method) => method === 'TakeAuth')).toHaveLength(1);
    expect(await dish.status()).toMatchObject({ kValue: 9, holds: [] });
  });

  test('a new target is followed while the band changes, until an Abort', async ({ expect }) => {
    const fresh = await tracking(kind);
    const { dish, sim } = fresh;
    const { change, arrive } = await changingBand(fresh);
    await dish.run('TrackLoadTable', { table: tableAt(-262), replace: true });
    await until(() => sim.mount.motion === 'track' && Math.abs(sim.mount.azimuth + 262) < 0.01);
    arrive();
    await change.result();
    await dish.run('TrackLoadTable', { table: tableAt(-260), replace: true });
    await until(() => Math.abs(sim.mount.azimuth + 260) < 0.01);
    await dish.run('Abort');
    expect(sim.mount.motion).toBe('rest');
  });

  test('a slew is passed by what cannot spoil it, and by nothing else', async ({ expect }) => {
    const fresh = await rig.operating(rig.freshOf(kind));
    const { dish, sim, name } = fresh;
    const slew = await slowSlew(fresh);
    await dish.run('SetKValue', { kValue: 3 });
    await dish.run('ApplyPointingModel', pointingModelFor(name, 'Band_2'));
    await dish.run('TrackLoadTable', { table: tableAt(0) });
    expect(sim.ds.values).toMatchObject({ state: 'Slew', staticCorrectionOn: true });
    const band = await dish.submit('ConfigureBand1');
    const model = await dish.submit('ApplyPointingModel', pointingModelFor(name, 'Band_1'));
    await until(async () => (await model.record()).progress.length > 0);
    expect([await statusOf(slew), await statusOf(band), await statusOf(model)]).toEqual([
      'IN_PROGRESS',
      'QUEUED',
      'QUEUED',
    ]);
    await dish.run('Abort');
    expect(sim.mount.motion).toBe('rest');
  });

  test('a Stow fences off a load that was held up beside a band change', async ({ expect }) => {
    const fresh = await tracking(kind);
    const { dish, sim, calls } = fresh;
    const { change } = await changingBand(fresh);
    const held = sim.ds.inject({ kind: 'hang', method: 'TrackStart' });
    const load = outcome(dish, 'TrackLoadTable', { table: tableAt(-262), replace: true });
    await held.met;
    const stow = await dish.submit('SetStowMode');
    await until(() => calls().some((call) => call.method === 'Stow' && call.args.StowAction));
    const before = calls().length;
    held.release();
    await stow.result();
    expect([(await change.ended()).status, (await load).status]).toEqual(['ABORTED', 'ABORTED']);
    const late = calls().slice(before);
    expect(late.filter(({ method }) => method === 'TrackStart').map(accepted)).toEqual([false]);
    expect(sim.mount.pins).toBe('Deployed');
  });

  test('both get through when authority has been lost since the last command', async ({
    expect,
  }) => {
    const { dish, sim } = await rig.operating(rig.freshOf(kind));
    sim.ds.change((structure) => structure.handTo('LMC'));
    const records = await Promise.all([
      outcome(dish, 'ConfigureBand1'),
      outcome(dish, 'TrackLoadTable', { table: tableAt(-265) }),
    ]);
    expect(records.map(({ result }) => result[0])).toEqual([0, 0]);
    expect(sim.ds.values).toMatchObject({ indexerBand: 'Band_1', endIndex: 200 });
  });
});
