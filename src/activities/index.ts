import { executionActivities } from './command/execution.js';
import { planningActivities } from './command/planning.js';
import type { Dependencies } from './common/dependencies.js';
import { inspectionActivities } from './dish/inspection.js';
import { turnActivities } from './dish/turns.js';
import { arrayStowActivities } from './guards/array-stow.js';
import { guardActivities } from './guards/guards.js';
import { observingActivities } from './observation/observing.js';
import { underOldNames } from './release-0.1/index.js';
import { trackActivities } from './track/approach.js';
import { feedActivities } from './track/feeding.js';

const currentActivities = (dependencies: Dependencies) => ({
  ...turnActivities(dependencies),
  ...planningActivities(dependencies),
  ...executionActivities(dependencies),
  ...trackActivities(dependencies),
  ...feedActivities(dependencies),
  ...observingActivities(dependencies),
  ...inspectionActivities(dependencies),
  ...guardActivities(dependencies),
  ...arrayStowActivities(dependencies),
});

export type CurrentActivities = ReturnType<typeof currentActivities>;

export function createActivities(dependencies: Dependencies) {
  const current = currentActivities(dependencies);
  return { ...current, ...underOldNames(current) };
}

export type Activities = ReturnType<typeof createActivities>;
export type { StructureKnowledge } from '../devices/sub-command.js';
export type { PlanProgress } from './command/execution.js';
export type { Planned, PlanningJob } from './dish/holds.js';
export type { TurnJob } from './dish/sessions.js';
export type { Admission, RestJob } from './dish/turns.js';
export type { ApproachJob, DishJob } from './track/approach.js';
export type { FeedJob } from './track/feeding.js';
