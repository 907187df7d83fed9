/** How far ahead the dishes of an observation agree to start. */
import { TABLE } from '../limits.js';

/** About twice what it takes to load a dish's first points, with Temporal and the worker on two cores. */
const SECONDS_PER_DISH = 0.15;

/** Each dish must have its first points by then, so a large array needs longer. */
export const leadSeconds = ({ lead }: { lead?: number }, dishCount: number): number =>
  lead ?? TABLE.lead + Math.floor(SECONDS_PER_DISH * dishCount);
