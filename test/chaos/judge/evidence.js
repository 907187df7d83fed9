// The simulator's journal says what each controller was told, and its mount log what each dish did.
// Times are ISO 8601 in UTC, so they compare as text.

/** Later than any time. */
export const NEVER = '9999';

export const later = (time, seconds) =>
  time === NEVER ? NEVER : new Date(Date.parse(time) + seconds * 1000).toISOString();

export const isAccepted = ({ response }) =>
  response === 'CommandActivated' || response === 'CommandDone';

/** The calls that a dish's structure accepted. */
export const acceptedBy = ({ journal }, dish, from = '', until = NEVER) =>
  journal.filter(
    (call) =>
      call.dish === dish &&
      call.device === 'DS' &&
      isAccepted(call) &&
      call.time >= from &&
      call.time <= until,
  );

export const isStow = ({ method, args }) => method === 'Stow' && args.StowAction !== false;

/** The states that a mount was in between two times, each with the time at which it ended. */
export function statesOf({ mountLog }, dish, from = '', until = NEVER) {
  return mountLog
    .filter((entry) => entry.dish === dish)
    .map((entry, index, all) => ({ ...entry, until: all[index + 1]?.time ?? NEVER }))
    .filter((state) => state.time <= until && state.until >= from);
}

/** Each time that the dish's pins began to retract, or its axes or indexer were set going. */
export function motionsOf(evidence, dish) {
  const motions = statesOf(evidence, dish).flatMap((state, index, all) => {
    const before = all[index - 1] ?? state;
    const byPerson = state.authority === 'HHP' || state.authority === 'EGUI';
    const kinds = {
      unstow: state.pins === 'Retracting' && before.pins !== 'Retracting',
      [state.motion]: state.motion !== before.motion && !['rest', 'brake'].includes(state.motion),
      'band change': state.band === 'Unknown' && before.band !== 'Unknown',
    };
    return Object.keys(kinds)
      .filter((kind) => kinds[kind] && !byPerson)
      .map((kind) => ({ kind, time: state.time }));
  });
  return motions;
}

/** Whatever may command a dish: its commands and tracks, and the observations that it is in. */
export function workOn({ commands = [], tracks = [], reports = [] }, dish) {
  const observations = reports
    .filter(({ dishes }) => dishes.some((row) => row.dish === dish))
    .map((report) => ({ ...report, command: 'Observation', startedAt: report.submittedAt }));
  return [...[...commands, ...tracks].filter((record) => record.dish === dish), ...observations];
}

/** A call that is held up in the network can arrive this long after its sender has given up. */
export const LATE_CALL_SECONDS = 15;

export const wasRunningAt = ({ startedAt = NEVER, endedAt = NEVER }, time) =>
  startedAt <= later(time, 1) && time <= later(endedAt, LATE_CALL_SECONDS);

/** The seconds between two times in which dishflow could have reached the dish. */
export function secondsAble({ outages = [] }, dish, from, until) {
  const own = outages.filter((outage) => (outage.dish ?? dish) === dish);
  const end = until === NEVER ? later(from, 3600) : until;
  let seconds = 0;
  for (let time = from; time < end; time = later(time, 1))
    if (!own.some((outage) => outage.from <= time && time < (outage.until ?? NEVER))) seconds++;
  return seconds;
}

/** For an entry of a campaign or a run of a schedule, that is long before it was submitted. */
export const orderTimeOf = ({ orderedAt, submittedAt }) => orderedAt ?? submittedAt;

export const isPersons = ({ locked, authority }) => locked || ['HHP', 'EGUI'].includes(authority);

/**
 * From each SetMaintenanceMode, however it ended, until the next SetStowMode that names the dish
 * may move it. The hold itself lasts until such a one has completed.
 */
export function maintenancesOf(evidence, dish) {
  const work = workOn(evidence, dish);
  const stows = work
    .filter(({ command, input }) => command === 'SetStowMode' && !input?.keepMaintenance)
    .sort((a, b) => a.submittedAt.localeCompare(b.submittedAt));
  return work
    .filter(({ command, status }) => command === 'SetMaintenanceMode' && status !== 'REJECTED')
    .map((each) => {
      const after = stows.filter(({ submittedAt }) => submittedAt > each.submittedAt);
      const heldUntil = after.find(({ status }) => status === 'COMPLETED')?.endedAt ?? NEVER;
      return { ...each, until: after[0]?.submittedAt ?? NEVER, heldUntil };
    });
}
