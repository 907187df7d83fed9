import { DishflowError } from '../domain/common/errors.js';

/** Before this, task priority is off by default, and a Stow would wait behind every other task. */
const LEAST = [1, 31] as const;

/** Throws for a server that is too old. Temporal Cloud may give no version, and is always recent. */
export function checkServerVersion(version: string): string {
  const [, major, minor] = /^v?(\d+)\.(\d+)/.exec(version) ?? [];
  if (!major) return 'of an unknown version';
  if ((Number(major) - LEAST[0] || Number(minor) - LEAST[1]) >= 0) return `version ${version}`;
  throw new DishflowError(
    `it is version ${version}, and a Stow goes ahead of a backlog only from ${LEAST.join('.')}; upgrade Temporal`,
  );
}
