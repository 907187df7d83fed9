import { expect, test } from 'vitest';
import { Ledger } from '../../src/domain/observation/ledger.js';
import { NOT_YET, openAccount, settleUpTo, totalsIn } from '../../src/domain/pointing/account.js';
import { extend } from '../../src/domain/pointing/sights.js';

test('a whole scan has no gap, however close to its ends the samples fall', () => {
  const window = { scan: 1, from: 100, until: 110 };
  const ending = { reason: 'the table ran out', intact: true };
  for (let phase = 0; phase < 100; phase++) {
    const account = openAccount(98);
    account.stints = [{ from: 100, until: 110, onSourceAt: 99, ending }];
    for (let ms = 99_000 + phase; ms < 111_000; ms += 100)
      extend(account.runs, [ms / 1000, ms / 1000, ms <= 110_000 ? 'on' : 'table-end']);
    expect(totalsIn('A', window, settleUpTo(account, 112)), `${phase} ms`).toMatchObject({
      onSourceSeconds: 10,
      flags: [],
    });
  }
});

test('a scan that is rounded to end a millisecond after its table has no gap', () => {
  const stretches = [
    { from: 100, until: 110 },
    { from: 110, until: 111, reason: 'the table ran out' },
  ];
  expect(totalsIn('A', { scan: 1, from: 100, until: 110.001 }, stretches).flags).toEqual([]);
});

test('a dish that is still being tried again keeps the reason for which it was dropped', () => {
  const ledger = new Ledger({ dishes: [], scans: [{ scan: 1 }, { scan: 2 }] });
  ledger.enter('A', ledger.scan(1), undefined, 'DS is silent');
  ledger.enter('A', ledger.scan(2), undefined, NOT_YET);
  expect(ledger.dish('A')).toMatchObject({
    reason: 'DS is silent',
    scans: [{ reason: 'DS is silent' }, { reason: NOT_YET }],
  });
});
