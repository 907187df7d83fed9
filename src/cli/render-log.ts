/** The log, alarms, and where the time went, for people. Times are UTC. */
import { formatDuration } from '../domain/common/durations.js';
import type { Alarm } from '../domain/dish/alarms.js';
import { whoOf, type LogEntry } from '../domain/log/rows.js';
import { CAUSE_NAMES, CAUSES, type TimeByCause } from '../domain/time/spans.js';
import type { TimeReport } from '../domain/time/time-report.js';
import { paint, plain, table } from './output.js';

const toSecond = (iso: string): string => iso.slice(0, 19).replace('T', ' ');

export function renderEntry(entry: LogEntry): string {
  const { time, kind, dish, run, text } = entry;
  const who = whoOf(entry);
  const word = kind.padEnd(7);
  return [
    paint('dim', toSecond(time)),
    kind === 'alarm' || kind === 'missing' ? paint('red', word) : word,
    plain(dish ?? '').padEnd(6),
    plain(`${who && `${who}: `}${text}`) + (run ? paint('dim', `  [${plain(run)}]`) : ''),
  ].join('  ');
}

/** Such as "on source 9m 30s, slew 12s". */
export const renderTime = (time: TimeByCause): string =>
  CAUSES.flatMap((cause) =>
    time[cause] > 0 ? `${CAUSE_NAMES[cause]} ${formatDuration(time[cause])}` : [],
  ).join(', ');

export function renderTimeReport(report: TimeReport): string {
  const { from, until, seconds, dishes, time, idleSeconds } = report;
  const row = (name: string, own: TimeByCause): string[] => [
    name,
    ...CAUSES.map((cause) => (own[cause] > 0 ? formatDuration(own[cause]) : '-')),
  ];
  const shares = CAUSES.map((cause) => `${((100 * time[cause]) / (seconds || 1)).toFixed(1)}%`);
  return [
    `From ${toSecond(from)} to ${toSecond(until)} UTC, which is ${formatDuration(seconds)}`,
    table(
      ['DISH', ...CAUSES.map((cause) => CAUSE_NAMES[cause].toUpperCase())],
      [...dishes.map((own) => row(own.dish, own.time)), row('Mean', time), ['Share', ...shares]],
    ),
    `For ${formatDuration(idleSeconds)} of that waiting, no track or observation wanted the dishes.`,
  ].join('\n');
}

export const renderAlarms = (alarms: Alarm[]): string =>
  alarms.length === 0
    ? 'No alarms'
    : table(
        ['ID', 'SINCE', 'ACKNOWLEDGED', 'ALARM'],
        alarms.map(({ id, since, acknowledged, text }) => [
          id,
          toSecond(since),
          acknowledged ? `by ${acknowledged.who ?? '?'}` : 'no',
          text,
        ]),
      );
