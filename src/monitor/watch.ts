import { EventEmitter, on } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { CommandEvent } from '../client/command-events.js';
import type { Dish } from '../client/dish.js';
import type { SiteDevices } from '../devices/dish-devices.js';
import { readDishStatus, type StatusContext } from '../devices/dish-status.js';
import type { DishStatus } from '../domain/dish/status.js';
import { messageOf } from '../domain/common/errors.js';
import { ArbiterLink } from '../temporal/arbiter-link.js';
import type { Service } from '../temporal/service.js';
import { readWind } from '../temporal/wind-link.js';
import { CommandFeed } from './command-feed.js';
import { StateFollower, type StateEvent } from './state-events.js';

/** `notice` tells of a gap in the other events, and of its end. */
export type DishEvent =
  StateEvent | CommandEvent | { time: string; dish: string; type: 'notice'; message: string };

export interface WatchOptions {
  /** Include the events of commands; true by default. */
  commands?: boolean;
}

const LOOK_MS = 5000;
const EVERY_MS = { devices: 100, temporal: 250 };

export async function readContext(
  service: Service,
  devices: SiteDevices,
  dish: string,
): Promise<StatusContext> {
  const [kept, wind] = await Promise.all([
    new ArbiterLink(service, dish).readForStatus(),
    readWind(service, devices.site.wind),
  ]);
  return { ...kept, wind };
}

/** A subscription to one dish. Pointing comes straight from the controller, never through Temporal. */
export class DishWatch {
  private readonly state = new StateFollower();
  private readonly readings = new EventEmitter();
  private readonly stopping = new AbortController();
  private loops: Promise<void>[] = [];

  private constructor(
    private readonly dish: Dish,
    private readonly devices: SiteDevices,
    private readonly listener: (event: DishEvent) => void,
    private context: StatusContext,
  ) {}

  /** Resolves once the listener has been told the dish's whole state. */
  static async start(
    dish: Dish,
    devices: SiteDevices,
    listener: (event: DishEvent) => void,
    { commands = true }: WatchOptions,
  ): Promise<DishWatch> {
    const watch = new DishWatch(
      dish,
      devices,
      listener,
      await readContext(dish.service, devices, dish.name),
    );
    const feed = commands ? new CommandFeed(dish) : undefined;
    // The first reading also has to connect.
    await watch.readDevices(5000);
    watch.loops = [
      watch.repeat(EVERY_MS.devices, 'the dish', () => watch.readDevices()),
      watch.repeat(EVERY_MS.temporal, 'commands and settings', async () => {
        watch.context = await readContext(dish.service, devices, dish.name);
        for (const event of (await feed?.news()) ?? []) watch.tell(event);
      }),
    ];
    return watch;
  }

  get latest(): DishStatus | undefined {
    return this.state.latest;
  }

  /** Resolves with the first reading from now on that passes `test`. Rejects after `timeoutSeconds`. */
  async until(test: (status: DishStatus) => boolean, timeoutSeconds = 120): Promise<DishStatus> {
    const signal = AbortSignal.any([
      this.stopping.signal,
      AbortSignal.timeout(timeoutSeconds * 1000),
    ]);
    for await (const [status] of on(this.readings, 'reading', { signal }) as AsyncIterable<
      [DishStatus]
    >) {
      if (test(status)) return status;
    }
    throw new Error('The watch was closed');
  }

  async close(): Promise<void> {
    this.stopping.abort();
    await Promise.all(this.loops);
  }

  private tell(event: DishEvent): void {
    if (!this.stopping.signal.aborted) this.listener(event);
  }

  private async readDevices(patienceMs?: number): Promise<void> {
    const { name } = this.dish;
    for (const event of this.state.news(
      await readDishStatus(name, this.devices.of(name), this.context, patienceMs),
    ))
      this.tell(event);
    this.readings.emit('reading', this.state.latest);
  }

  private async repeat(everyMs: number, subject: string, look: () => Promise<void>): Promise<void> {
    const { signal } = this.stopping;
    const notice = (message: string): void =>
      this.tell({ time: new Date().toISOString(), dish: this.dish.name, type: 'notice', message });
    for (let failing = false; await sleep(everyMs, true, { signal }).catch(() => false);) {
      try {
        await this.dish.service.client.withDeadline(Date.now() + LOOK_MS, look);
        if (failing) notice(`News of ${subject} is back`);
        failing = false;
      } catch (error) {
        if (!failing) notice(`No news of ${subject}: ${messageOf(error)}`);
        failing = true;
      }
    }
  }
}
