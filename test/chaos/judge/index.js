// What must hold, whatever the faults.
//
// The evidence is the simulator's `journal` and `mountLog`; the dishes' `names`; the final records of
// the `commands` (with their `input`), `tracks` and observations (`reports`); the `gusts`,
// `outages`, `absences` from the site, `pauses` and `pauseOrders`; the `log`; the mounts' `samples` and `locations`; the
// `spacing` of the tables' points; and the ids of workflows that are `unended`.
import { gapsInTheLog, wrongCauses } from './causes.js';
import { falseClaims, overstatedTime } from './claims.js';
import * as motions from './motions.js';
import { repeatedPoints, skippedPoints } from './points.js';
import { timeOffTarget } from './sky.js';

export const RULES = {
  'commands that did not do what they say': falseClaims,
  'accounts that overstate time on source': overstatedTime,
  'time credited off the target': timeOffTarget,
  'time put down to the wrong cause': wrongCauses,
  'runs that the log has not once': gapsInTheLog,
  'loads that repeated a point': repeatedPoints,
  'points skipped and not reported': skippedPoints,
  'motions that nothing asked for': motions.motionsWithNoCause,
  'moves after a Stow': motions.movesAfterStow,
  'moves after an Abort': motions.movesAfterAbort,
  'starts that came late': motions.lateStarts,
  'Stows sent after they had ended': motions.lateStows,
  'stows that were halted': motions.haltedStows,
  'unstows in high wind': motions.unstowsInWind,
  'gales that stowed nothing': motions.galesThatStowedNothing,
  'moves in maintenance': motions.movesInMaintenance,
  'moves after a person stopped the dish': motions.movesAfterAPerson,
  'tracks with no owner': motions.tracksWithNoOwner,
  'workflows that never ended': ({ unended = [] }) => unended,
};

/** The violations of each rule. */
export const judge = (evidence) =>
  Object.fromEntries(Object.entries(RULES).map(([name, rule]) => [name, rule(evidence)]));
