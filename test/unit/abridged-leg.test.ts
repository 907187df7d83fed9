import fc from 'fast-check';
import { expect, test } from 'vitest';
import { abridged, unabridged } from '../../src/domain/observation/abridged-leg.js';

const sent = (value) => JSON.parse(JSON.stringify(value));
const { fields } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(0, 1, 'a', null, undefined, [], [1]),
    tie('fields'),
  ),
  fields: fc.dictionary(fc.constantFrom('path', 'course', 'start'), tie('value')),
}));

test('a leg comes whole through being abridged, whichever fields its scans have', () => {
  const comesWhole = (scans) => {
    const leg = { start: 1, end: 2, scans };
    expect(unabridged(sent(abridged(leg)))).toEqual(sent(leg));
  };
  fc.assert(fc.property(fc.array(fields, { minLength: 1 }), comesWhole), {
    seed: 1,
    numRuns: 2000,
  });
});

test('what its scans share is given once', () => {
  const scans = [1, 2, 3].map((scan) => ({
    scan,
    path: { start: scan, course: { target: 'Sgr' } },
  }));
  expect(JSON.stringify(abridged({ scans })).match(/Sgr/g)).toHaveLength(1);
});
