/**
 * Stows for the wind while its guard cannot, as when Temporal is down. It uses only the SessionID in
 * hand. So the controller itself refuses it once maintenance has released authority, and two workers
 * cannot take authority from each other.
 */
import { setTimeout as sleep } from 'node:timers/promises';
import { Runtime } from '@temporalio/worker';
import pLimit from 'p-limit';
import { ownDishes, type Dependencies } from '../activities/common/dependencies.js';
import { sessionsInHand } from '../devices/ds/authority.js';
import { dsState, isPinned } from '../devices/ds/state.js';
import { SAMPLE_EVERY_MS, WindSensor } from '../devices/wind-sensor.js';
import type { ArbiterMemo } from '../domain/dish/arbiter-memo.js';
import { refusalOf } from '../domain/dish/holds.js';
import { personAt } from '../domain/dish/state.js';
import {
  currentWind,
  emptyWindow,
  GUARD_SILENT,
  windStatus,
  type WindWindow,
} from '../domain/guards/wind.js';
import { WIND_GUARD } from '../domain/log/origin.js';
import { isAccepted } from '../domain/models/model.js';
import type { WindSite } from '../domain/site.js';
import { ArbiterLink } from '../temporal/arbiter-link.js';
import { readWindReport, tellWindGuard, unreportedWind } from '../temporal/wind-link.js';

const ASK_EVERY_MS = 1000;
const UNGUARDED_MS = 3000;
/** Within the 10 s that SetMaintenanceMode takes to fail on a silent device, which leaves the SessionID good. */
const READ_HOLDS_MS = { least: 5000, perDish: 45 };
const READ_AT_ONCE = 4;
/** Longer than a status lags, so that a dish that is stowing is not told again. */
const STOW_AGAIN_MS = 3000;

export class WindFallback {
  private readonly dishes: string[];
  private readonly memos = new Map<string, ArbiterMemo>();
  private readonly inHand = new Set<string>();
  private readonly sensor: WindSensor;
  private guardedAt = Date.now();
  /** The guard's last, until this has begun to add samples of its own. */
  private window: WindWindow = emptyWindow(Date.now());
  private samplingSince?: number;

  constructor(
    private readonly dependencies: Dependencies,
    private readonly wind: WindSite,
  ) {
    this.dishes = ownDishes(dependencies);
    this.sensor = new WindSensor(wind, dependencies.devices.pool);
  }

  /** Runs until `signal` is aborted. Each part has its own loop, as a call to Temporal can hang. */
  async run(signal: AbortSignal): Promise<void> {
    const repeat = async (everyMs: number, work: () => Promise<unknown>): Promise<void> => {
      do await work().catch(() => undefined);
      while (await sleep(everyMs, true, { signal }).catch(() => false));
    };
    const { least, perDish } = READ_HOLDS_MS;
    await Promise.all([
      repeat(ASK_EVERY_MS, () => this.followGuard()),
      repeat(Math.max(least, perDish * this.dishes.length), () => this.readHolds()),
      repeat(SAMPLE_EVERY_MS, () => this.standIn()),
    ]);
  }

  private async followGuard(): Promise<void> {
    const { service } = this.dependencies;
    const report = await readWindReport(service);
    if (!report || currentWind(report, Date.now(), this.wind).problem === GUARD_SILENT) return;
    Object.assign(this, { guardedAt: Date.now(), window: report.window, samplingSince: undefined });
    const missed = unreportedWind.get(service);
    if (missed && missed.at > (report.window.exceeded?.at ?? 0))
      await tellWindGuard(service, missed);
    else unreportedWind.delete(service);
  }

  private async readHolds(): Promise<void> {
    const some = pLimit(READ_AT_ONCE);
    const read = async (dish: string): Promise<unknown> =>
      this.memos.set(dish, await new ArbiterLink(this.dependencies.service, dish).memo());
    await Promise.allSettled(this.dishes.map((dish) => some(read, dish)));
  }

  private async standIn(): Promise<void> {
    if (Date.now() - this.guardedAt < UNGUARDED_MS) return;
    const last = this.samplingSince ? this.window : { ...this.window, watchedSince: Date.now() };
    const since = (this.samplingSince ??= Date.now());
    this.window = (await this.sensor.sample(last)).window;
    const { hold } = windStatus(this.window, Date.now(), this.wind) ?? {};
    // A worker that wakes from a freeze has old holds, and must first give the guard time to answer.
    if (!hold || Date.now() - since < 2 * ASK_EVERY_MS) return;
    for (const dish of this.dishes.filter((each) => !this.inHand.has(each))) {
      this.inHand.add(dish);
      void this.stow(dish, this.window.exceeded?.reason ?? hold)
        .catch(() => undefined)
        .then(() => sleep(STOW_AGAIN_MS, undefined, { ref: false }))
        .then(() => this.inHand.delete(dish));
    }
  }

  private async stow(dish: string, reason: string): Promise<void> {
    const { devices, service, log } = this.dependencies;
    const memo = this.memos.get(dish);
    const request = { kind: 'wind stow', moves: false, submittedAt: Date.now() } as const;
    if (!memo || refusalOf({ ...memo, outOfStowAt: 0 }, request)) return;
    const { DS } = devices.of(dish);
    const now = await DS.readWhatItGives();
    const state = dsState(now);
    if (isPinned(now) || state.stowing || personAt(state)) return;

    for (const SessionID of new Set([...sessionsInHand(DS), memo.session.sessionId])) {
      if (SessionID === null) continue;
      const onlyIf = (): boolean => Date.now() - request.submittedAt < STOW_AGAIN_MS;
      const answer = await DS.call('Stow', { StowAction: true, SessionID }, { onlyIf });
      if (!answer || !isAccepted(answer.response)) continue;
      unreportedWind.set(service, { at: Date.now(), reason });
      Runtime.instance().logger.warn(`Stowing ${dish} without the wind guard: ${reason}`, { dish });
      const text = `Stow, sent while Temporal could not be reached: ${reason}`;
      const id = `wind ${dish} ${SessionID}`;
      return log.post({ id, at: Date.now(), kind: 'order', dish, origin: WIND_GUARD, text });
    }
  }
}
