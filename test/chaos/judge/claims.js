// Is what the records say true of the mounts? Each rule returns its violations.
import { acceptedBy, isStow, later, statesOf } from './evidence.js';

const ARRIVED_DEGREES = 0.02;
const isInStandby = (lowPower) => (mount) =>
  mount.lowPower === lowPower && !mount.drivesOn && mount.pins === 'Retracted';
const isOperating = (mount) => mount.drivesOn && mount.pins === 'Retracted';
const isStill = ({ motion }) => motion === 'rest';
const inBand =
  (band) =>
  (mount, { operate }) =>
    mount.band === `Band_${band}` && (!operate || isOperating(mount));

/** The state that a command leaves. The mount must have been in it while the command ran. */
const STATES = {
  SetStandbyLPMode: (mount) => isInStandby(true)(mount) && !mount.indexerDriveOn,
  SetStandbyFPMode: isInStandby(false),
  SetOperateMode: isOperating,
  SetStowMode: ({ pins }) => pins === 'Deployed',
  SetMaintenanceMode: ({ pins, indexerDriveOn, authority, locked }) =>
    authority === 'HHP' ||
    authority === 'EGUI' ||
    locked ||
    (pins === 'Deployed' && !indexerDriveOn && authority === 'NoAuthority'),
  ...Object.fromEntries(
    ['1', '2', '3', '4', '5a', '5b'].map((band) => [`ConfigureBand${band}`, inBand(band)]),
  ),
  Slew: (mount, { azimuth, elevation }) =>
    Math.hypot(mount.azimuth - azimuth, mount.elevation - elevation) < ARRIVED_DEGREES,
  Track: ({ onSource }) => onSource,
  TrackStop: isStill,
  Abort: (mount) => isStill(mount) || mount.motion === 'stow',
  InterlockAck: ({ locked }) => !locked,
  ClearLocalHold: ({ locked, authority }) => !locked && !['HHP', 'EGUI'].includes(authority),
};

/** For a command that leaves no state: the call that the controller must have accepted. */
const CALLS = {
  TrackLoadStaticOff: ({ args }, input) =>
    args.Off_Xel === input.crossElevation && args.Off_El === input.elevation,
  TrackLoadTable: ({ args }, { table = [] }) =>
    table.length === 0 ? args.LoadMode === 'Reset' : args.TaiOffset?.includes(table.at(-3)),
  ApplyPointingModel: ({ method, args }, { band }) =>
    method === 'StaticPmSetup' && args.Band === band,
};

function whyFalse(evidence, { dish, command, input = {}, submittedAt, ...record }) {
  const endedAt = record.closedAt ?? record.endedAt;
  const calls = acceptedBy(evidence, dish, submittedAt, endedAt);
  if (command in CALLS)
    return !calls.some((call) => CALLS[command](call, input)) && 'its call never reached the dish';
  if (!(command in STATES)) return 'the judge has no rule for it';

  // A servo closes the last of its error after a Slew has rightly ended.
  const until = command === 'Slew' ? later(endedAt, 2) : endedAt;
  // A Stow is true only of what came after it was accepted; with no call, of the whole time.
  const stowedAt = command === 'SetStowMode' ? calls.find(isStow)?.time : undefined;
  const states = statesOf(evidence, dish, stowedAt ?? submittedAt, until);
  const holds = (mount) => STATES[command](mount, input);
  const isTrue =
    command === 'SetStowMode' && !stowedAt
      ? states.length > 0 && holds(states.at(-1))
      : states.some(holds);
  return !isTrue && 'the mount never did that';
}

/** Every command has a final record, and one that COMPLETED did what it says. */
export function falseClaims(evidence) {
  return evidence.commands.flatMap((record) => {
    if (!record.result) return `${record.id} has no result`;
    const why = record.status === 'COMPLETED' && whyFalse(evidence, record);
    return why ? `${record.id} is COMPLETED, but ${why}` : [];
  });
}

function secondsOnSource(evidence, { dish, band }, from, until) {
  const overlap = (state) =>
    Date.parse(state.until < until ? state.until : until) -
    Date.parse(state.time > from ? state.time : from);
  return statesOf(evidence, dish, from, until)
    .filter((state) => state.onSource && (!band || state.band === `Band_${band}`))
    .reduce((total, state) => total + overlap(state) / 1000, 0);
}

/** A servo takes a moment to catch a table that starts at speed, and no look may fall in it. */
const UNSEEN_SECONDS = 0.5;
export const CLOCK_STEP_SECONDS = 5;

/** Every span of time that a record accounts for. */
export function accountsIn({ tracks = [], reports = [] }) {
  const scans = reports.flatMap(({ id, scans, dishes, star, table }) =>
    scans
      .filter(({ start }) => start)
      .flatMap(({ scan, band, start, end, seconds, status, interruptions = [] }) => {
        // A star is taken up where it was left, and a table begins again.
        const earlier = star ? interruptions.filter((each) => each.start !== start) : [];
        const last = { start, end: (star && end) || later(start, seconds) };
        return dishes
          .filter((row) => row.scans[scan - 1])
          .map(({ dish, scans: cells, unwatchedSeconds }) => ({
            ...cells[scan - 1],
            ...last,
            id: `${id}, scan ${scan}`,
            dish,
            band,
            aim: { star, table },
            unwatchedSeconds,
            windows: [...earlier, last].map((each) => [each.start, each.end]),
            isWhole: status === 'COMPLETED' && !cells[scan - 1].reason,
          }));
      }),
  );
  const accountOf = ({ status, gaps, ...track }) => ({
    ...track,
    windows: [[track.start, track.end]],
    isWhole: status === 'COMPLETED' && gaps.length === 0,
  });
  return [...scans, ...tracks.filter(({ start }) => start).map(accountOf)];
}

/** No dish is credited with more time than it spent on source in its band, or loses time with no reason given. */
export function overstatedTime(evidence) {
  const { clockSteps = [] } = evidence;
  return accountsIn(evidence).flatMap((account) => {
    const { id, dish, start, end, windows, onSourceSeconds, unwatchedSeconds, isWhole } = account;
    const truth = windows.reduce(
      (sum, window) => sum + secondsOnSource(evidence, account, ...window),
      0,
    );
    const claimed = isWhole ? (Date.parse(end) - Date.parse(start)) / 1000 : onSourceSeconds;
    // Nothing shows a clock that stepped and came back while nobody watched, and the report says that nobody did.
    const hasStepped = clockSteps.some((step) => step.dish === dish && step.time < end);
    const doubt = hasStepped ? Math.min(CLOCK_STEP_SECONDS, unwatchedSeconds ?? 0) : 0;
    return Math.max(claimed, onSourceSeconds) > truth + UNSEEN_SECONDS + doubt
      ? `${id}: ${dish} is credited with ${claimed} s, and was on source for ${truth.toFixed(2)} s`
      : [];
  });
}
