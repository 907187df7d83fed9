// Did a dish move only when it was allowed to? Each rule returns its violations.
import {
  acceptedBy,
  isStow,
  later,
  motionsOf,
  NEVER,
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

/** Only what was submitted after a Stow may undo it. An observation outlasts the wind's. */
export const movesAfterStow = (evidence) =>
  everyDish(evidence, (dish) => {
    const motions = orderedMotions(evidence, dish);
    const stows = workOn(evidence, dish).filter(
      ({ command, status }) => command === 'SetStowMode' && status === 'COMPLETED',
    );
    return stows.flatMap((stow) => {
      const from = acceptedBy(evidence, dish, stow.submittedAt, stow.endedAt).find(isStow)?.time;
      const mayUndo = (work) =>
        work.submittedAt > stow.submittedAt || (isForWind(stow) && work.command === 'Observation');
      return motions
        .filter(({ time, causes }) => time > (from ?? stow.endedAt) && !causes.some(mayUndo))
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
    const isWanted = (time) =>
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

/** Until a Stow that names it, a dish in maintenance is neither moved nor taken over. */
export const movesInMaintenance = (evidence) =>
  everyDish(evidence, (dish) => {
    const work = workOn(evidence, dish);
    const begun = work.filter(
      ({ command, status }) => command === 'SetMaintenanceMode' && status === 'COMPLETED',
    );
    return begun.flatMap(({ id, submittedAt, endedAt }) => {
      const until = work
        .filter(({ command, input }) => command === 'SetStowMode' && !input?.keepMaintenance)
        .map((stow) => stow.submittedAt)
        .filter((time) => time > submittedAt)
        .sort()[0];
      const isControllersOwn = ({ kind, time }) =>
        kind === 'stow' &&
        !acceptedBy(evidence, dish, later(time, -1), later(time, 1)).some(isStow);
      return motionsOf(evidence, dish)
        .filter((motion) => !isControllersOwn(motion))
        .filter(({ time }) => time > endedAt && time < (until ?? NEVER))
        .map(({ kind, time }) => `${dish}: ${kind} at ${time}, after ${id}`);
    });
  });

/**
 * Once a person has stopped a dish, by the panel or an emergency stop, it stays still until an
 * operator gives it a command. Only what was submitted after that, or an observation, may then move it.
 */
export const movesAfterAPerson = (evidence) =>
  everyDish(evidence, (dish) => {
    const states = statesOf(evidence, dish);
    const isPersonal = ({ locked, authority }) => locked || ['HHP', 'EGUI'].includes(authority);
    const stops = states.filter((state, index) => {
      const before = states[index - 1];
      const wasMoving = ['slew', 'track'].includes(before?.motion);
      return before && isPersonal(state) && !isPersonal(before) && (state.locked || wasMoving);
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

/** Long enough for a worker to be replaced, and then for a horn and a Stop. */
const CLEAN_UP_SECONDS = 60;

/** Whatever started a track has stopped it by the time that it ends, or soon after. */
export const tracksWithNoOwner = (evidence) =>
  everyDish(evidence, (dish) => {
    const owners = workOn(evidence, dish).filter(CAUSES.track);
    const isOwned = ({ time, until }) =>
      owners.some(
        ({ command, startedAt, endedAt = NEVER }) =>
          startedAt <= time && (command === 'Track' || until <= later(endedAt, CLEAN_UP_SECONDS)),
      );
    return statesOf(evidence, dish)
      .filter((state) => state.motion === 'track' && !isOwned(state))
      .map(({ time, until }) => `${dish} tracked from ${time} to ${until}`);
  });
