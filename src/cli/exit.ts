export const EXIT = { done: 0, failed: 1, badInput: 2, noTemporal: 3 } as const;
export type Exit = (typeof EXIT)[keyof typeof EXIT];

/** By name, so that `--help` need not load the modules that define the errors. */
export function exitFor(error: unknown): Exit {
  const name = error instanceof Error ? error.name : '';
  if (name === 'InputError' || name === 'CommanderError') return EXIT.badInput;
  return name === 'TemporalUnreachable' ? EXIT.noTemporal : EXIT.failed;
}
