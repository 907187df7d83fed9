/** Keeps an observation's report: who was on source for how long, and why not. */
import { rounded } from '../common/numbers.js';
import { someOf } from '../common/text.js';
import { entryAbout, type EntryRow, type LogRow } from '../log/rows.js';
import { joinGaps, NOT_YET } from '../pointing/account.js';
import type { TrackResult } from '../track/track-record.js';
import type { Programme } from './programme.js';
import {
  addProgress,
  brief,
  type DishReport,
  type CutShort,
  type ObservationReport,
  type ScanReport,
} from './report.js';
import { Timesheet, type TimesheetState } from './timesheet.js';

/** Past this, a report keeps figures alone, and the flags have the rest. */
const MOST_DETAIL_BYTES = 400_000;
const GAPS_IN_A_CELL = 5;
const MOST_WARNINGS = 20;
export const PAUSED_BY_OPERATOR = 'paused by an operator';
export const SKIPPED_BY_OPERATOR = 'skipped by an operator';

export class Ledger {
  readonly timesheet: Timesheet;
  private readonly rows: Map<string, DishReport>;
  private detailBytes: number;

  constructor(
    readonly report: ObservationReport,
    sheet: TimesheetState = { until: 0, together: [], dishes: {} },
    readonly log: (rows: LogRow[]) => void = () => undefined,
  ) {
    this.timesheet = new Timesheet(sheet, report);
    this.rows = new Map(report.dishes.map((row) => [row.dish, row]));
    this.detailBytes = JSON.stringify(
      report.dishes.flatMap(({ scans }) => scans.filter((cell) => cell?.reason)),
    ).length;
  }

  open({ name, dishes, minDishes, scans, tunings, campaign, caller }: Programme): void {
    const { report } = this;
    Object.assign(report, { name, minDishes, caller, campaign: campaign?.id });
    report.scans = scans.map((scan, index) => ({
      scan: index + 1,
      name: scan.name,
      scanId: scan.scanId ?? `${report.id}/${index + 1}`,
      band: tunings[scan.tuning]?.band ?? '',
      seconds: rounded(scan.course.duration),
      status: 'PENDING',
      ...(scan.correction && { pointingCorrection: { action: scan.correction } }),
    }));
    for (const dish of dishes) this.dish(dish).scans = scans.map(() => null);
  }

  dish(name: string): DishReport {
    const known = this.rows.get(name);
    if (known) return known;
    const { dishes, scans } = this.report;
    const row: DishReport = {
      dish: name,
      status: 'WAITING',
      onSourceSeconds: 0,
      reason: null,
      scans: scans.map(() => null),
    };
    dishes.push(row);
    this.rows.set(name, row);
    return row;
  }

  scan(number: number): ScanReport {
    const scan = this.report.scans[number - 1];
    if (!scan) throw new RangeError(`There is no scan ${number}`);
    return scan;
  }

  get scansLeft(): ScanReport[] {
    return this.report.scans.filter(({ status }) => status !== 'COMPLETED' && status !== 'SKIPPED');
  }

  get nextScan(): ScanReport | undefined {
    return this.scansLeft[0];
  }

  say(message: string): void {
    addProgress(this.report, message);
  }

  /** `key` tells it from the observation's other entries. */
  note(kind: EntryRow['kind'], key: string, text: string, more: Partial<EntryRow> = {}): void {
    const dishes = more.dish ? undefined : [...this.rows.keys()];
    this.log([{ ...entryAbout(this.report, key), kind, text: brief(text), dishes, ...more }]);
  }

  enterTime(until: number): void {
    this.log(this.timesheet.enter(until));
  }

  warn(warning: string): void {
    const warnings = (this.report.warnings ??= []);
    if (warnings.includes(brief(warning)) || warnings.length === MOST_WARNINGS) return;
    warnings.push(brief(warning));
    this.say(`Warning: ${warning}`);
  }

  rehearsed({ warnings, starts }: { warnings: string[]; starts: string[] }): void {
    for (const warning of warnings) this.warn(warning);
    for (const scan of this.report.scans) scan.plannedStart = starts[scan.scan - 1];
  }

  announce(scan: ScanReport, status: ScanReport['status'], detail = ''): void {
    if (scan.status === status) return;
    scan.status = status;
    this.say(`Scan ${scan.scan} (${scan.name}): ${status}${detail}`);
    if (status === 'COMPLETED' || status === 'INTERRUPTED') this.noteScan(scan);
  }

  skip(scan: ScanReport, reason: string): void {
    Object.assign(scan, { status: 'SKIPPED', reason: brief(reason) });
    if (reason !== SKIPPED_BY_OPERATOR) this.say(`Scan ${scan.scan} is skipped: ${reason}`);
    this.noteScan(scan);
  }

