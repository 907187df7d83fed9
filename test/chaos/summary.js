import { isAccepted } from './judge/evidence.js';
import { TABLE } from './operator.js';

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
  for (const { id, status, reason } of reports)
    if (status === 'FAILED') console.log(`  ${id}: ${reason}`);
  console.log(
    'Scans of a dish',
    tally(cells, ({ reason = 'whole' }) => withoutNumbers(reason)),
  );
  const share = seconds / cells.length / ((TABLE.points - 1) * TABLE.spacing);
  console.log('Share of their time on source', share.toFixed(3));
  console.log('Points loaded', points.length);
  for (const [rule, found] of Object.entries(violations))
    console.log(`${found.length} ${rule}`, ...found.slice(0, 10).map((line) => `\n  ${line}`));
  return seconds;
}
