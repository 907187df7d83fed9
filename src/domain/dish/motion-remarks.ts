import type { DishStatus } from './status.js';

/** What a person should know of a dish's motion, in words. */
export function motionRemarks({
  motion,
  safeToApproach,
}: Pick<DishStatus, 'motion' | 'safeToApproach'>): string[] {
  const owner = motion?.owner ? `for ${motion.owner}` : 'with no owner';
  const approach = safeToApproach
    ? 'seen at rest, and safe to approach'
    : 'NOT YET SAFE to approach';
  return [
    ...(typeof safeToApproach === 'boolean' ? [approach] : []),
    ...(motion ? [`may be moving, ${owner}`] : []),
  ];
}
