/** What a sample shows, and runs of samples that show the same. Only the runs reach a workflow. */

/** Each with the reason that a flag gives for it. */
export const FLAG_REASONS = {
  on: '',
  off: 'the dish was off source',
  slewing: 'the dish was on its way to the source',
  'table-end': 'the table ran out',
  stopped: 'the dish stopped',
  restarted: 'the controller restarted',
  'drives-off': 'the drives were off',
  stowed: 'the dish was stowed or stowing',
  locked: 'an interlock had tripped',
  person: 'a person had the dish',
  clock: "the controller's clock had stepped",
  unseen: 'the dish was not seen again, as its controller or a worker did not answer',
} as const;
export type SampleKind = keyof typeof FLAG_REASONS;

/** From the first sample to the last, in TAI. */
export type Run = [from: number, until: number, kind: SampleKind];

/** Samples that are further apart than this leave time that nobody watched. */
export const LONGEST_STEP_SECONDS = 2.5;

/** Adds a run, or a single sample, to those before it. */
export function extend(runs: Run[], [from, until, kind]: Run): void {
  const last = runs.at(-1);
  if (last && until <= last[1]) return;
  if (last?.[2] === kind && from - last[1] <= LONGEST_STEP_SECONDS) last[1] = until;
  else runs.push([from, until, kind]);
}

/** Achieved against desired, over the samples that were on source within a scan. */
export interface ErrorSum {
  samples: number;
  sumOfSquares: number;
  max: number;
}

export const NO_ERRORS: ErrorSum = { samples: 0, sumOfSquares: 0, max: 0 };

export const addErrors = (a: ErrorSum, b: ErrorSum): ErrorSum => ({
  samples: a.samples + b.samples,
  sumOfSquares: a.sumOfSquares + b.sumOfSquares,
  max: Math.max(a.max, b.max),
});

/** What one spell of watching found. */
export interface WatchResult {
  runs: Record<string, Run[]>;
  errors: ErrorSum;
  /** It went on for as long as it was asked to. */
  isWhole?: boolean;
  /** Why the samples could not be stored, if they could not. */
  storeProblem?: string;
}
