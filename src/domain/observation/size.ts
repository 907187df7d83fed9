/** Keeps an observation within Temporal's 2 MB, which its plan and its report must share. */
import { jsonBytes } from '../common/text.js';
import type { Programme } from './programme.js';
import { brief, type ObservationReport } from './report.js';

export const MOST_BYTES = 1_950_000;
export const TOO_LARGE = `its plan and its report could together be over ${MOST_BYTES / 1000} kB; split it, in a campaign`;

/** The most that a report needs for its figures alone, and a workflow for its own state. */
const BYTES = { cell: 45, dish: 1100, scan: 1200, correction: 300, rest: 75_000 };

export function leastBytes(
  programme: Pick<Programme, 'scans'> & Partial<Pick<Programme, 'tunings' | 'dishes'>>,
  dishCount = programme.dishes?.length ?? 0,
): number {
  const { scans, tunings } = programme;
  const names = jsonBytes(scans.map(({ name, scanId, reference }) => [name, scanId, reference]));
  return (
    jsonBytes([scans, tunings]) +
    2 * names +
    BYTES.correction * scans.filter(({ correction }) => correction).length +
    BYTES.rest +
    BYTES.scan * scans.length +
    dishCount * (BYTES.dish + BYTES.cell * scans.length)
  );
}

export const shortened = (reason: string): string => brief(reason, 60);

/** Drops the least useful detail first. The flags still have all of it. */
export function fit(report: ObservationReport, bytes: number): void {
  const cells = report.dishes.flatMap(({ scans }) => scans.filter((cell) => cell !== null));
  const cuts = [
    () => cells.forEach((cell) => delete cell.gaps),
    () => report.scans.forEach((scan) => delete scan.interruptions),
    () => cells.forEach((cell) => (cell.reason &&= '…')),
    () =>
      [...report.dishes, ...report.scans].forEach((row) => (row.reason &&= shortened(row.reason))),
  ];
  for (const cut of cuts) {
    if (jsonBytes(report) <= bytes) return;
    cut();
  }
}
