/** The steps of the wind guard and the watchdog. */
import { CompleteAsyncError, sleep } from '@temporalio/activity';
import { z } from 'zod';
import { dsState } from '../../devices/ds/state.js';
import { WindSensor } from '../../devices/wind-sensor.js';
import { personInCharge } from '../../domain/dish/state.js';
import { messageOf } from '../../domain/common/errors.js';
import { dishName } from '../../domain/common/names.js';
import { dishOf } from '../../domain/site.js';
import { between, validate } from '../../domain/common/validate.js';
import {
  emptyWindow,
  frozenAt,
  WIND_REPORT_MS,
  windStatus,
  withSample,
  type WindReport,
} from '../../domain/guards/wind.js';
import { within } from '../../opcua/deadline.js';
import { queueOf } from '../../temporal/service.js';
import { submitCommand } from '../../temporal/submission.js';
import { attempt } from '../common/attempt.js';
import type { Dependencies } from '../common/dependencies.js';

const SAMPLE_EVERY_MS = 250;
const SENSOR_PATIENCE_MS = 2000;
/** A longer pause between two slices means that no worker was watching. */
const UNWATCHED_MS = 10_000;

const watchdogRequest = z.strictObject({ dish: dishName, timeout: between(1, 86_400, 'seconds') });

export function guardActivities({ service, devices }: Dependencies) {
  const { wind } = devices.site;
  const sensor = wind && new WindSensor(wind, devices.pool);

  const stow = (dish: string, id: string, caller: string): Promise<boolean> =>
    submitCommand(service, {
      id,
      command: 'SetStowMode',
      request: { dish, input: { keepMaintenance: true }, caller },
      idReuse: 'ALLOW_DUPLICATE',
    });

  const needsAnotherStow = async (dish: string): Promise<boolean> => {
    const state = await devices
      .of(dish)
      .DS.readWhatItGives()
      .then(dsState)
      .catch(() => undefined);
    return (
      state !== undefined &&
      !['STOW', 'ESTOP'].includes(state.operatingMode) &&
      !personInCharge(state.authority)
    );
  };

  return {
    /** Samples until something changes or a report is due. Null when the site has no sensor. */
    watchWind: (last: WindReport | null): Promise<WindReport | null> =>
      attempt(service, null, async ({ startedAt }) => {
        if (!sensor) return null;
        let window = last?.window ?? emptyWindow(startedAt);
        const resumed = !last || startedAt - last.reportedAt > UNWATCHED_MS;
        if (resumed) window = { ...window, watchedSince: startedAt };
        for (;;) {
          let problem: string | undefined;
          try {
            const speed = await within(
              SENSOR_PATIENCE_MS,
              sensor.read(),
              () => new Error('the sensor does not answer'),
            );
            problem = frozenAt(window, Date.now(), speed, wind) || undefined;
            if (!problem) window = withSample(window, Date.now(), speed, wind);
          } catch (error) {
            problem = messageOf(error);
          }
          const reportedAt = Date.now();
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
      attempt(service, null, async () => {
        await Promise.all(
          Object.keys(devices.site.dishes)
            .filter((dish) => queueOf(service, dish) === service.taskQueue)
            .map(async (dish) => {
              if (!again || (await needsAnotherStow(dish)))
                await stow(dish, `wind:${dish}:${new Date(since).toISOString()}`, 'the wind guard');
            }),
        );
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
      attempt(service, null, () => stow(dish, id, 'the watchdog')),
  };
}

const SILENT = { hold: null, mean: null, gust: null, sampledAt: null };
