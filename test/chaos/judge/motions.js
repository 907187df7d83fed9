// Did a dish move only when it was allowed to? Each rule returns its violations.
import {
  acceptedBy,
  isPersons,
  isStow,
  LATE_CALL_SECONDS,
  later,
  maintenancesOf,
  motionsOf,
  NEVER,
  orderTimeOf,
  secondsAble,
  statesOf,
  wasRunningAt,
  workOn,
} from './evidence.js';

const isLong = ({ command }) => command === 'Observation' || command === 'FollowTrack';
const isForWind = ({ caller }) => caller === 'the wind guard';
const isBandCommand = ({ command }) => command.startsWith('ConfigureBand');

/** The work that can be the cause of each kind of motion. */
const CAUSES = {
  unstow: (work) =>
    isLong(work) ||
    work.command.startsWith('SetStandby') ||
    (isBandCommand(work) && work.input?.operate),
  slew: (work) => isLong(work) || work.command === 'Slew',
  track: (work) => isLong(work) || work.command === 'Track' || work.input?.resume,
  'band change': (work) => isLong(work) || isBandCommand(work),
};

const everyDish = (evidence, rule) => evidence.names.flatMap((dish) => rule(dish));

/** Each motion but a stow, with the work that was running and could have caused it. */
function orderedMotions(evidence, dish) {
  const work = workOn(evidence, dish).filter(({ status }) => status !== 'REJECTED');
  return motionsOf(evidence, dish)
    .filter(({ kind }) => kind !== 'stow')
    .map((motion) => ({
      ...motion,
      text: `${dish}: ${motion.kind} at ${motion.time}`,
      causes: work.filter((each) => CAUSES[motion.kind](each) && wasRunningAt(each, motion.time)),
    }));
}

export const motionsWithNoCause = (evidence) =>
  everyDish(evidence, (dish) =>
    orderedMotions(evidence, dish)
      .filter(({ causes }) => causes.length === 0)
      .map(({ text }) => text),
  );

/** Work that was ordered before a person's word must wait until something later has taken that back. */
function outranks(evidence, dish, work, { submittedAt: saidAt }, time) {
  const takesBack = (other) =>
    orderTimeOf(other) > saidAt &&
    other.submittedAt < time &&
    (other.command === 'ClearLocalHold' || Object.values(CAUSES).some((causes) => causes(other)));
  return (
    orderTimeOf(work) > saidAt ||
    (work.submittedAt > saidAt && workOn(evidence, dish).some(takesBack))
  );
}

export const movesAfterAbort = (evidence) =>
  everyDish(evidence, (dish) => {
    const motions = orderedMotions(evidence, dish);
    return workOn(evidence, dish)
      .filter(({ command, status }) => command === 'Abort' && status === 'COMPLETED')
      .flatMap((abort) =>
        motions
          .filter(({ time }) => time > abort.endedAt)
          .filter(
            ({ time, causes }) =>
              !causes.some((work) => outranks(evidence, dish, work, abort, time)),
          )
          .map(({ text }) => `${text}, after ${abort.id}`),
      );
  });

/** A schedule's run may begin a minute late, and its first step may take a little longer. */
const SCHEDULE_SECONDS = 70;

/** A resume that failed starts nothing, and nor does a schedule's run that is overdue. */
export function lateStarts(evidence) {
  const { reports = [], pauses = [] } = evidence;
  const overdue = reports
    .filter(({ id }) => id.startsWith('schedule'))
    .filter(
      ({ submittedAt, progress: [first] = [] }) =>
        first?.time > later(submittedAt, SCHEDULE_SECONDS),
    )
    .map(({ id, submittedAt: from, endedAt: until }) => ({ id, from, until }));
  return [...overdue, ...pauses].flatMap(({ id, from, until }) =>
    everyDish(evidence, (dish) =>
      orderedMotions(evidence, dish)
        .filter(
          ({ time, causes }) =>
            time > from && time < until && causes.length === 1 && causes[0].id === id,
        )
        .map(({ text }) => `${text}, for ${id}`),
    ),
  );
}

