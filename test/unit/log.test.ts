import { appendFileSync, mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Log, PointingRecord, taiFromUnix } from '../../src/client/index.js';
import { timeRows } from '../../src/domain/time/rows.js';
import { CAUSES, HOUR_MS, painted } from '../../src/domain/time/spans.js';
import { Backlog } from '../../src/store/backlog.js';
import { LogWriter } from '../../src/store/log-writer.js';
import { accountFiles, samplesFile } from '../../src/store/pointing-store.js';
import { pruneLog } from '../../src/store/pruning.js';
import { TableStore } from '../../src/store/table-store.js';
import { entriesOf } from '../support/log.js';
import { scratch } from '../support/processes.js';

const ZERO = Date.UTC(2026, 0, 1);
const at = (hours) => ZERO + hours * HOUR_MS;
const iso = (hours) => new Date(at(hours)).toISOString();
const note = (id, hours, more) => ({ id, at: at(hours), kind: 'note', text: id, ...more });
const hold = (cause, of, hours, begins) =>
  note(`${cause} ${hours}`, hours, {
    kind: 'hold',
    dish: cause === 'wind' ? undefined : of,
    hold: { cause, of, begins },
  });

function freshLog(mostBytes) {
  const store = new TableStore(mkdtempSync(join(scratch, 'log-')));
  const own = { store, isDown: false, log: Log.open(store.place) };
  const write = (...file) =>
    own.isDown ? Promise.reject(new Error('down')) : store.backend.write(...file);
  const backlog = new Backlog({ ...store.backend, write }, undefined, mostBytes);
  const writer = new LogWriter(backlog);
  return Object.assign(own, {
    backlog,
    write: (...rows) => (writer.post(...rows), writer.flush()),
    texts: async (query) =>
      (await entriesOf({ dishflow: own }, { from: iso(-99), ...query })).map(({ text }) => text),
  });
}

test('painting gives each moment the cause of the span above it, and covers the same time', () => {
  const span = fc
    .tuple(fc.nat(40), fc.nat(12), fc.constantFrom(...CAUSES))
    .map(([from, length, cause]) => [from, from + length, cause]);
  const causeAt = (spans, time) => spans.find(([from, until]) => from <= time && time < until)?.[2];
  const property = fc.property(
    fc.array(fc.array(span, { maxLength: 4 }), { maxLength: 4 }),
    (layers) => {
      const result = layers.reduce((below, above) => painted(below, above), [[5, 35, 'waiting']]);
      expect(
        result
          .flatMap(([from, until]) => [from, until])
          .slice(1, -1)
          .filter((_, n) => n % 2 === 0),
      ).toEqual(result.slice(1).map(([from]) => from));
      for (let time = 0; time < 50; time++) {
        const tops = layers.map((layer) =>
          causeAt(
            layer.toSorted((a, b) => a[0] - b[0]),
            time,
          ),
        );
        expect(causeAt(result, time)).toBe(
          time < 5 || time >= 35 ? undefined : (tops.findLast(Boolean) ?? 'waiting'),
        );
      }
    },
  );
  fc.assert(property, { seed: 1 });
});

test('an entry that is written again is read once, by whichever worker and on either side of an hour', async () => {
  const { store, write, texts } = freshLog();
  await write(note('a', 0.5), note('b', 0.999), note('d', 26));
  await write(note('a', 0.5));
  await new LogWriter(new Backlog(store.backend)).write(
    note('a', 0.6),
    note('b', 1.001),
    note('c', 1.5),
  );
  expect(await texts()).toEqual(['a', 'b', 'c', 'd']);
  expect(await texts({ newestFirst: true })).toEqual(['d', 'c', 'b', 'a']);
  expect(await texts({ from: iso(1.2), until: iso(2) })).toEqual(['c']);
});

test("a dish's log has what concerns it, and a run's has that of its parts", async () => {
  const { write, texts } = freshLog();
  await write(
    note('own', 1, { dish: 'SKA001', run: 'night.a' }),
    note('other', 2, { dish: 'SKA002', run: 'nightly' }),
    note('shared', 3, { dishes: ['SKA001', 'SKA002'], run: 'night' }),
    note('elsewhere', 4, { dishes: ['SKA002'] }),
    note('all', 5),
  );
  expect(await texts({ dish: 'ska001' })).toEqual(['own', 'shared', 'all']);
  expect(await texts({ run: 'night', from: undefined })).toEqual(['own', 'shared']);
});

test('what the store did not take is written later, and what there was no room for is marked as missing', async () => {
  const own = freshLog(500);
  own.isDown = true;
  expect(await own.write(note('lost', 1, { text: 'x'.repeat(400) }))).toEqual({
    isSafe: false,
    problem: 'down',
  });
  await own.write(note('kept', 2));
  own.isDown = false;
  await own.write();
  await own.backlog.flush();
  expect(await own.texts()).toEqual([
    expect.stringContaining(`from ${iso(1)} to ${iso(1)} are missing`),
    'kept',
  ]);
  expect((await own.log.report({ from: iso(0), until: iso(3) })).warnings).toHaveLength(1);
});

