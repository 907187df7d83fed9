/** The two steps of a running track. */
import { Runtime } from '@temporalio/worker';
import { inUse, naming } from '../devices/dish-devices.js';
import { DsAuthority } from '../devices/ds-authority.js';
import { advance } from '../devices/procedure.js';
import { loading, lookAt } from '../devices/track-feed.js';
import { trackOptions } from '../domain/commands/pointing.js';
import type { DishSettings } from '../domain/dish-memory.js';
import { DeviceRefusal, DeviceUnreachable } from '../domain/errors.js';
import type { Feed, Load, Look } from '../domain/tracking/feeding.js';
import type { Path, Points } from '../domain/tracking/path.js';
import { skyPoints, tablePoints } from '../sky/paths.js';
import { attempt } from './attempt.js';
import type { Dependencies } from './dependencies.js';
import { sessionsOf, WATCHING_SLICE_MS, type TurnJob } from './sub-commands.js';

const LEAD_MEANING = 'How long the loaded points last, at the last look; 0 when no more are needed';

export interface FeedJob extends TurnJob {
  path: Path;
  settings: DishSettings;
}

export function feedActivities({ service, devices, store }: Dependencies) {
  const pointsOf = async (path: Path): Promise<Points> =>
    'table' in path ? tablePoints(await store.get(path.table), path) : skyPoints(path);

  async function checkReceivers({ dish, settings }: FeedJob): Promise<void> {
    const { SPF, SPFRx } = inUse(devices.of(dish), settings);
    const modes = {
      SPF: SPF && (await naming('SPF', SPF.read())).get('operatingMode'),
      SPFRx: SPFRx && (await naming('SPFRx', SPFRx.read())).get('operatingMode'),
    };
    for (const [device, mode = 'OPERATE'] of Object.entries(modes))
      if (mode !== 'OPERATE') throw new DeviceRefusal(`${device} left OPERATE, and is in ${mode}`);
  }

  return {
    lookAtTrack: (job: FeedJob, feed: Feed, withReceivers: boolean): Promise<Look> =>
      attempt(service, job.deadline, async () => {
        const [points] = await Promise.all([
          pointsOf(job.path),
          withReceivers && checkReceivers(job),
        ]);
        const look = lookAt(
          await naming('DS', devices.of(job.dish).DS.read()),
          job.path,
          points,
          feed,
        );
        const lead =
          look.tracking && feed.next < job.path.count
            ? Math.max(1e-3, look.loadedUntil - look.clock)
            : 0;
        Runtime.instance()
          .metricMeter.createGauge('dishflow_track_lead_seconds', 'float', undefined, LEAD_MEANING)
          .set(lead, { dish: job.dish });
        return look;
      }),

    /** Returns the SessionID. A retry reads the end index to find which blocks have landed. */
    loadTrack: (job: FeedJob, load: Load, sessionId: number | null): Promise<number | null> =>
      attempt(service, job.deadline, async (current) => {
        const { DS } = devices.of(job.dish);
        const points = await pointsOf(job.path);
        const procedure = loading(
          points.slice(load.from, load.to),
          load,
          trackOptions(job.settings),
          points.timeAt(load.to - 1),
        );
        const authority = new DsAuthority(DS, sessionsOf(service, job), sessionId);
        const slice = {
          permit: () => current.permit(),
          pause: () => current.pause(WATCHING_SLICE_MS),
        };
        const { state } = await naming(
          'DS',
          advance(DS, procedure, current.cursorFrom(), slice, authority),
        );
        if (state !== 'done')
          throw new DeviceUnreachable('DS accepted the points, but does not show them');
        return authority.sessionId;
      }),
  };
}
