import fc from 'fast-check';
import { expect, test } from 'vitest';
import { distance, freeSlots, indexAfter } from '../../src/domain/ring.js';
import {
  afterLoad,
  nextMove,
  NOTHING_FED,
  reachedIndex,
} from '../../src/domain/tracking/feeding.js';
import { freshTally, withLook } from '../../src/domain/tracking/tally.js';
import { TrackBuffer } from '../../src/simulator/track-buffer.js';

const range = (from, to) => Array.from({ length: to - from }, (_, n) => from + n);
const pointsFor = (from, to) => range(from, to).map((time) => [time, 0, 45]);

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
      let [clock, tracking, feed, tally, followed] = [
        -5.5,
        false,
        NOTHING_FED,
        freshTally(0, count - 1),
        0,
      ];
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
          errorArcsec: 0,
          reached: reachedIndex(feed, table),
          loadedUntil: feed.next - 1,
        };
        tally = withLook(tally, feed, look);
        const move = nextMove(count, feed, look);
        if (move.kind === 'finish') break;
        expect(['load', 'reset', 'wait']).toContain(move.kind);
        if (move.kind === 'load') {
          expect(ring.append(pointsFor(move.from, move.to))).toBe(true);
          sent.push(...range(move.from, move.to));
          [feed, tracking] = [afterLoad(feed, move), tracking || move.start];
        } else if (move.kind === 'reset') {
          ring.reset();
          feed = NOTHING_FED;
        } else {
          const until = clock + sleeps.next().value;
          followed += Math.max(0, Math.min(until, feed.next - 1) - Math.max(0, clock));
          tracking = !ring.follow((clock = until), 'Spline').ended;
        }
      }
      expect(sent.every((point, index) => index === 0 || point > sent[index - 1])).toBe(true);
      expect(tally.onSourceSeconds).toBeCloseTo(followed, 6);
      expect(tally.onSourceSeconds + tally.gapSeconds).toBeCloseTo(count - 1, 6);
      if (tally.gaps.length === 0) expect(sent.length).toBe(count);
    }),
    { seed: 11, numRuns: 60 },
  );
});