/** Only what was submitted after a Stow may undo it. An observation outlasts the wind's. */
export const movesAfterStow = (evidence) =>
  everyDish(evidence, (dish) => {
    const motions = orderedMotions(evidence, dish);
    const stows = workOn(evidence, dish).filter(
      ({ command, status }) => command === 'SetStowMode' && status === 'COMPLETED',
    );
    return stows.flatMap((stow) => {
      const from = acceptedBy(evidence, dish, stow.submittedAt, stow.endedAt).find(isStow)?.time;
      const mayUndo = (time) => (work) =>
        outranks(evidence, dish, work, stow, time) ||
        (isForWind(stow) && work.command === 'Observation');
      return motions
        .filter(({ time, causes }) => time > (from ?? stow.endedAt) && !causes.some(mayUndo(time)))
        .map(({ text }) => `${text}, after ${stow.id}`);
    });
  });

/** A record's last time is written a moment before its workflow closes. */
const CLOSING_SECONDS = 2;

/** A Stow that has ended must not be sent again, to a dish that may be back at work. */
export const lateStows = (evidence) =>
  everyDish(evidence, (dish) => {
    const stowing = workOn(evidence, dish).filter(({ command }) =>
      ['SetStowMode', 'SetMaintenanceMode'].includes(command),
    );
    // After its workflow is terminated, or its observation ends, a stow is owed until the pins are in.
    const owed = workOn(evidence, dish)
      .filter(
        ({ command, result, endsStowed }) =>
          endsStowed || (command === 'SetStowMode' && /terminated/.test(result?.[1])),
      )
      .map(({ submittedAt, endedAt = NEVER }) => {
        const pinned = statesOf(evidence, dish, endedAt).find(({ pins }) => pins === 'Deployed');
        return { from: submittedAt, until: [pinned?.time ?? NEVER, endedAt].sort()[1] };
      });
    const isWanted = (time) =>
      owed.some(({ from, until }) => from <= time && time < later(until, CLOSING_SECONDS)) ||
      (evidence.gusts ?? []).some(({ from, calmAt }) => from <= time && time < calmAt) ||
      stowing.some(
        ({ submittedAt, endedAt = NEVER }) =>
          submittedAt <= time && time < later(endedAt, CLOSING_SECONDS),
      );
    const calls = acceptedBy(evidence, dish);
    // One that the network held up is harmless if nothing has been done since its own repeat.
    const isEcho = ({ args }, index) =>
      args.SessionID !== undefined &&
      isStow(calls[index - 1] ?? {}) &&
      calls[index - 1].args.SessionID === args.SessionID;
    return calls
      .filter((call, index) => isStow(call) && !isWanted(call.time) && !isEcho(call, index))
      .map(({ time }) => `${dish}: Stow at ${time}`);
  });

/** A stow ends with the pins in, unless a person, an interlock or a restart ends it. */
export const haltedStows = (evidence) =>
  everyDish(evidence, (dish) =>
    statesOf(evidence, dish)
      .filter((state, index, all) => all[index - 1]?.motion === 'stow' && state.motion !== 'stow')
      .filter(({ pins, locked, starting }) => pins !== 'Deployed' && !locked && !starting)
      .filter(({ authority }) => authority === 'LMC')
      .map(({ time }) => `${dish}: its stow was halted at ${time}`),
  );

/** From the wind's Stow until it has stayed down, nothing leaves stow. */
export const unstowsInWind = (evidence) =>
  everyDish(evidence, (dish) => {
    const stows = workOn(evidence, dish).filter(isForWind);
    return (evidence.gusts ?? []).flatMap(({ from, calmAt }) => {
      const stow = stows.find(({ submittedAt }) => submittedAt > from && submittedAt < calmAt);
      const stowedAt = stow && acceptedBy(evidence, dish, stow.submittedAt).find(isStow)?.time;
      return motionsOf(evidence, dish)
        .filter(({ kind, time }) => kind === 'unstow' && time > stowedAt && time < calmAt)
        .map(({ time }) => `${dish}: unstow at ${time}, in the gust of ${from}`);
    });
  });

/** Long enough for a worker to be replaced, and then for a horn and a Stop. */
const CLEAN_UP_SECONDS = 25;

