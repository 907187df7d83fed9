/** Dry runs and reports, for people. Times are UTC. */
import type { CampaignReport, DryRun, ObservationReport, Report } from '../client/index.js';
import { formatDuration } from '../domain/common/durations.js';
import { someOf } from '../domain/common/text.js';
import { describeStops } from '../domain/track/path.js';
import { describeOffsets } from '../domain/track/track-record.js';
import { paint, plain, table, tinted } from './output.js';
import { renderTime } from './render-log.js';

const MOST_SCAN_COLUMNS = 12;
const time = (iso = ''): string => iso.slice(0, 19).replace('T', ' ');
const span = (from: number, to: number): string => `${from.toFixed(1)}° to ${to.toFixed(1)}°`;

export function renderDryRun({
  observations,
  problems,
  warnings,
  leftToOthers,
  couldStartAt,
}: DryRun): string {
  const timelines = observations.flatMap(
    ({ name, dishes, start, end, scans, displacedBy, onSourceShare }) => [
      `${paint('bold', plain(name))} on ${dishes === 'all' ? 'all dishes' : someOf(dishes)}, ${time(start)} to ${time(end)} UTC${displacedBy ? `, when ${plain(displacedBy)} displaces it` : ''}`,
      scans.length === 0
        ? 'No scan is finished by then.'
        : table(
            [
              'SCAN',
              'TARGET',
              'BAND',
              'SET-UP',
              'SLEW',
              'START',
              'END',
              'ELEVATION',
              'AZIMUTH',
              'WRAP',
            ],
            scans.map((scan) => [
              String(scan.scan),
              scan.name,
              scan.band,
              formatDuration(scan.setUpSeconds),
              formatDuration(scan.slewSeconds),
              time(scan.start).slice(11),
              time(scan.end).slice(11),
              span(scan.elevation.least, scan.elevation.most),
              span(scan.azimuth.first, scan.azimuth.last),
              String(scan.wrap),
            ]),
          ),
      ...scans.flatMap(({ scan, pattern, scanningDishes, detour, pointingCorrection }) => [
        ...(detour
          ? [
              `The move to scan ${scan} keeps its distance by a detour through ${describeStops(detour)}.`,
            ]
          : []),
        ...(pointingCorrection === 'update'
          ? [`Scan ${scan} takes a pointing solution, and any wait for that is not counted here.`]
          : []),
        ...(pattern ? [`Scan ${scan} is ${pattern}.`] : []),
        ...(scanningDishes
          ? [`In scan ${scan}, all but ${someOf(scanningDishes)} stay on the target.`]
          : []),
      ]),
      `${Math.round(100 * onSourceShare)}% of that time is on source.`,
      '',
    ],
  );
  return [
    ...timelines,
    ...leftToOthers.map((part) => `Left to others: ${plain(part)}`),
    ...warnings.map((warning) => `${paint('yellow', 'Warning')}: ${plain(warning)}`),
    ...problems.map((problem) => `${paint('red', 'Problem')}: ${plain(problem)}`),
    ...(couldStartAt
      ? [`The sky allows it from ${couldStartAt.slice(0, 19)}Z; give that as --start.`]
      : []),
    ...(problems.length === 0 ? ['No problems.'] : []),
  ].join('\n');
}

function renderObservation({
  scans,
  dishes,
  warnings = [],
  stoppages = [],
}: ObservationReport): string[] {
  const shown = scans.length <= MOST_SCAN_COLUMNS ? scans : [];
  const gaps = dishes.flatMap(({ dish, scans: cells }) =>
    cells.flatMap(
      (cell, index) =>
        cell?.gaps?.map(
          ({ from, seconds, reason }) =>
            `${dish} scan ${index + 1}: gap of ${formatDuration(seconds)} from ${time(from)}: ${plain(reason)}`,
        ) ?? [],
    ),
  );
  return [
    table(
      ['SCAN', 'TARGET', 'BAND', 'SECONDS', 'START', 'STATUS', 'REASON'],
      scans.map(({ scan, name, band, seconds, start, status, reason = '' }) => [
        String(scan),
        name,
        band,
        String(seconds),
        time(start),
        status,
        reason,
      ]),
    ),
    '',
    table(
      ['DISH', 'STATUS', 'ON SOURCE', ...shown.map(({ scan }) => `SCAN ${scan}`), 'REASON'],
      dishes.map(({ dish, status, onSourceSeconds, scans: cells, reason }) => [
        dish,
        status,
        `${onSourceSeconds.toFixed(1)} s`,
        ...shown.map((_scan, index) => cells[index]?.onSourceSeconds.toFixed(1) ?? '-'),
        reason ?? '',
      ]),
    ),
    ...stoppages.map(({ from, until, reason }) => {
      const length = until
        ? ` for ${formatDuration((Date.parse(until) - Date.parse(from)) / 1000)} from`
        : ' since';
      return `Stopped${length} ${time(from)}: ${plain(reason)}`;
    }),
    ...gaps,
    ...dishes.flatMap(({ dish, unwatchedSeconds, staticOffsets }) => [
      ...(unwatchedSeconds
        ? [`${dish}: ${formatDuration(unwatchedSeconds)} of its time on source was not watched`]
        : []),
      ...(staticOffsets ? [`${dish} had ${describeOffsets(staticOffsets)}`] : []),
    ]),
    ...warnings.map((warning) => `${paint('yellow', 'Warning')}: ${plain(warning)}`),
  ];
}

function renderCampaign({ observations }: CampaignReport): string[] {
  const rows = observations.map(({ name, status, priority, urgent, runs, reason }) => [
    name,
    status,
    urgent ? 'urgent' : String(priority),
    time(runs[0]?.start),
    time(runs.at(-1)?.end),
    runs.at(-1)?.id ?? '',
    reason ?? '',
  ]);
  return [table(['OBSERVATION', 'STATUS', 'PRIORITY', 'START', 'END', 'LAST RUN', 'REASON'], rows)];
}

export function renderReport(report: Report): string {
  const { name, id, status, reason } = report;
  const heading = `${paint('bold', plain(name))} (${plain(id)}): ${tinted(status)}${reason ? `, ${plain(reason)}` : ''}`;
  return [
    heading,
    ...(report.kind === 'observation' ? renderObservation(report) : renderCampaign(report)),
    ...(report.time ? [`Time, as the mean over its dishes: ${renderTime(report.time)}`] : []),
  ].join('\n');
}

/** Such as "Scan 2/5: 18 TRACKING, 2 DROPPED". */
export function liveSummary(report: Report): string {
  const counts = new Map<string, number>();
  for (const { status } of report.kind === 'observation' ? report.dishes : report.observations)
    counts.set(status, (counts.get(status) ?? 0) + 1);
  const scan =
    report.kind === 'observation' &&
    report.scans.find(({ status }) => status === 'PREPARING' || status === 'TRACKING');
  return `${scan ? `Scan ${scan.scan}/${report.scans.length}` : report.status}: ${[...counts].map(([status, count]) => `${count} ${status}`).join(', ')}`;
}
