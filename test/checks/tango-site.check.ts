/** The Tango front among what a site has around Dish.LMC: an archiver, a watchdog, and a database for each dish. */
import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { taiNow } from '../../src/client/index.js';
import { startTangoDatabase } from '../../src/embedded/tango-parts.js';
import { OPCUAClient } from '../../src/opcua/library.js';
import { freePort } from '../../src/simulator/free-port.js';
import { pointingModelFor } from '../support/exercises.js';
import { scratch } from '../support/processes.js';
import { slowSlew, until, useRig } from '../support/rig.js';
import { noPublicData, publicFile } from '../support/shared-data.js';
import { tangoClient } from '../support/tango.js';

const ports = [await freePort(), await freePort()];
const databases = [];
let front, py;

const rig = useRig({
  dishes: 2,
  quick: true,
  nodeSets: noPublicData ? {} : { DS: readFileSync(publicFile('ds_icd_0.0.11.xml'), 'utf8') },
  editSite(site) {
    site.dishes.SKA002.tangoHost = `127.0.0.1:${ports[1]}`;
    return site;
  },
});

async function startDatabase(port) {
  mkdirSync(join(scratch, String(port)));
  databases.push(await startTangoDatabase(join(scratch, String(port)), port, console.error));
}

async function startFront(...flags) {
  await front?.end('SIGKILL');
  front = rig.launch(['tango', '--json', '--site', rig.sitePath, ...flags], {
    TANGO_HOST: databases[0].address,
  });
  await front.ready();
  await until(() => py('dish().ping() > 0').catch(() => false));
}

beforeAll(async () => {
  await startDatabase(ports[0]);
  py = await tangoClient(databases[0].address);
  await startFront();
});
afterAll(() => Promise.all([py?.end(), front?.end(), ...databases.map(({ stop }) => stop())]));

const DS = 'dish(family="ds-manager")';
const shows = (code, value) => expect.poll(() => py(code).catch(String)).toEqual(value);
const heard = async (name) =>
  (await py(`[e["value"] for e in events if e["attribute"] == "${name}"]`)) ?? [];

test('a dish whose database is down is served once it is up, and keeps no other waiting', async () => {
  await startDatabase(ports[1]);
  await shows(`dish("SKA002", database="${databases[1].address}").dishMode`, 'STANDBY_LP');
  const ds = `dish("SKA002", "ds-manager", "${databases[1].address}")`;
  await shows(`${ds}.read_attribute("azimuth_status_p_act").value`, -270);
  await expect(py('dish("SKA002").ping()')).rejects.toThrow(/not defined/);
});

describe('the DS manager', () => {
  /** By the server's own count. */
  const monitoredItems = () =>
    OPCUAClient.create({ endpointMustExist: false }).withSessionAsync(
      rig.site.dishes.SKA001.ds.endpoint,
      async (session) => {
        const { value } = await session.read({ nodeId: 'i=2290' });
        return (value.value ?? []).reduce((sum, each) => sum + each.monitoredItemCount, 0);
      },
    );

  test('subscribes at the controller to what is wanted, and again after a restart', async () => {
    const { sim } = rig.named('SKA001');
    expect(await py(`${DS}.read_attribute("errgeneral").value`)).toBe(false);
    expect(await py(`${DS}.DscState`)).toBe('Standby');
    await expect(py(`${DS}.write_attribute("errgeneral", True)`)).rejects.toThrow();
    expect(await monitoredItems()).toBe(0);

    await py(`subscribe(${DS}, "errgeneral", "ARCHIVE_EVENT")`);
    await py(`subscribe(${DS}, "healthstate", "ARCHIVE_EVENT")`);
    await expect.poll(monitoredItems).toBe(1);
    sim.ds.change(({ flags }) => flags.add('errGeneral'));
    await expect.poll(() => heard('errgeneral')).toEqual([false, true]);
    await expect.poll(() => heard('healthstate')).toEqual([0, 2]);

    sim.ds.reachable = false;
    await expect.poll(async () => (await heard('errgeneral')).at(-1)).toBeNull();
    sim.ds.reboot();
    sim.ds.reachable = true;
    sim.ds.change(({ flags }) => flags.clear());
    await expect.poll(async () => (await heard('errgeneral')).at(-1)).toBe(false);
    await expect.poll(monitoredItems).toBe(1);
  });

  test.skipIf(noPublicData)("has what the site's archiver asks for", async () => {
    const archived = readFileSync(publicFile('ds-manager-attributes.txt'), 'utf8')
      .trim()
      .split('\n');
    const served = await py(`[name.lower() for name in ${DS}.get_attribute_list()]`);
    const found = archived.filter((name) => served.includes(name));
    expect(found.length).toBeGreaterThanOrEqual(430);
    await py(`[subscribe(${DS}, name, "ARCHIVE_EVENT") for name in ${JSON.stringify(found)}]`);
    const invalid = `[a.name for a in ${DS}.read_attributes(${JSON.stringify(found)}) if int(a.quality) != 0]`;
    // The clock's events come ten times a second, so some fall within a read of them all.
    await expect
      .poll(async () => (await heard('time_cds_status_taioffset')).length)
      .toBeGreaterThan(5);
    for (let count = 0; count < 5; count++) expect(await py(invalid)).toEqual([]);
    await rig.operating(rig.named('SKA001'));
    await rig.named('SKA001').dish.run('Slew', { azimuth: -260, elevation: 80 });
    await expect
      .poll(async () => Math.round((await heard('azimuth_status_p_act')).at(-1)))
      .toBe(-260);
    expect((await heard('currentpointing')).at(-1)).toHaveLength(7);
    expect(await py(`${DS}.indexerPosition`)).toBe('B2');
  });
});

