/**
 * A checkpoint is plain data from which a workflow can go on. A run is handed one when it continues as
 * new, and finds one in the last run's history after an upgrade, a reset or a termination.
 */

/** Raised by each release that rewrites a workflow or its state. 1 is release 0.1.0, 2 is 0.2.0, and 3 is 0.3.0. */
export const FORMAT = 3;
/** A run that began under this build has this marker, or else the format in its memo. */
export const FORMAT_PATCH = `format-${FORMAT}`;
export const CHECKPOINT_HEADER = 'dishflow-checkpoint';

export interface Checkpoint<State = unknown> {
  format: number;
  /** Left out, the work begins from its request. */
  state?: State;
  /** Signals and results of steps that the state does not show yet, oldest first. */
  unheard?: [name: string, message: unknown][];
  cancelled?: boolean;
}

/** What a history holds in place of a large one. */
export interface StoredCheckpoint {
  stored: string;
}

export const isCurrent = (given: unknown): given is Checkpoint =>
  (Object(given) as Partial<Checkpoint>).format === FORMAT;

/** How a workflow tells its worker that it has met a history which it cannot replay. */
export type UpgradeSinks = Record<'upgrade', Record<'isNeeded', () => void>>;

/** What a run's memo and markers say. Releases 0.1.0 and 0.2.0 left no word of theirs, and give 0. */
export const formatOf = (
  memo: Record<string, unknown> | undefined,
  patches: readonly string[],
): number =>
  Math.max(
    Number(memo?.format) || 0,
    ...patches.map((patch) => Number(/format-(\d+)$/.exec(patch)?.[1] ?? 0)),
  );
