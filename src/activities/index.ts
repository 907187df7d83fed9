import type { Dependencies } from './dependencies.js';
import { guardActivities } from './guards.js';
import { inspectionActivities } from './inspection.js';
import { planningActivities } from './planning.js';
import { subCommandActivities } from './sub-commands.js';
import { turnActivities } from './turns.js';

export function createActivities(dependencies: Dependencies) {
  return {
    ...turnActivities(dependencies),
    ...planningActivities(dependencies),
    ...subCommandActivities(dependencies),
    ...inspectionActivities(dependencies),
    ...guardActivities(dependencies),
  };
}

export type Activities = ReturnType<typeof createActivities>;
export type { SliceJob, SliceOutcome, TurnJob } from './sub-commands.js';
export type { TurnTicket } from './turns.js';
