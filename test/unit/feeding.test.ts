import fc from 'fast-check';
import { expect, test } from 'vitest';
import { taiFromUnix } from '../../src/domain/common/time.js';
import { distance, freeSlots, indexAfter } from '../../src/domain/track/ring.js';
import {
  afterLoad,
  afterLook,
  nextMove,
  NOTHING_FED,
  reachedIndex,
} from '../../src/domain/track/feeding.js';
import { ringPosition } from '../../src/domain/track/ring-position.js';
import { openAccount, settleUpTo, totalsIn } from '../../src/domain/pointing/account.js';
import { afterLooking, begin, end } from '../../src/domain/pointing/intervals.js';
import { TrackBuffer } from '../../src/simulator/track-buffer.js';

const range = (from, to) => Array.from({ length: to - from }, (_, n) => from + n);
const pointsFor = (from, to) => range(from, to).map((time) => [time, 0, 45]);

/** For a dish that was on source whenever it had points. */
function totalsOf(intervals, until) {
  const account = { ...openAccount(-10), intervals, runs: [[-9, until + 1, 'on']] };
  const { onSourceSeconds, gaps } = totalsIn(
    'A',
    { scan: 1, from: 0, until },
    settleUpTo(account, until + 2),
  );
  const tai = (time) => taiFromUnix(Date.parse(time) / 1000);
  return {
    onSourceSeconds,
    gapSeconds: gaps.reduce((sum, { seconds }) => sum + seconds, 0),
    gaps: gaps.map(({ from, to }) => ({ from: tai(from), to: tai(to) })),
  };
}

test("the ring arithmetic agrees with a controller's own count", () => {
  fc.assert(
    fc.property(
      fc.array(fc.tuple(fc.integer({ min: 1, max: 1000 }), fc.nat(600)), {
        minLength: 40,
        maxLength: 80,
      }),
      (steps) => {
        const ring = new TrackBuffer();
        let [loaded, clock] = [0, 0];
        for (const [count, seconds] of steps) {
          const before = { endIndex: ring.endIndex, currentIndex: ring.currentIndex };
          const landed = ring.append(pointsFor(loaded, loaded + count));
          expect(landed).toBe(count <= freeSlots(before));
          if (landed)
            expect([ring.endIndex, distance(before.endIndex, ring.endIndex)]).toEqual([
              indexAfter(before.endIndex, count),
              count,
            ]);
          loaded += landed ? count : 0;
          ring.follow((clock = Math.min(loaded - 1, clock + seconds)), 'Spline');
        }
      },
    ),
    { seed: 7, numRuns: 30 },
  );
});

test('whatever the outages, no point is sent twice, and every second is on source or in a gap', () => {
  const outage = fc.oneof(
    fc.integer({ min: 1, max: 3000 }),
    fc.integer({ min: 9000, max: 14_000 }),
  );
  fc.assert(
    fc.property(fc.integer({ min: 2, max: 45_000 }), fc.infiniteStream(outage), (count, sleeps) => {
      const ring = new TrackBuffer();
      const sent = [];
      let [clock, tracking, feed, intervals, followed] = [-5.5, false, NOTHING_FED, [], 0];
      for (;;) {
        const table = { endIndex: ring.endIndex, currentIndex: ring.currentIndex };
        const upcoming = Math.min(count, Math.max(0, Math.ceil(clock)));
        const look = {
          clock,
          tracking,
          table,
          upcoming,
          drivesOn: true,
          onSource: tracking,
          upcomingAt: upcoming,
          reached: reachedIndex(feed, table),
          loadedUntil: feed.next - 1,
        };
        intervals = afterLooking(intervals, feed, look);
        const move = nextMove(count, feed, look);
        if (move.kind === 'finish') break;
        expect(['load', 'reset', 'wait']).toContain(move.kind);
        if (move.kind === 'load') {
          expect(ring.append(pointsFor(move.from, move.to))).toBe(true);
          if (move.start) intervals = begin(intervals, look);
          sent.push(...range(move.from, move.to));
          [feed, tracking] = [afterLoad(feed, move), tracking || move.start];
        } else if (move.kind === 'reset') {
          ring.reset();
          feed = NOTHING_FED;
        } else {
          const until = clock + sleeps.next().value;
          followed += Math.max(
            0,
            Math.min(until, feed.next - 1) - Math.max(intervals.at(-1).from, clock),
          );
          tracking = !ring.follow((clock = until), 'Spline').ended;
        }
      }
      const tally = totalsOf(end(intervals, clock, 'over', true), count - 1);
      expect(sent.every((point, index) => index === 0 || point > sent[index - 1])).toBe(true);
      expect(tally.onSourceSeconds).toBeCloseTo(followed, 6);
      expect(tally.onSourceSeconds + tally.gapSeconds).toBeCloseTo(count - 1, 6);
      if (tally.gaps.length === 0) expect(sent.length).toBe(count);
    }),
    { seed: 11, numRuns: 60 },
  );
});

test('whatever a ring drops from either end of a block, no time without its points counts', () => {
  const loss = fc.record({ count: fc.constantFrom(0, 0, 1, 48, 400), head: fc.boolean() });
  fc.assert(
    fc.property(fc.integer({ min: 2, max: 30 }), fc.infiniteStream(loss), (blocks, losses) => {
      const ring = new TrackBuffer();
      const dropped = [];
      let [feed, intervals] = [NOTHING_FED, begin([], { upcomingAt: 0 })];
      const look = (clock) => {
        ring.follow(clock, 'Spline');
        const { currentIndex, endIndex } = ring;
        const reading = { currentIndex, endIndex, upcoming: clock + 1, consuming: true };
        const seen = { ...ringPosition(feed, reading), clock, tracking: true, drivesOn: true };
        expect(seen.table.endIndex).toBe(indexAfter(0, feed.next));
        intervals = afterLooking(intervals, feed, {
          ...seen,
          onSource: true,
          loadedUntil: feed.next - 1,
        });
        feed = afterLook(feed, seen);
      };
      for (let from = 0; from < 1000 * blocks; from += 1000) {
        const { count, head } = losses.next().value;
        const [first, last] = head ? [from + count, from + 1000] : [from, from + 1000 - count];
        ring.append(pointsFor(first, last));
        dropped.push(...range(from, first), ...range(last, from + 1000));
        feed = afterLoad(feed, { from, to: from + 1000 });
        look(from - 1500);
      }
      look(1000 * blocks);
      const tally = totalsOf(intervals, 1000 * blocks - 1);
      const isInAGap = (time) => tally.gaps.some(({ from, to }) => from <= time && time <= to);
      expect(dropped.filter((time) => !isInAGap(time))).toEqual([]);
      expect(tally.gapSeconds).toBeLessThanOrEqual(2 * dropped.length + 2 * blocks);
    }),
    { seed: 5, numRuns: 40 },
  );
});

test('an end index that catches up takes its gap back', () => {
  const feed = afterLoad(NOTHING_FED, { from: 0, to: 2000 });
  const look = (fed, endIndex, clock) => ({
    ...ringPosition(fed, { currentIndex: 1, endIndex, upcoming: 0, consuming: true }),
    clock,
    tracking: true,
    drivesOn: true,
    onSource: true,
    loadedUntil: 1999,
  });
  const short = look(feed, 1952, -5);
  const doubting = afterLooking(begin([], { upcomingAt: 0 }), feed, short);
  const checked = afterLook(feed, short);
  const lost = (endIndex) =>
    totalsOf(afterLooking(doubting, checked, look(checked, endIndex, 1999)), 1999).gapSeconds;
  expect([lost(1952), lost(2000)]).toEqual([97, 0]);
});
