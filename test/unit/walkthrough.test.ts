import { expect, test } from 'vitest';
import { errorAgainst } from '../../src/demo/pointing-walkthrough.js';

const line = { start: 1000, points: 6 };

test('the walkthrough measures the error against where its table is at that time', () => {
  expect(errorAgainst(line, [1002.5, 101.25, 53.75 + 1 / 3600])).toBeCloseTo(1, 6);
  expect(errorAgainst(line, [1005, 102.5, 57.5])).toBe(0);
});

test('a dish that waits at the first point, or brakes at the last, has no pointing error', () => {
  expect(errorAgainst(line, [999.98, 100, 50])).toBeUndefined();
  expect(errorAgainst(line, [1005.022, 102.5, 57.5])).toBeUndefined();
});
