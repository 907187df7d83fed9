import { feedActivities } from './feeding.js';
import { observingActivities } from './observing.js';
import { stageActivities } from './stages.js';
import { trackActivities } from './tracks.js';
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
    ...stageActivities(dependencies),
    ...trackActivities(dependencies),
    ...feedActivities(dependencies),
    ...observingActivities(dependencies),
    ...inspectionActivities(dependencies),
    ...guardActivities(dependencies),
  };
}

export type Activities = ReturnType<typeof createActivities>;
export type { SliceJob, SliceOutcome, TurnJob } from './sub-commands.js';
export type { TurnTicket } from './turns.js';
export type { FeedJob } from './feeding.js';
export type { StagesProgress } from './stages.js';
export type { ApproachJob, DishJob } from './tracks.js';
