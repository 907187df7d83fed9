import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { capability } from '../../src/domain/dish/state.js';
import { SPFRX_MODEL } from '../../src/domain/models/receivers.js';
import { siteSchema } from '../../src/domain/site.js';
import { LongRunningCommands } from '../../src/tango/front/long-running.js';
import { ConfigurationId } from '../../src/tango/gateway/configuration.js';
import { placesIn, serversFor } from '../../src/tango/gateway/layout.js';
import { TangoReceiver } from '../../src/tango/gateway/receiver.js';
import { LABELS } from '../../src/tango/vocabulary.js';

const file = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');

test.each([
  [['UNKNOWN', 'STARTUP', 'STANDBY', 'OPERATE'], 3, 'OPERATE'],
  [['UNKNOWN', 'STARTUP', 'STANDBY', 'MAINTENANCE', 'DATA-CAPTURE'], 4, 'OPERATE'],
  [['UNKNOWN', 'STARTUP', 'STANDBY', 'MAINTENANCE'], 3, 'UNKNOWN'],
  [[], 3, undefined],
])('with the labels %j, %i is %s', (labels, operatingmode, member) => {
  const receiver = new TangoReceiver(SPFRX_MODEL, 'SKA001', () => Promise.resolve({}));
  receiver.hear({
    labels: { operatingmode: labels },
    values: { operatingmode },
    readAt: Date.now(),
  });
  expect([receiver.outage, receiver.values.operatingMode]).toEqual([undefined, member]);
  expect(receiver.qualityOf('noiseDiodeMode')).toBe('BadNotSupported');
  receiver.hear({ down: 'gone' });
  expect(receiver.outage).toBe('BadNoCommunication');
});

test("a configuration's id shows only while that configuration is known to be in force", () => {
  const id = new ConfigurationId();
  const inBand2 = { operatingMode: 'OPERATE', configuredBand: 'B2' };
  const after = (state, at) => (id.see(state, at), id.value);
  id.accepted('a', 'B2', inBand2, 0);
  expect(after(inBand2, 1900)).toBe('');
  expect(after({ ...inBand2, operatingMode: 'CONFIGURE' }, 5000)).toBe('');
  expect(after(inBand2, 6000)).toBe('a');
  expect(after({ operatingMode: 'STANDBY' }, 7000)).toBe('');
  expect(after(inBand2, 8000)).toBe('');
  id.accepted('b', 'B2', { operatingMode: 'STANDBY' }, 9000);
  expect(after(inBand2, 9100)).toBe('b');
});

test('devices share a server by their roots, and a clash is named', () => {
  const layoutOf = (portOf, rootOf) => {
    const dish = (n) => ({
      ds: { endpoint: 'opc.tcp://h:1' },
      spf: { endpoint: `opc.tcp://h:${portOf(n)}`, root: rootOf(n), tango: `a/b/${n}` },
    });
    const site = siteSchema.parse({ dishes: { A: dish(0), B: dish(1) } });
    return serversFor(placesIn(site, ['A', 'B'])).length;
  };
  expect(layoutOf(() => 9, String)).toBe(1);
  expect(
    layoutOf(
      (n) => 9 + n,
      () => undefined,
    ),
  ).toBe(2);
  expect(() =>
    layoutOf(
      () => 9,
      () => undefined,
    ),
  ).toThrow(/A's SPF and B's SPF are on port 9/);
});

test('a result is published before the final status, and nothing after it', () => {
  const published = [];
  const commands = new LongRunningCommands((values) => published.push(...Object.entries(values)));
  published.length = 0;
  const at = '2026-01-01T00:00:00.000Z';
  const task = {
    id: '1.5_2_Track',
    submittedAt: at,
    startedAt: at,
    progress: [{ message: 'going' }],
  };
  commands.update({ ...task, status: 'COMPLETED', result: [0, 'done'], endedAt: at });
  commands.update({ ...task, status: 'IN_PROGRESS', result: null });
  expect(
    published
      .filter(([name]) => /Command(Status|Result|Progress)/.test(name))
      .map(([, [, text]]) => text),
  ).toEqual(['IN_PROGRESS', 'going', '[0,"done"]', 'COMPLETED']);
});

test("band 5b's capability is the digitiser's own for 5b", () => {
  const spfrx = { capability: { B1: 'OPERATE', B5b: 'UNAVAILABLE' } };
  expect(capability('B5b', { ds: { operatingMode: 'POINT' }, spfrx }, 'OPERATE')).toBe('UNKNOWN');
});

test('the stand-in enumerations are ours', () => {
  const members = [
    ...file('python/stand_in/ska_mid_dish_manager/models/dish_enums.py').matchAll(/(\w+) = (\d)/g),
  ];
  expect(members.map(([, name, number]) => [name, Number(number)])).toEqual(
    [LABELS.PointingState, LABELS.LoadMode].flatMap((labels) => labels.map((name, n) => [name, n])),
  );
});

test.each(['SPF', 'SPFRx'])('any stack may write the writable nodes of %s', (device) => {
  const writable = file(`nodesets/${device}.NodeSet2.xml`).match(
    /<UAVariable[^>]* AccessLevel="3"[^>]*>/g,
  );
  expect(writable.length).toBeGreaterThan(8);
  expect(writable.filter((node) => !node.includes('UserAccessLevel="3"'))).toEqual([]);
});
