import { feedActivities } from './track/feeding.js';
import { observingActivities } from './observation/observing.js';
import { stageActivities } from './command/execution.js';
import { trackActivities } from './track/approach.js';
import type { Dependencies } from './common/dependencies.js';
import { guardActivities } from './guards/guards.js';
import { inspectionActivities } from './dish/inspection.js';
import { planningActivities } from './command/planning.js';
import { subCommandActivities } from './command/sub-commands.js';
import { turnActivities } from './dish/turns.js';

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
export type { SliceJob, SliceOutcome, TurnJob } from './command/sub-commands.js';
export type { TurnTicket } from './dish/turns.js';
export type { FeedJob } from './track/feeding.js';
export type { StagesProgress } from './command/execution.js';
export type { ApproachJob, DishJob } from './track/approach.js';
