import { executionActivities } from './command/execution.js';
import { planningActivities } from './command/planning.js';
import type { Dependencies } from './common/dependencies.js';
import { inspectionActivities } from './dish/inspection.js';
import { recoveryActivities } from './dish/recovery.js';
import { turnActivities } from './dish/turns.js';
import { arrayStowActivities } from './guards/array-stow.js';
import { guardActivities } from './guards/guards.js';
import { legActivities } from './observation/legs.js';
import { messageActivities } from './observation/messages.js';
import { observingActivities } from './observation/observing.js';
import { watchingActivities } from './pointing/watching.js';
import { oldObservingActivities } from './release-0.1/observing.js';
import { underOldNames } from './release-0.1/index.js';
import { trackActivities } from './track/approach.js';
import { feedActivities } from './track/feeding.js';

const currentActivities = (dependencies: Dependencies) => ({
  ...turnActivities(dependencies),
  ...recoveryActivities(dependencies),
  ...planningActivities(dependencies),
  ...executionActivities(dependencies),
  ...trackActivities(dependencies),
  ...feedActivities(dependencies),
  ...observingActivities(dependencies),
  ...legActivities(dependencies),
  ...messageActivities(dependencies),
  ...watchingActivities(dependencies),
  ...inspectionActivities(dependencies),
  ...guardActivities(dependencies),
  ...arrayStowActivities(dependencies),
});

export type CurrentActivities = ReturnType<typeof currentActivities>;

export function createActivities(dependencies: Dependencies) {
  const current = currentActivities(dependencies);
  return {
    ...current,
    ...underOldNames(current),
    ...oldObservingActivities(current, dependencies),
  };
}

export type Activities = ReturnType<typeof createActivities>;
export type { StructureKnowledge } from '../devices/sub-command.js';
export type { PlanProgress, PlanSlice } from './command/execution.js';
export type { Planned, PlanningJob } from './dish/holds.js';
export type { TurnJob } from './dish/sessions.js';
export type { Admission, RestJob } from './dish/turns.js';
export type { LegJob } from './observation/legs.js';
export type { WatchedDish } from './pointing/lookout.js';
export type { ApproachJob, DishJob } from './track/approach.js';
export type { FeedJob } from './track/feeding.js';