  private noteScan({ scan, name, status, start = '', reason }: ScanReport): void {
    const short = this.report.dishes.filter(({ scans }) => scans[scan - 1]?.reason);
    const why =
      reason ?? (short.length > 0 && `${someOf(short.map(({ dish }) => dish))} lost time`);
    const text = `Scan ${scan} (${name}) ${status}${why ? `: ${why}` : ''}`;
    this.note('scan', `scan ${scan} ${status} ${start}`, text);
  }

  drop(dish: string, tries: number, reason: string): void {
    const row = this.dish(dish);
    if (row.reason === brief(reason)) return;
    row.reason = brief(reason);
    this.say(`${dish} is dropped: ${reason}`);
    this.note('outcome', `drop ${dish} ${tries}`, `Dropped: ${reason}`, { dish });
  }

  /** Adds to a dish's account of a scan. */
  enter(
    dish: string,
    { scan }: ScanReport,
    result?: Pick<TrackResult, 'onSourceSeconds' | 'unwatchedSeconds' | 'gaps'>,
    why?: string,
  ): void {
    const row = this.dish(dish);
    const cell = (row.scans[scan - 1] ??= { onSourceSeconds: 0 });
    cell.onSourceSeconds = rounded(cell.onSourceSeconds + (result?.onSourceSeconds ?? 0));
    row.onSourceSeconds = rounded(row.onSourceSeconds + (result?.onSourceSeconds ?? 0));
    if (result?.unwatchedSeconds)
      row.unwatchedSeconds = rounded((row.unwatchedSeconds ?? 0) + result.unwatchedSeconds);
    const reason = why ?? result?.gaps[0]?.reason;
    if (reason === undefined) return;
    // A dish that is being tried again is late because of what went wrong before.
    if (reason !== NOT_YET || row.reason === null) row.reason = brief(reason);
    const gaps = joinGaps([...(cell.gaps ?? []), ...(result?.gaps ?? [])]).slice(0, GAPS_IN_A_CELL);
    const detail = { reason: brief(reason), ...(gaps.length > 0 && { gaps }) };
    this.detailBytes +=
      JSON.stringify(detail).length - (cell.reason ? JSON.stringify(cell).length : 0);
    Object.assign(cell, this.detailBytes > MOST_DETAIL_BYTES ? { reason: '…' } : detail);
  }

  /** For a scan that will be made again from its start. */
  strikeOut({ scan, interruptions }: ScanReport): void {
    const { dishes } = this.report;
    const { start, end } = interruptions?.at(-1) ?? {};
    const seconds = new Map(
      dishes.map(({ dish, scans }) => [dish, scans[scan - 1]?.onSourceSeconds ?? 0]),
    );
    if (start && end)
      this.log(this.timesheet.strikeOut(seconds, Date.parse(start), Date.parse(end)));
    for (const row of dishes) {
      const cell = row.scans[scan - 1];
      row.onSourceSeconds = rounded(row.onSourceSeconds - (cell?.onSourceSeconds ?? 0));
      row.unwatchedSeconds &&= Math.min(row.unwatchedSeconds, row.onSourceSeconds);
      if (cell) cell.onSourceSeconds = 0;
    }
  }

  close(cutShort?: CutShort, at = Date.now()): void {
    const { report } = this;
    for (const scan of report.scans)
      if (scan.status === 'PREPARING' || scan.status === 'TRACKING')
        this.announce(scan, 'INTERRUPTED');
    const missed = report.scans.filter(
      ({ status, reason }) => status === 'SKIPPED' && reason !== SKIPPED_BY_OPERATOR,
    );
    const nothingMade =
      missed.length > 0 && report.dishes.every(({ onSourceSeconds }) => onSourceSeconds === 0);
    const stopped =
      cutShort ??
      (nothingMade ? ({ status: 'FAILED', reason: missed[0]?.reason ?? '' } as const) : undefined);

    const members = report.dishes.filter(
      ({ status }) => status !== 'REMOVED' && status !== 'ABORTED',
    );
    const short = report.dishes.filter(
      ({ status, reason }) => status !== 'REMOVED' && reason !== null,
    );
    for (const row of members) {
      if (row.reason !== null) row.status = row.onSourceSeconds > 0 ? 'DEGRADED' : 'FAILED';
      else if (stopped)
        Object.assign(row, { status: 'ABORTED', reason: 'the observation was cut short' });
      else if (row.status === 'WAITING')
        Object.assign(row, { status: 'ABORTED', reason: 'no scan began after it joined' });
      else row.status = 'COMPLETED';
    }
    const losses = [
      short.length > 0 && `${short.length} of ${report.dishes.length} dishes lost time`,
      missed.length > 0 && `${missed.length} of ${report.scans.length} scans could not be made`,
    ].filter(Boolean);
    report.status = stopped?.status ?? (losses.length > 0 ? 'DEGRADED' : 'COMPLETED');
    report.reason = stopped?.reason ?? (losses.join(', and ') || null);
    report.endedAt = new Date(at).toISOString();
    this.timesheet.endStoppage(undefined, at);
    this.enterTime(at);
    this.say(`${report.status}${report.reason ? `: ${report.reason}` : ''}`);
  }
}