test('a damaged file is named, and the rest is read', async () => {
  const { store, write, texts } = freshLog();
  await write(note('a', 1));
  const [{ name }] = await store.backend.list('log/');
  appendFileSync(join(store.place, name), '{"id": "b", "at');
  expect(await texts()).toEqual(['a', expect.stringContaining(name)]);
});

test('a report gives every second one cause, and a hold that began before it counts, pruned or not', async () => {
  const { store, write, log, texts } = freshLog();
  const spans = [
    [at(1), at(1.5), 'setUp'],
    [at(1.5), at(3), 'onSource'],
    [at(3), at(4), 'fault'],
    [at(4), at(4.5), 'waiting'],
  ];
  await write(
    note('old', -50),
    hold('person', 'SKA001', -60, true),
    hold('person', 'SKA001', -59, false),
    hold('maintenance', 'SKA002', -50, true),
    hold('maintenance', 'SKA002', 6, false),
    hold('wind', 'dishflow', 5, true),
    hold('wind', 'dishflow', 7, false),
    ...timeRows('run', [
      ['SKA001', spans],
      ['SKA002', [[at(1), at(4.5), 'fault']]],
    ]),
  );
  const hours = async () =>
    (await log.report({ from: iso(0), until: iso(10) })).dishes.map(({ time, idleSeconds }) =>
      Object.fromEntries(
        Object.entries({ ...time, idleSeconds }).flatMap(([cause, seconds]) =>
          seconds > 0 ? [[cause, seconds / 3600]] : [],
        ),
      ),
    );
  const expected = [
    { setUp: 0.5, onSource: 1.5, fault: 1, wind: 2, waiting: 5, idleSeconds: 4.5 },
    { maintenance: 6, wind: 1, waiting: 3, idleSeconds: 3 },
  ];
  expect(await hours()).toEqual(expected);
  expect(
    (await log.night({ from: iso(0), until: iso(10) })).steps.SKA002.replace(/(.)\1*/g, '$1'),
  ).toBe('753');
  expect(
    (await texts({ from: iso(0), dish: 'SKA002' })).filter((text) => text.includes('alarm')),
  ).toHaveLength(2);

  expect(await pruneLog(store, at(-1), false)).toBeGreaterThan(0);
  expect(await hours()).toEqual(expected);
  expect(await texts({ until: iso(0) })).toEqual([
    'maintenance -50',
    expect.stringContaining('pruned'),
  ]);
  expect((await log.report({ from: iso(-5), until: iso(0) })).warnings).toEqual([
    expect.stringContaining('pruned'),
  ]);
  await expect(async () => log.report({ from: '2020-01-01' })).rejects.toThrow('366 days at most');
});

test("a hole is named at a leg's start, middle or end, for any task queue, and not between legs", async () => {
  const { store, backlog } = freshLog();
  const [key, start] = [{ id: 'run', runId: 'first' }, taiFromUnix(ZERO / 1000)];
  const staticOffsets = { crossElevation: 0, elevation: 0 };
  const chunk = (queue, ...times) =>
    samplesFile(key, queue, {
      windows: [],
      dishes: [
        { dish: queue, samples: times.map((time) => ({ tai: start + time, staticOffsets })) },
      ],
    });
  const legs = [
    [start, start + 40],
    [start + 100, start + 120],
  ];
  const files = [
    ...[chunk('east', 5, 10), chunk('east', 11, 20), chunk('east', 30, 41), chunk('east', 99, 121)],
    ...[chunk('west', -1, 41), chunk('west', 99, 110)],
    ...accountFiles(key, [], legs, true),
  ];
  for (const file of files) await backlog.write(file);
  const { holes, caveat } = await PointingRecord.fromStore('run', store.place);
  const seconds = (time) => (Date.parse(time) - ZERO) / 1000;
  expect(holes.map(({ from, until }) => [seconds(from), seconds(until)])).toEqual([
    [0, 5],
    [20, 30],
    [110, 120],
  ]);
  expect(caveat).toMatch(/^it has no samples from/);
});

test('a writer that has met a slow store, and then only a repeat, still writes', async () => {
  const { store, texts } = freshLog();
  const write = (...file) => sleep(300).then(() => store.backend.write(...file));
  const writer = new LogWriter(new Backlog({ ...store.backend, write }));
  await writer.write(note('a', 1));
  await writer.write(note('a', 1));
  await sleep(1100);
  await writer.write(note('b', 2));
  await expect.poll(texts, { timeout: 10_000 }).toEqual(['a', 'b']);
});
