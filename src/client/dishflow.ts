import { Client, Connection } from '@temporalio/client';
import type { DishStatus } from '../domain/dish-status.js';
import { dishName, printable } from '../domain/names.js';
import type { Site } from '../domain/site.js';
import { validate } from '../domain/validate.js';
import {
  temporalSettings,
  TemporalUnreachable,
  type TemporalOptions,
} from '../temporal/settings.js';
import { askWorker } from './ask-worker.js';
import { CommandHandle } from './command-handle.js';
import { Dish } from './dish.js';
import type { ClientService } from './errors.js';

const CONNECT_MS = 2500;

/** A connection to a dishflow service. */
export class Dishflow {
  private readonly dishes = new Map<string, Dish>();

  private constructor(
    /** @internal */
    readonly service: ClientService,
  ) {}

  /** Finds Temporal by its standard settings, unless `options` says otherwise. */
  static async connect(options: TemporalOptions = {}): Promise<Dishflow> {
    const { connection: target, namespace, taskQueue } = temporalSettings(options);
    const { address, tls, apiKey, metadata } = target;
    const connection = await Connection.connect({
      address,
      tls,
      apiKey,
      metadata,
      connectTimeout: CONNECT_MS,
    }).catch((error: unknown) => {
      throw new TemporalUnreachable(address, error);
    });
    return new Dishflow({ client: new Client({ connection, namespace }), taskQueue, address });
  }

  /** The Temporal client underneath, for whatever this library does not wrap. */
  get temporal(): Client {
    return this.service.client;
  }

  dish(typed: string): Dish {
    const name = validate(dishName, typed, 'The dish name');
    const dish = this.dishes.get(name) ?? new Dish(this.service, name);
    this.dishes.set(name, dish);
    return dish;
  }

  command(id: string): CommandHandle {
    return new CommandHandle(this.service, validate(printable(1000), id, 'The id'));
  }

  /** Of every dish, unless some are named. */
  status(dishes: readonly string[] = []): Promise<DishStatus[]> {
    return askWorker(this.service, 'ReadStatus', { dishes });
  }

  /** The site as the workers know it, without credentials. */
  site(): Promise<Site> {
    return askWorker(this.service, 'DescribeSite');
  }

  close(): Promise<void> {
    return this.service.client.connection.close();
  }
}
