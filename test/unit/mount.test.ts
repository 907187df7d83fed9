import fc from 'fast-check';
import { expect, test } from 'vitest';
import { pointingErrorArcsec } from '../../src/domain/limits.js';
import { habitsOf } from '../../src/simulator/habits.js';
import { Mount } from '../../src/simulator/mount.js';
import { QUICK_TIMING, REAL_TIMING, timingOf } from '../../src/simulator/timing.js';

const FULL_SPEED = { azimuth: 1, elevation: 1 };

test('a slew keeps within the rate and the acceleration, and arrives without overshoot', () => {
  const place = fc.record({
    azimuth: fc.double({ min: -269, max: 270, noNaN: true }),
    elevation: fc.double({ min: 15, max: 90, noNaN: true }),
  });
  fc.assert(
    fc.property(place, fc.constantFrom(REAL_TIMING, QUICK_TIMING), (target, timing) => {
      const mount = new Mount(timing);
      mount.slew(target, FULL_SPEED);
      const peak = { rate: 0, acceleration: 0, azimuth: -Infinity };
      for (let [time, rate] = [0, 0]; mount.motion.kind !== 'rest';) {
        const before = mount.position.azimuth;
        time = mount.move(time, Infinity);
        const now = (mount.position.azimuth - before) / 0.05;
        peak.rate = Math.max(peak.rate, now);
        peak.acceleration = Math.max(peak.acceleration, Math.abs(now - rate) / 0.05);
        peak.azimuth = Math.max(peak.azimuth, mount.position.azimuth);
        rate = now;
        if (time > 200) throw new Error('It never arrives');
      }
      expect(mount.position).toEqual(target);
      expect(peak.rate).toBeLessThan(timing.azimuthRate + 1e-6);
      expect(peak.acceleration).toBeLessThan(timing.azimuthAcceleration * 1.2);
      expect(peak.azimuth).toBeLessThan(target.azimuth + 1e-3);
    }),
    { seed: 3, numRuns: 40 },
  );
});

test('a dish at full speed needs 4.5° to stop', () => {
  const mount = new Mount(REAL_TIMING);
  mount.slew({ azimuth: 200, elevation: 90 }, FULL_SPEED);
  let time = 0;
  while (time < 10) time = mount.move(time, 10);
  const { azimuth } = mount.position;
  mount.brake();
  while (mount.motion.kind !== 'rest') time = mount.move(time, Infinity);
  expect(mount.position.azimuth - azimuth).toBeCloseTo(4.5, 0);
});

test("the servo's noise is of the size stated", () => {
  const mount = new Mount(REAL_TIMING);
  mount.rest({ azimuth: 0, elevation: 0 });
  const squares = Array.from(
    { length: 5000 },
    (_, n) => pointingErrorArcsec(mount.positionUnderServo(n / 37), mount.position) ** 2,
  );
  const perAxis = Math.sqrt(squares.reduce((a, b) => a + b) / squares.length / 2);
  expect(perAxis).toBeCloseTo(REAL_TIMING.servoNoise, 1);
});

test('the plc profile has a 10 s horn, and at quick timing nothing takes no time', () => {
  const plc = habitsOf({ profile: 'plc' });
  expect([timingOf({}, plc).horn, timingOf({ quick: true }, plc).horn]).toEqual([10, 1]);
  expect(Object.values(QUICK_TIMING).every((value) => value > 0 && value < Infinity)).toBe(true);
});

test('habits are switched on and off by name, and a misspelt one is refused', () => {
  const habits = habitsOf({ profile: 'plc', habits: ['paged-browse'], without: ['late-horn'] });
  expect(['paged-browse', 'slow-unstow', 'late-horn'].map((habit) => habits.has(habit))).toEqual([
    true,
    true,
    false,
  ]);
  expect(() => habitsOf({ habits: ['late-hron'] })).toThrow(/did you mean "late-horn"/);
});
