import { expect, test } from 'vitest';
import { Arbiter } from '../../src/domain/dish/arbiter.js';
import { freshArbiterState } from '../../src/domain/dish/arbiter-state.js';
import { afterReading, FRESH_STANDING, refusalOf } from '../../src/domain/dish/holds.js';
import { requestOf } from '../../src/domain/dish/ticket.js';

test.each([
  [10_000, undefined],
  [10_001, 'stow'],
])('a command that first sees its dish stowed after %i ms is refused by: %s', (waited, by) => {
  const ticket = { id: 'up', command: 'SetStandbyFPMode', submittedAt: 50_000 };
  const seen = afterReading(FRESH_STANDING, { at: 50_000 + waited, stowed: true });
  expect(refusalOf(seen, requestOf(ticket, true))?.by).toBe(by);
});

test('an unstow that is planned again on another worker does not take the old stow for a new one', () => {
  const arbiter = new Arbiter(freshArbiterState(), {});
  const ticket = { id: 'up', command: 'SetStandbyFPMode', submittedAt: 50_000 };
  arbiter.report({ sighting: { at: 1000, stowed: true } });
  arbiter.claim(ticket, 50_000);
  arbiter.report({ id: 'up', sighting: { at: 50_100, stowed: true }, goesAhead: { moves: true } });
  const seen = afterReading(arbiter.claim(ticket, 55_000).standing, { at: 55_000, stowed: true });
  expect(refusalOf(seen, requestOf(ticket, true))).toBeUndefined();
});

test('a person whom the keeper sees takes the dish from a change of band', () => {
  const told = [];
  const arbiter = new Arbiter(freshArbiterState(), {
    interrupt: (id, { by }) => told.push([id, by]),
  });
  arbiter.claim({ id: 'band', command: 'ConfigureBand1', submittedAt: 1000 }, 1000);
  arbiter.keeperFound({ generation: arbiter.state.generation, person: 'HHP' }, 2000);
  expect(told).toEqual([['band', 'local']]);
});

test('a stow of the array holds a dish whose maintenance is about to end', () => {
  const arbiter = new Arbiter(freshArbiterState(), {
    callToClaim() {},
    interrupt() {},
    dismiss() {},
  });
  arbiter.claim({ id: 'crew', command: 'SetMaintenanceMode', submittedAt: 1 }, 1);
  arbiter.release({ id: 'crew', at: 2, onTime: true });
  arbiter.claim({ id: 'back', command: 'SetStowMode', submittedAt: 3 }, 3);
  const slew = { id: 'slew', command: 'Slew', submittedAt: 4 };
  arbiter.claim(slew, 4);
  arbiter.claim({ id: 'all', command: 'SetStowMode', automatic: 'other', submittedAt: 5 }, 5);
  arbiter.release({ id: 'back', at: 6, onTime: false, outcome: { status: 'COMPLETED' } });
  expect(arbiter.claim(slew, 7)).toMatchObject({ refusal: { by: 'stow' } });
});
