import { isAccepted } from './judge/evidence.js';

const tally = (items, keyOf) =>
  items.reduce(
    (counts, item) => ({ ...counts, [keyOf(item)]: (counts[keyOf(item)] ?? 0) + 1 }),
    {},
  );
const withoutNumbers = (text) => text.replace(/\d[\d.:TZ-]*/g, 'N');

/** Returns the seconds on source, over all dishes. */
export function printSummary(faults, { commands, reports, journal }, violations) {
  const cells = reports.flatMap(({ dishes }) =>
    dishes.flatMap(({ scans }) => scans.filter(Boolean)),
  );
  const seconds = cells.reduce((sum, cell) => sum + cell.onSourceSeconds, 0);
  const failed = commands.filter(({ status }) => status === 'FAILED');
  const points = journal.filter(isAccepted).flatMap(({ args }) => args.TaiOffset ?? []);

  console.log('Faults', faults);
  console.log(
    'Commands',
    tally(commands, ({ command, status }) =>
      command === 'SetStowMode' ? `Stow ${status}` : status,
    ),
  );
  console.log(
    'Failed commands',
    tally(failed, ({ result }) => withoutNumbers(result[1])),
  );
  console.log(
    'Observations',
    tally(reports, ({ status }) => status),
  );
  console.log(
    'Failed observations',
    tally(
      reports.filter(({ status }) => status === 'FAILED'),
      ({ reason }) => withoutNumbers(reason).slice(-90),
    ),
  );
  console.log(
    'Scans of a dish',
    tally(cells, ({ reason = 'whole' }) => withoutNumbers(reason)),
  );
  console.log('Seconds on source', Math.round(seconds));
  console.log('Points loaded', points.length);
  for (const [rule, found] of Object.entries(violations))
    console.log(`${found.length} ${rule}`, ...found.slice(0, 10).map((line) => `\n  ${line}`));
  return seconds;
}
