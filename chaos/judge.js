// What must hold, whatever the faults. Each rule returns its violations.
import { taiFromUnix } from 'dishflow';

export const TABLE = { points: 1100, spacing: 0.05 };

/** A record's last time is written a moment before its workflow closes. */
const CLOSING_MS = 2000;

const isAccepted = ({ response }) => response === 'CommandActivated' || response === 'CommandDone';
const MOVES = ['Activate', 'Slew2AbsAzEl', 'TrackStart', 'Move2Band', 'Stop'];
const moves = (call) =>
  isAccepted(call) && (MOVES.includes(call.method) || call.args.StowAction === false);
const structureCalls = (journal, dish) =>
  journal.filter((call) => call.dish === dish && call.device === 'DS');
const timesIn = (calls) =>
  calls
    .filter((call) => call.method === 'TrackLoadTable' && isAccepted(call))
    .flatMap(({ args }) => args.TaiOffset);

/** A controller that has rebooted has lost its points, and must be sent them again. */
export function repeatedPoints({ journal, names }) {
  return names.flatMap((dish) => {
    let sent = new Set();
    return structureCalls(journal, dish).flatMap((call) => {
      if (call.method === 'reboot') sent = new Set();
      const times = timesIn([call]).map((time) => `${time} ${call.args.Elevation[0]}`);
      const repeated = times.filter((time) => sent.has(time));
      times.forEach((time) => sent.add(time));
      return repeated.length > 0
        ? `${dish} got ${repeated.length} points again at ${call.time}`
        : [];
    });
  });
}

/** A dish cannot have been on source for longer than the points that it was sent. */
export function unreportedGaps({ journal }, { reports }) {
  return reports.flatMap(({ id, scans, dishes }) =>
    scans.flatMap(({ scan, start, seconds, status }) => {
      const from = taiFromUnix(Date.parse(start) / 1000);
      return dishes.flatMap(({ dish, scans: cells }) => {
        const cell = cells[scan - 1];
        if (!start || !cell) return [];
        const sent = new Set(
          timesIn(structureCalls(journal, dish)).filter(
            (time) => time > from - 0.01 && time < from + seconds + 0.01,
          ),
        ).size;
        const overstated = cell.onSourceSeconds > sent * TABLE.spacing + 0.01;
        const unexplained =
          status === 'COMPLETED' &&
          !cell.reason &&
          (sent !== TABLE.points || cell.onSourceSeconds < seconds - 0.01);
        return overstated || unexplained
          ? `${id}: ${dish} was sent ${sent} points of scan ${scan}, and reports ${JSON.stringify(cell)}`
          : [];
      });
    }),
  );
}

/** Until something that was submitted after it asks for motion. */
export function movesAfterStow({ journal }, { commands, reports }) {
  const stows = commands.filter(
    ({ command, status }) => command === 'SetStowMode' && status === 'COMPLETED',
  );
  return stows.flatMap(({ id, dish, submittedAt, endedAt }) => {
    const calls = structureCalls(journal, dish);
    const stowedAt =
      calls.findLast(
        (call) =>
          call.args.StowAction &&
          isAccepted(call) &&
          call.time >= submittedAt &&
          call.time <= endedAt,
      )?.time ?? endedAt;
    const later = [
      ...commands.filter((other) => other.dish === dish && other.command !== 'SetStowMode'),
      ...reports.filter(({ dishes }) => dishes.some((row) => row.dish === dish)),
    ];
    const freeFrom =
      later
        .map((other) => other.submittedAt)
        .filter((time) => time > submittedAt)
        .sort()[0] ?? '9999';
    return calls
      .filter((call) => moves(call) && call.time > stowedAt && call.time < freeFrom)
      .map(({ method, time }) => `${dish}: ${method} at ${time}, after ${id}`);
  });
}

/** A Stow that has ended must not be sent again, to a dish that may be back at work. */
export function lateStows({ journal }, { commands }) {
  const isFor = (call, { dish, command, submittedAt, endedAt }) =>
    command === 'SetStowMode' &&
    dish === call.dish &&
    call.time >= submittedAt &&
    Date.parse(call.time) < Date.parse(endedAt) + CLOSING_MS;
  return journal
    .filter((call) => call.args.StowAction && isAccepted(call))
    .filter((call) => !commands.some((command) => isFor(call, command)))
    .map(({ dish, time }) => `${dish}: Stow at ${time}`);
}

/** It has a final record, and what it says was done reached the controller. */
export function lostCommands({ journal }, { commands, offsets }) {
  return commands.flatMap(({ id, dish, status, result }) => {
    const arrived =
      !offsets.has(id) ||
      structureCalls(journal, dish).some(
        (call) => isAccepted(call) && call.args.Off_Xel === offsets.get(id),
      );
    return !result || (status === 'COMPLETED' && !arrived)
      ? `${id} is ${status}${arrived ? '' : ', and never reached the dish'}`
      : [];
  });
}
