// Did each controller get each point, once? Each rule returns its violations.
import { taiFromUnix } from 'dishflow';
import { accountsIn } from './claims.js';
import { acceptedBy, statesOf, wasRunningAt, workOn } from './evidence.js';

const loadsOf = (evidence, dish) =>
  acceptedBy(evidence, dish).filter(({ method }) => method === 'TrackLoadTable');

/** It was following the table that it got at `since`, and had been stopped before `time`. */
function wasTakenOffTrack(evidence, dish, since, time) {
  const states = statesOf(evidence, dish, since).filter((state) => state.time < time);
  return states.some(({ motion }) => motion === 'track') && states.at(-1).motion !== 'track';
}

/** A controller that has restarted, or a dish that rejoins after a stop, must be sent its points again. */
export function repeatedPoints(evidence) {
  return evidence.names.flatMap((dish) => {
    const restarts = statesOf(evidence, dish).filter(({ starting }) => starting);
    const sent = new Set();
    let tableFrom = '';
    // A TrackLoadTable replaces the whole table again when it is retried.
    const byHand = workOn(evidence, dish).filter(({ command }) => command === 'TrackLoadTable');
    return loadsOf(evidence, dish).flatMap(({ time, args }) => {
      if (args.LoadMode === 'Reset' && wasTakenOffTrack(evidence, dish, tableFrom, time))
        sent.clear();
      if (args.LoadMode === 'New') tableFrom = time;
      if (args.LoadMode === 'New' && byHand.some((work) => wasRunningAt(work, time))) return [];
      const life = restarts.filter((restart) => restart.time <= time).length;
      const points = args.TaiOffset.map((at, index) =>
        [life, at, ((args.Azimuth[index] + 720) % 360).toFixed(6), args.Elevation[index]].join(),
      );
      // A table that opens with a new point is another leg, which may cross the last one's path.
      if (args.LoadMode === 'New' && !sent.has(points[0])) sent.clear();
      const repeated = points.filter((point) => sent.has(point));
      for (const point of points) sent.add(point);
      return repeated.length > 0 ? `${dish} got ${repeated.length} points again at ${time}` : [];
    });
  });
}

/** For tables whose points are `spacing` apart: time on source needs the points for it. */
export function skippedPoints(evidence) {
  const { spacing } = evidence;
  const tai = (time) => taiFromUnix(Date.parse(time) / 1000);
  const ofTables = accountsIn(evidence).filter(({ aim }) => !aim?.star);
  return ofTables.flatMap(({ id, dish, start, end, onSourceSeconds, isWhole }) => {
    const [from, to] = [tai(start), tai(end)];
    const times = loadsOf(evidence, dish).flatMap(({ args }) => args.TaiOffset);
    const sent = new Set(times.filter((time) => time > from - 0.01 && time < to + 0.01)).size;
    const needed = (isWhole ? to - from + spacing : onSourceSeconds) / spacing;
    return sent < needed - 0.5
      ? `${id}: ${dish} was sent ${sent} points, and reports ${onSourceSeconds} s on source`
      : [];
  });
}
