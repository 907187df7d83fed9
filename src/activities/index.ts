import { executionActivities } from './command/execution.js';
import { planningActivities } from './command/planning.js';
import { checkpointActivities } from './common/checkpoints.js';
import type { Dependencies } from './common/dependencies.js';
import { inspectionActivities } from './dish/inspection.js';
import { turnActivities } from './dish/turns.js';
import { arrayStowActivities } from './guards/array-stow.js';
import { guardActivities } from './guards/guards.js';
import { upgradeActivities } from './guards/upgrade.js';
import { keeperActivities } from './keeper/keeping.js';
import { batchActivities } from './observation/batch.js';
import { legActivities } from './observation/legs.js';
import { messageActivities } from './observation/messages.js';
import { observingActivities } from './observation/observing.js';
import { takingActivities } from './observation/taking.js';
import { watchingActivities } from './pointing/watching.js';
import { trackActivities } from './track/approach.js';
import { feedActivities } from './track/feeding.js';

export const createActivities = (dependencies: Dependencies) => ({
  ...turnActivities(dependencies),
  ...checkpointActivities(dependencies),
  ...upgradeActivities(dependencies),
  ...planningActivities(dependencies),
  ...executionActivities(dependencies),
  ...trackActivities(dependencies),
  ...feedActivities(dependencies),
  ...observingActivities(dependencies),
  ...legActivities(dependencies),
  ...takingActivities(dependencies),
  ...batchActivities(dependencies),
  ...messageActivities(dependencies),
  ...watchingActivities(dependencies),
  ...inspectionActivities(dependencies),
  ...keeperActivities(dependencies),
  ...guardActivities(dependencies),
  ...arrayStowActivities(dependencies),
});

export type Activities = ReturnType<typeof createActivities>;
export type { Cursor } from '../devices/procedure/step.js';
export type { StructureKnowledge } from '../devices/sub-command.js';
export type { PlanProgress, PlanSlice } from './command/execution.js';
export type { Planned, PlanningJob } from './dish/holds.js';
export type { TurnJob } from './dish/sessions.js';
export type { Admission, RestJob } from './dish/turns.js';
export type { LegJob } from './observation/legs.js';
export type { ScheduledRun } from './observation/scheduled.js';
export type { WatchedDish } from './pointing/dish-sampler.js';
export type { ApproachJob, DishJob } from './track/approach.js';
export type { FeedJob, Loaded } from './track/feeding.js';
