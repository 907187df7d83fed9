/** Records, statuses and events, for people. Times are UTC. */
import { motionRemarks } from '../domain/dish/motion-remarks.js';
import type {
  CommandRecord,
  DishStatus,
  PointingModelDocument,
  TrackRecord,
} from '../client/index.js';
import { unitsOf } from '../domain/command/inputs.js';
import { POINTING_COEFFICIENTS } from '../domain/models/ds.js';
import type { DishEvent } from '../monitor/index.js';
import { paint, plain, table, tinted } from './output.js';

export const clockTime = (iso: string): string => paint('dim', iso.slice(11, 23));
export const degrees = (value: number | undefined): string => value?.toFixed(4) ?? '?';

export function secondsTaken({ submittedAt, endedAt }: CommandRecord): string {
  return endedAt ? `${((Date.parse(endedAt) - Date.parse(submittedAt)) / 1000).toFixed(2)} s` : '';
}

function trackLines({
  points,
  pointsLoaded,
  pointsConsumed,
  leadSeconds,
  onSourceSeconds,
  gaps = [],
  pointingError: error,
}: TrackRecord): string[] {
  if (points === undefined) return [];
  return [
    `  points    ${pointsConsumed ?? 0} consumed and ${pointsLoaded ?? 0} loaded of ${points}, ${leadSeconds ?? 0} s ahead`,
    `  on source ${onSourceSeconds ?? 0} s`,
    ...(error
      ? [
          `  error     ${error.rmsArcsec}″ RMS, ${error.maxArcsec}″ at most, over ${error.samples} samples`,
        ]
      : []),
    ...gaps.map(
      ({ from, seconds, reason }) => `  gap       ${seconds} s from ${from}: ${plain(reason)}`,
    ),
  ];
}

/** The progress is left out where it has just been shown live. */
export function renderRecord(record: CommandRecord, withProgress = true): string {
  const { id, dish, command, status, result, progress, subCommands, caller, retrying } = record;
  return [
    `${paint('bold', plain(command))} on ${plain(dish)}: ${tinted(status)}${record.endedAt ? ` in ${secondsTaken(record)}` : ''}`,
    `  id        ${plain(id)}`,
    ...(caller ? [`  caller    ${plain(caller)}`] : []),
    ...(result ? [`  result    [${result[0]}] ${plain(result[1])}`] : []),
    ...(retrying ? [`  retrying  ${plain(retrying)}`] : []),
    ...trackLines(record),
    ...subCommands.map((sub) => `  ${sub.device.padEnd(10)}${sub.command} ${tinted(sub.status)}`),
    ...(withProgress
      ? progress.map(({ time, message }) => `  ${clockTime(time)}  ${plain(message)}`)
      : []),
  ].join('\n');
}

export function renderRecords(records: CommandRecord[]): string {
  const rows = records.map((record) => [
    record.submittedAt.slice(0, 19),
    record.command,
    record.status,
    secondsTaken(record),
    record.id,
  ]);
  return rows.length > 0
    ? table(['SUBMITTED', 'COMMAND', 'STATUS', 'TOOK', 'ID'], rows)
    : 'No commands yet';
}

export function renderStatuses(statuses: DishStatus[]): string {
  const rows = statuses.map((status) => [
    status.dish,
    status.dishMode,
    status.pointingState,
    status.configuredBand,
    status.powerState,
    status.healthState,
    degrees(status.achievedPointing?.[1]),
    degrees(status.achievedPointing?.[2]),
    status.authority ?? '?',
  ]);
  const remarks = statuses.flatMap(
    ({ dish, alarms, holds, healthReasons, reservedBy, scanID, ...status }) =>
      [
        ...alarms.map((reason) => `ALARM: ${reason}`),
        // The wind's is the same for every dish, and has a line of its own.
        ...holds
          .filter(({ kind }) => kind !== 'wind')
          .map(({ kind, reason, ends }) => `${kind} hold: ${reason}. It ends with ${ends}`),
        ...motionRemarks(status),
        ...healthReasons,
        reservedBy && `reserved by ${reservedBy}`,
        scanID && `scanID ${scanID}`,
      ].flatMap((remark) => (remark ? `${dish}  ${plain(remark)}` : [])),
  );
  const wind = statuses[0]?.wind;
  return [
    table(
      ['DISH', 'MODE', 'POINTING', 'BAND', 'POWER', 'HEALTH', 'AZIMUTH', 'ELEVATION', 'AUTHORITY'],
      rows,
    ),
    ...remarks,
    ...(wind
      ? [
          `Wind ${tinted(wind.state)}: mean ${wind.mean ?? '?'} m/s, gust ${wind.gust ?? '?'} m/s. ${plain(wind.hold ?? wind.problem ?? '')}`,
        ]
      : []),
  ].join('\n');
}

function renderValue(value: unknown): string {
  if (value === null || value === undefined) return 'none';
  if (typeof value !== 'object')
    return tinted(plain(typeof value === 'string' ? value : JSON.stringify(value)));
  if (Array.isArray(value)) return value.map(renderValue).join('; ') || 'none';
  const parts = Object.entries(value).map(([key, inner]: [string, unknown]) =>
    typeof inner === 'object' && inner
      ? `${key} ${Object.values(inner).map(renderValue).join(' ')}`
      : `${key} ${renderValue(inner)}`,
  );
  return parts.join(', ');
}

export function renderEvent(event: DishEvent): string {
  const line = (subject: string, text: string): string =>
    `${clockTime(event.time)}  ${paint('cyan', plain(subject).padEnd(17))} ${text}`;
  switch (event.type) {
    case 'state':
      return line(event.attribute, renderValue(event.value));
    case 'pointing': {
      const [time, azimuth, elevation] = event.achievedPointing;
      return line(
        'achievedPointing',
        `TAI ${time.toFixed(3)}  az ${degrees(azimuth)}  el ${degrees(elevation)}`,
      );
    }
    case 'status':
      return line(event.command, tinted(event.status));
    case 'progress':
      return line(event.command, plain(event.message));
    case 'retrying':
      return line(event.command, paint('yellow', `Retrying: ${plain(event.message)}`));
    case 'result':
      return line(event.command, `result [${event.result[0]}] ${plain(event.result[1])}`);
    case 'notice':
      return line('notice', paint('yellow', plain(event.message)));
  }
}

export function renderPointingModels(models: PointingModelDocument[]): string {
  if (models.length === 0) return 'No pointing model is stored';
  const rows = POINTING_COEFFICIENTS.map((name) => [
    name,
    unitsOf(name),
    ...models.map(({ coefficients }) => String(coefficients[name].value)),
  ]);
  return table(['COEFFICIENT', 'UNITS', ...models.map(({ band }) => band.toUpperCase())], rows);
}
