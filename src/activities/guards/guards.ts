/** The steps of the wind guard and the watchdog. */
import { CompleteAsyncError, sleep } from '@temporalio/activity';
import { z } from 'zod';
import { dsState } from '../../devices/ds/state.js';
import { wasTakenOver } from '../../devices/ds/takeover.js';
import { SAMPLE_EVERY_MS, WindSensor } from '../../devices/wind-sensor.js';
import { stands } from '../../domain/dish/holds.js';
import { AUTHORITY_VACATED, personAt } from '../../domain/dish/state.js';
import { dishName } from '../../domain/common/names.js';
import { WATCHDOG, WIND_GUARD } from '../../domain/log/origin.js';
import { dishOf } from '../../domain/site.js';
import { between, validate } from '../../domain/common/validate.js';
import {
  emptyWindow,
  WIND_REPORT_MS,
  windStatus,
  type Excess,
  type WindReport,
} from '../../domain/guards/wind.js';
import { ArbiterLink } from '../../temporal/arbiter-link.js';
import { ArrayLink } from '../../temporal/array-link.js';
import { submitCommand, submitStowFor } from '../../temporal/submission.js';
import { attempt } from '../common/attempt.js';
import { ownDishes, type Dependencies } from '../common/dependencies.js';

/** A longer pause between two slices means that no worker was watching. */
const UNWATCHED_MS = 10_000;

const watchdogRequest = z.strictObject({ dish: dishName, timeout: between(1, 86_400, 'seconds') });

export function guardActivities(dependencies: Dependencies) {
  const { service, devices } = dependencies;
  const { wind } = devices.site;
  const sensor = wind && new WindSensor(wind, devices.pool);

  const needsAnotherStow = async (dish: string): Promise<boolean> => {
    const state = await devices
      .of(dish)
      .DS.readWhatItGives()
      .then(dsState)
      .catch(() => undefined);
    if (!state) return false;
    const arbiter = new ArbiterLink(service, dish);
    const { holds, memory, holdsAuthority, session } = await arbiter.memo();
    // Another stow would take authority, which may be the only sign that a person has been there.
    const isVacated =
      holdsAuthority && (await wasTakenOver(devices.of(dish).DS, state, session.takenAt));
    const person = personAt(state) ?? (isVacated ? AUTHORITY_VACATED : undefined);
    if (person && !stands(holds.local))
      await arbiter.report({ sighting: { at: Date.now(), person } });
    return state.operatingMode !== 'STOW' && !personAt(state) && !memory.maintenance;
  };

  return {
    /** Samples until something changes or a report is due. Null when the site has no sensor. */
    watchWind: (last: WindReport | null, missed?: Excess): Promise<WindReport | null> =>
      attempt(service, null, async ({ startedAt }) => {
        if (!sensor) return null;
        let window = last?.window ?? emptyWindow(startedAt);
        const resumed = !last || startedAt - last.reportedAt > UNWATCHED_MS;
        if (resumed && last?.status.state !== 'STALE')
          window = { ...window, watchedSince: startedAt };
        for (;;) {
          const { problem, ...sampled } = await sensor.sample(window);
          ({ window } = sampled);
          const reportedAt = Date.now();
          if (missed) {
            // Calm must be seen, so the wait for it begins now.
            const status = {
              ...SILENT,
              ...last?.status,
              state: 'HIGH',
              hold: missed.reason,
            } as const;
            const exceeded = { ...missed, at: Math.max(missed.at, reportedAt) };
            return { status, window: { ...window, exceeded }, reportedAt };
          }
          const status = windStatus(window, reportedAt, wind);
          const due = reportedAt - startedAt >= WIND_REPORT_MS;
          if (status && (due || resumed || status.state !== last.status.state))
            return { status: { ...status, problem }, window, reportedAt };
          if (due)
            return {
              status: { ...SILENT, ...last?.status, state: 'STALE', problem },
              window,
              reportedAt,
            };
          await sleep(SAMPLE_EVERY_MS);
        }
      }),

    /** First every dish; later in the same spell of wind, those that are out of stow and free to move. */
    stowForWind: (since: number, again: boolean): Promise<void> =>
      attempt(service, null, async ({ isRetry }) => {
        const order = {
          id: `wind:${new Date(since).toISOString()}`,
          by: 'wind',
          origin: WIND_GUARD,
        } as const;
        if (!again) {
          await new ArrayLink(service).stow({ ...order, at: isRetry ? since : Date.now() });
          return;
        }
        const stowAgain = async (dish: string): Promise<unknown> =>
          (await needsAnotherStow(dish)) &&
          submitStowFor(service, order, dish, { idReuse: 'ALLOW_DUPLICATE' });
        await Promise.all(ownDishes(dependencies).map(stowAgain));
      }),

    checkWatchdog: (request: unknown): Promise<z.output<typeof watchdogRequest>> =>
      attempt(service, null, () => {
        const checked = validate(watchdogRequest, request ?? {}, 'The request for Watchdog');
        dishOf(devices.site, checked.dish);
        return Promise.resolve(checked);
      }),

    /** Left open for the client to send heartbeats to. They cost no history and no worker. */
    awaitHeartbeats: (): Promise<void> => Promise.reject(new CompleteAsyncError()),

    stowForWatchdog: (dish: string, id: string): Promise<boolean> =>
      attempt(service, null, () =>
        submitCommand(service, {
          id,
          command: 'SetStowMode',
          request: { dish, input: { keepMaintenance: true }, caller: WATCHDOG.caller },
          origin: WATCHDOG,
        }),
      ),
  };
}

const SILENT = { hold: null, mean: null, gust: null, sampledAt: null };