test('what Dish.LMC does at once is done at once', async () => {
  const fresh = await rig.operating(rig.named('SKA001'));
  const slew = await slowSlew(fresh);
  const model = JSON.stringify(pointingModelFor('SKA001', 'Band_2'));
  for (const call of ['SetKValue(11)', `ApplyPointingModel('${model}')`])
    expect(await py(`dish().${call}`)).toEqual([[0], [expect.stringContaining('completed')]]);
  expect(fresh.sim.mount.motion).toBe('slew');
  await slew.cancel();
  await slew.ended();

  fresh.sim.timing.indexer = 8;
  await py('dish().ConfigureBand1(True)');
  await until(() => fresh.sim.ds.values.indexerMoving);
  await py('dish().write_attribute("trackTableLoadMode", 0)');
  await py(
    `dish().write_attribute("programTrackTable", [${taiNow() + 9}, 0, 50, ${taiNow() + 10}, 0, 51])`,
  );
  await until(() => fresh.sim.ds.values.endIndex === 2);
  expect(fresh.sim.ds.values.indexerMoving).toBe(true);
  await shows('dish().configuredBand', 'B1');
});

describe('the watchdog', () => {
  const isStowed = () => rig.named('SKA001').sim.mount.pins === 'Deployed';
  const unstow = () => rig.named('SKA001').dish.run('SetStandbyFPMode');
  const stowEnded = () => until(async () => !(await rig.named('SKA001').dish.status()).motion);

  test('times from the write, and is held off by heartbeats', async () => {
    await py('dish().write_attribute("watchdogTimeout", 3)');
    for (let beat = 0; beat < 10; beat++) {
      await sleep(500);
      expect((await py('dish().ResetWatchdogTimer()'))[0]).toEqual([0]);
    }
    expect(await py('dish().dishMode')).toBe('OPERATE');
    await py('dish().write_attribute("watchdogTimeout", 0)');
    await py('dish().write_attribute("watchdogTimeout", 3)');
    await until(isStowed);
    await shows('[dish().lastCommandedMode[1], dish().watchdogTimeout]', ['HeartbeatStow', 3]);
  });

  test('arms itself again as the dish leaves STOW, after a restart of the front too', async () => {
    await stowEnded();
    await unstow();
    await until(isStowed);
    await stowEnded();
    await startFront('--release', '10');
    await shows('dish().watchdogTimeout', 3);
    await unstow();
    await until(isStowed);
  });

  test('stays off after a negative value', async () => {
    await stowEnded();
    await py('dish().write_attribute("watchdogTimeout", -1)');
    await startFront('--release', '10');
    await unstow();
    await sleep(6000);
    expect([isStowed(), await py('dish().watchdogTimeout')]).toEqual([false, 0]);
    expect((await py('dish().ResetWatchdogTimer()'))[0]).toEqual([5]);
  });
});

test('release 10 has its own enumerations, and tells progress in Status alone', async () => {
  await shows(
    `${DS}.get_attribute_config("operatingMode").enum_labels[${DS}.read_attribute("operatingMode").value]`,
    'STANDBY',
  );
  expect(await py(`${DS}.read_attribute("operatingMode").value`)).toBe(2);
  for (const name of ['Status', 'longRunningCommandProgress'])
    await py(`subscribe(dish(), "${name}")`);
  await py('dish().SetStandbyLPMode()');
  await expect
    .poll(async () => (await heard('Status')).join('\n'))
    .toMatch(/Awaiting dishmode change[^]*completed/);
  expect((await heard('longRunningCommandProgress')).flat().filter(Boolean)).toEqual([]);
  await py('dish().ConfigureBand2(True)');
  await shows('dish().dishMode', 'OPERATE');
});
