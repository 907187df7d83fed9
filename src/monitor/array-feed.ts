/** One feed of changes for a whole array: the quick status of each dish several times a second, and its whole status in turn. */
import { setTimeout as sleep } from 'node:timers/promises';
import pLimit from 'p-limit';
import type { SiteDevices } from '../devices/dish-devices.js';
import { quickStatusIn, readQuickStatus, type QuickStatus } from '../devices/quick-status.js';
import { NO_CONTEXT, patienceFor, readDish } from '../devices/dish-status.js';
import type { DishMemory } from '../domain/dish/memory.js';
import type { DishStatus } from '../domain/dish/status.js';
import type { HealthState } from '../domain/vocabulary.js';
import type { Service } from '../temporal/service.js';
import { StateFollower, type StateEvent } from './state-events.js';
import { readContext } from './watch.js';

export interface DishNews {
  status: DishStatus;
  memory: DishMemory;
  /** Whatever the receivers' is. */
  structureHealth: HealthState;
  events: StateEvent[];
  /** While false, holds, settings and scanID are as last seen. */
  temporalAnswers: boolean;
}

const TICK_MS = 100;
/** This many moving dishes are read at every tick. */
const CLOSELY_WATCHED = 8;
/** The rest are read at every third, and their pointing is told once a second. */
const TICKS_APART = 3;
const STATUSES_PER_SECOND = 30;
const STATUSES_AT_ONCE = 16;
const TEMPORAL_MS = 1500;

class DishFeed {
  private readonly follower = new StateFollower();
  private context = NO_CONTEXT;
  private temporalAnswers = false;
  private whole?: DishStatus;
  private structureHealth: HealthState = 'UNKNOWN';
  /** From whichever reading began last, so that a slow one cannot put an old state back. */
  private newest?: { quick: QuickStatus; at: number };
  private signs?: string;
  private isGlancing = false;
  private pointingToldAt = 0;

  constructor(
    private readonly name: string,
    private readonly service: Service,
    private readonly devices: SiteDevices,
    private readonly listener: (news: DishNews) => void,
  ) {}

  get latest(): DishStatus | undefined {
    return this.follower.latest;
  }

  async readWhole(patienceMs?: number): Promise<void> {
    const { name, service, devices } = this;
    const context = await service.client
      .withDeadline(Date.now() + (patienceMs ?? TEMPORAL_MS), () =>
        readContext(service, devices, name),
      )
      .catch(() => undefined);
    this.temporalAnswers = context !== undefined;
    this.context = context ?? this.context;
    const at = performance.now();
    ({ status: this.whole, structureHealth: this.structureHealth } = await readDish(
      name,
      devices.of(name),
      this.context,
      patienceMs,
    ));
    this.tell(quickStatusIn(this.whole), at, true);
  }

  /** True when a whole status is due. */
  async readQuickly(isClose: boolean): Promise<boolean> {
    if (this.isGlancing || this.whole?.devices.DS.connection !== 'CONNECTED') return false;
    this.isGlancing = true;
    const [at, before] = [performance.now(), this.signs];
    const read = await readQuickStatus(
      this.devices.of(this.name),
      this.context.memory,
      this.whole,
    ).catch(() => undefined);
    this.isGlancing = false;
    this.signs = read?.signs ?? 'silent';
    if (read) this.tell(read.quick, at, isClose || at - this.pointingToldAt > 1000 - TICK_MS * 1.5);
    return before !== undefined && this.signs !== before;
  }

  private tell(quick: QuickStatus, at: number, withPointing: boolean): void {
    if (!this.whole) return;
    if (at >= (this.newest?.at ?? 0)) this.newest = { quick, at };
    const all = this.follower.news({ ...this.whole, ...this.newest?.quick });
    const events = all.filter(({ type }) => withPointing || type !== 'pointing');
    if (withPointing) this.pointingToldAt = at;
    else if (events.length === 0) return;
    const { context, structureHealth, temporalAnswers, latest: status } = this;
    if (status)
      this.listener({ status, memory: context.memory, structureHealth, events, temporalAnswers });
  }
}

export class ArrayFeed {
  private readonly dishes: Map<string, DishFeed>;
  private readonly stopping = new AbortController();
  private readonly some = pLimit(STATUSES_AT_ONCE);
  private readonly due = new Set<DishFeed>();

  private constructor(service: Service, devices: SiteDevices, listener: (news: DishNews) => void) {
    const tell = (news: DishNews): void => void (this.stopping.signal.aborted || listener(news));
    this.dishes = new Map(
      Object.keys(devices.site.dishes).map((name) => [
        name,
        new DishFeed(name, service, devices, tell),
      ]),
    );
  }

  /** Resolves once the listener has been told of every dish. */
  static async start(
    service: Service,
    devices: SiteDevices,
    listener: (news: DishNews) => void,
  ): Promise<ArrayFeed> {
    const feed = new ArrayFeed(service, devices, listener);
    const patienceMs = 3000 + patienceFor(feed.dishes.size);
    await Promise.race([devices.warmUp(), sleep(4 * patienceMs, null, { ref: false })]);
    await Promise.all([...feed.dishes.values()].map((dish) => dish.readWhole(patienceMs)));
    feed.run();
    return feed;
  }

  get statuses(): DishStatus[] {
    return [...this.dishes.values()].flatMap(({ latest }) => latest ?? []);
  }

  /** Reads a dish now, as after a command, and resolves once the listener has been told. */
  async refresh(dish: string): Promise<void> {
    await this.some(() => this.dishes.get(dish)?.readWhole());
  }

  close(): void {
    this.stopping.abort();
    this.some.clearQueue();
  }

  private run(): void {
    const all = [...this.dishes.values()];
    const ticksPerRound = Math.max(
      5,
      Math.round((all.length / STATUSES_PER_SECOND) * (1000 / TICK_MS)),
    );
    let tick = 0;
    const timer = setInterval(() => {
      tick++;
      const isMoving = ({ latest }: DishFeed): boolean =>
        latest?.pointingState === 'SLEW' || latest?.pointingState === 'TRACK';
      const close =
        all.length > CLOSELY_WATCHED ? all.filter(isMoving).slice(0, CLOSELY_WATCHED) : all;
      all.forEach((dish, index) => {
        const isClose = close.includes(dish);
        if (index % ticksPerRound === tick % ticksPerRound) this.readSoon(dish);
        if (isClose || index % TICKS_APART === tick % TICKS_APART)
          void dish.readQuickly(isClose).then((isDue) => isDue && this.readSoon(dish));
      });
    }, TICK_MS);
    this.stopping.signal.addEventListener('abort', () => clearInterval(timer));
  }

  private readSoon(dish: DishFeed): void {
    if (this.due.has(dish) || this.stopping.signal.aborted) return;
    this.due.add(dish);
    void this.some(() => dish.readWhole().finally(() => this.due.delete(dish)));
  }
}
