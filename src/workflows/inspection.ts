import type { DishStatus } from '../domain/dish-status.js';
import type { Site } from '../domain/site.js';
import { promptly } from './steps.js';

/** The status of some dishes, or of all, read now. It does not queue behind their commands. */
export function ReadStatus(request: unknown): Promise<DishStatus[]> {
  return promptly('Read the devices', 30_000)('readStatus', request);
}

export function DescribeSite(): Promise<Site> {
  return promptly('Read the site file')('describeSite');
}