/** Until a Stow that names it, a dish in maintenance is stopped, and is moved only by that command's own stow. */
export const movesInMaintenance = (evidence) =>
  everyDish(evidence, (dish) =>
    maintenancesOf(evidence, dish).flatMap(
      ({ id, status, submittedAt, endedAt = NEVER, until }) => {
        // Only one that completed is sure to have fenced off a call that was on its way.
        const from = status === 'COMPLETED' ? endedAt : later(endedAt, LATE_CALL_SECONDS);
        const isControllersOwn = ({ kind, time }) =>
          kind === 'stow' &&
          !acceptedBy(evidence, dish, later(time, -1), later(time, 1)).some(isStow);
        const begun = motionsOf(evidence, dish)
          .filter((motion) => !isControllersOwn(motion))
          .filter(({ time }) => time > from && time < until)
          .map(({ kind, time }) => `${dish}: ${kind} at ${time}, after ${id}`);
        const goneOn = statesOf(evidence, dish, submittedAt, until)
          .filter(({ motion, time }) => ['track', 'slew'].includes(motion) && time < until)
          .filter(
            (state) =>
              secondsAble(evidence, dish, submittedAt, [state.until, until].sort()[0]) >
              CLEAN_UP_SECONDS,
          )
          .map((state) => `${dish} went on until ${state.until}, after ${id}`);
        return [...begun, ...goneOn];
      },
    ),
  );

/** In a wind that lasts, every dish stows that can. With Temporal down, that is those that were at work. */
export const galesThatStowedNothing = (evidence) =>
  everyDish(evidence, (dish) =>
    (evidence.gusts ?? []).flatMap(({ from, calmAt, mustStow }) => {
      const states = statesOf(evidence, dish, from, calmAt);
      const overlaps = (start, end = NEVER) => start < calmAt && end > from;
      const isExcused =
        states.some((state) => isPersons(state) || state.starting) ||
        maintenancesOf(evidence, dish).some(({ submittedAt, heldUntil }) =>
          overlaps(submittedAt, later(heldUntil, CLEAN_UP_SECONDS)),
        ) ||
        [evidence.outages ?? [], evidence.absences ?? []]
          .flat()
          .some((each) => each.dish === dish && overlaps(each.from, each.until)) ||
        (mustStow === 'those at work' && states[0]?.motion !== 'track');
      const hasStowed = states.some(({ motion, pins }) => motion === 'stow' || pins === 'Deployed');
      return mustStow && !isExcused && !hasStowed
        ? `${dish} was not stowed in the gale of ${from}`
        : [];
    }),
  );

/**
 * Once a person has stopped a dish, by the panel or an emergency stop, it stays still until an
 * operator gives it a command. Only what was submitted after that, or an observation, may then move it.
 */
export const movesAfterAPerson = (evidence) =>
  everyDish(evidence, (dish) => {
    const states = statesOf(evidence, dish);
    const stops = states.filter((state, index) => {
      const before = states[index - 1];
      const wasMoving = ['slew', 'track'].includes(before?.motion);
      return before && isPersons(state) && !isPersons(before) && (state.locked || wasMoving);
    });
    const motions = orderedMotions(evidence, dish);
    return stops.flatMap(({ time: stoppedAt }) => {
      const clearedAt = workOn(evidence, dish)
        .filter(({ command }) => command !== 'Observation' && command !== 'InterlockAck')
        .filter((work) => work.submittedAt > stoppedAt && !isForWind(work))
        .map(({ submittedAt }) => submittedAt)
        .sort()[0];
      const isLater = (work) => work.command === 'Observation' || work.submittedAt > stoppedAt;
      return motions
        .filter(({ time }) => time > stoppedAt)
        .filter(({ time, causes }) => time < (clearedAt ?? NEVER) || !causes.some(isLater))
        .map(({ text }) => `${text}, after a person stopped it at ${stoppedAt}`);
    });
  });

/** Whatever started a track has stopped it by the time that it ends, or soon after. */
export const tracksWithNoOwner = (evidence) =>
  everyDish(evidence, (dish) => {
    const owners = workOn(evidence, dish).filter(CAUSES.track);
    const isOwned = ({ time, until }) =>
      owners.some(
        ({ command, startedAt, endedAt = NEVER }) =>
          startedAt <= time &&
          (command === 'Track' ||
            endedAt === NEVER ||
            secondsAble(evidence, dish, endedAt, until) <= CLEAN_UP_SECONDS),
      );
    return statesOf(evidence, dish)
      .filter((state) => state.motion === 'track' && !isOwned(state))
      .map(({ time, until }) => `${dish} tracked from ${time} to ${until}`);
  });
