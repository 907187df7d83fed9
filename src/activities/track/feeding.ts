/** The two steps of a running track. */
import { Runtime } from '@temporalio/worker';
import { checkReceivers, inUse, naming, type Ignored } from '../../devices/dish-devices.js';
import { DsAuthority } from '../../devices/ds/authority.js';
import { ClockReading } from '../../devices/ds/clock.js';
import { dsState, positionOf } from '../../devices/ds/state.js';
import { wasTakenOver } from '../../devices/ds/takeover.js';
import { AUTHORITY_VACATED } from '../../domain/dish/state.js';
import { advance } from '../../devices/procedure/runner.js';
import { LASTING_MS, type Cursor } from '../../devices/procedure/step.js';
import { loading, lookAt } from '../../devices/ds/track-feed.js';
import { trackOptions } from '../../domain/command/track-table.js';
import type { DishSettings } from '../../domain/dish/memory.js';
import { DeviceRefusal, DeviceUnreachable, PersonAtDish } from '../../domain/common/errors.js';
import { requestOf, type HeldSession } from '../../domain/dish/ticket.js';
import { FLAG_REASONS } from '../../domain/pointing/sample-runs.js';
import { nextMove, type FedPoints, type Load, type Look } from '../../domain/track/feeding.js';
import type { Path, Points } from '../../domain/track/path.js';
import { locationOf } from '../../domain/site.js';
import { pointsOf } from '../../sky/points.js';
import { attempt, LONGEST_SLICE_MS, type Attempt } from '../common/attempt.js';
import type { Dependencies } from '../common/dependencies.js';
import { withLeave } from '../dish/leave.js';
import { sessionsOf, type TurnJob } from '../dish/sessions.js';
import { KeepOut } from './keep-out.js';

const LEAD_MEANING = 'How long the loaded points last, at the last look; 0 when no more are needed';

export interface FeedJob extends TurnJob {
  path: Path;
  settings: DishSettings;
  /** Seconds. Left out, the controller is given all that it can hold. */
  loadAhead?: number;
}

type LookJob = Omit<FeedJob, 'ticket'> & Pick<Look, 'clockOffset'>;

export interface Loaded {
  session: HeldSession;
  /** Where it ended, which may be early. */
  to: number;
}

type Sought = Pick<LookJob, 'dish' | 'path' | 'loadAhead' | 'clockOffset'>;

export const pointsFor = (
  { devices, store }: Dependencies,
  { path, dish }: Sought,
): Promise<Points> => pointsOf(path, store, locationOf(devices.site, dish));

/** A look that would end the track is believed only once it has lasted. */
async function steadyLook(
  dependencies: Dependencies,
  current: Attempt,
  job: Sought,
  feed: FedPoints,
) {
  const { DS } = dependencies.devices.of(job.dish);
  const points = await pointsFor(dependencies, job);
  for (let doubtSince: number | undefined; ; await current.pause(Infinity)) {
    const now = await naming('DS', DS.read());
    const clock = new ClockReading(now);
    const look = {
      ...lookAt(now, job.path, points, feed, job.loadAhead),
      clockOffset: clock.offset,
    };
    const step = clock.stepFrom(job.clockOffset);
    if (step) throw new DeviceRefusal(`${FLAG_REASONS.clock}, by ${step.toFixed(1)} s`);
    if (look.drivesOn && (await wasTakenOver(DS, dsState(now))))
      throw new PersonAtDish(AUTHORITY_VACATED);
    const move = nextMove(job.path.count, feed, look);
    const position = positionOf(now);
    // A dish that is late, or was stopped, would make its own way to where the table has got to.
    if (move.kind === 'load' && move.start && position) {
      const { separation } = ('scans' in job.path ? job.path.scans[0] : job.path) ?? {};
      const here = { ...position, clock: look.clock };
      const keepOut = new KeepOut(dependencies.devices.site, job.dish, here, separation);
      keepOut.checkWayTo(points.slice(look.upcoming, look.upcoming + 1));
    }
    if (move.kind !== 'fail') return look;
    if (current.isLocal) throw new DeviceUnreachable('DS does not seem to be tracking');
    doubtSince ??= now.takenAt;
    if (now.takenAt - doubtSince > LASTING_MS) return look;
  }
}

/** Given the receivers that are ignored, it also checks that the others are in OPERATE. */
export async function lookAtDish(
  dependencies: Dependencies,
  current: Attempt,
  job: Sought,
  feed: FedPoints,
  ignored?: Ignored | false,
): Promise<Look> {
  if (ignored) await checkReceivers(inUse(dependencies.devices.of(job.dish), ignored));
  const look = await steadyLook(dependencies, current, job, feed);
  const lead =
    look.tracking && feed.next < job.path.count ? Math.max(1e-3, look.loadedUntil - look.clock) : 0;
  Runtime.instance()
    .metricMeter.createGauge('dishflow_track_lead_seconds', 'float', undefined, LEAD_MEANING)
    .set(lead, { dish: job.dish });
  return look;
}

export function feedActivities(dependencies: Dependencies) {
  const { service, devices } = dependencies;
  return {
    lookAtTrack: (job: LookJob, feed: FedPoints, withReceivers: boolean): Promise<Look> =>
      attempt(service, job.deadline, (current) =>
        lookAtDish(dependencies, current, job, feed, withReceivers && job.settings),
      ),

    /** A retry reads the end index to find which blocks have landed. */
    loadPoints: (job: FeedJob, load: Load, session: HeldSession, from?: Cursor): Promise<Loaded> =>
      attempt(service, job.deadline, async (current) => {
        const { DS } = devices.of(job.dish);
        const procedure = loading(
          await pointsFor(dependencies, job),
          load,
          trackOptions(job.settings),
        );
        const authority = new DsAuthority(DS, sessionsOf(service, job.dish, job.ticket), session);
        const request = requestOf(job.ticket);
        const slice = withLeave(dependencies, job.dish, request, current.slice(LONGEST_SLICE_MS));
        const { state } = await naming(
          'DS',
          advance(DS, procedure, current.cursorFrom(from), slice, authority),
        );
        if (state !== 'done') throw new DeviceUnreachable('DS is slow to take the points');
        return { session: authority.session, to: procedure.loadedTo() };
      }),
  };
}
