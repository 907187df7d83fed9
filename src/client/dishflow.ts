import { Client, Connection } from '@temporalio/client';
import type { Alarm } from '../domain/dish/alarms.js';
import type { DishStatus } from '../domain/dish/status.js';
import { dishName, printable } from '../domain/common/names.js';
import { calledBy, type Origin } from '../domain/log/origin.js';
import type { LogEntry } from '../domain/log/rows.js';
import { queuesOf, siteSchema, type Site } from '../domain/site.js';
import { validate, withoutUnknownKeys } from '../domain/common/validate.js';
import { Backlog } from '../store/backlog.js';
import { LogWriter } from '../store/log-writer.js';
import {
  temporalSettings,
  TemporalUnreachable,
  type TemporalOptions,
} from '../temporal/settings.js';
import type { CampaignPlan, ObservationPlan } from '../domain/observation/plan.js';
import { TableStore } from '../store/table-store.js';
import { registerSearchAttributes } from '../temporal/search-attributes.js';
import { checkServerVersion } from '../temporal/server-version.js';
import { describeIfAny } from '../temporal/service.js';
import { writeLater } from '../temporal/write-later.js';
import { acknowledge, readAlarms } from './alarms.js';
import { stowAll, type DishStow } from './array-stow.js';
import { askWorker } from './ask-worker.js';
import { CommandHandle } from './command-handle.js';
import { Dish } from './dish.js';
import { explained, type ClientService } from './errors.js';
import { listWorkflows, type Listed, type Page, type PageOptions } from './listing.js';
import { libraryOrigin, Log } from './log.js';
import type { Plan } from './plans.js';
import { PointingRecord } from './pointing-record.js';
import { prune, type Pruned, type PruneOptions } from './prune.js';
import { afterRestore, type Restoration } from './restoration.js';
import { CampaignHandle, ObservationHandle } from './run-handle.js';
import { RUN_TYPES, submitRun, type RunKind, type RunOptions } from './runs.js';
import { Schedules } from './schedules.js';

const CONNECT_MS = 2500;

const checkedId = (id: string): string => validate(printable(500), id, 'The id');

/** A connection to a dishflow service. */
export class Dishflow {
  private readonly dishes = new Map<string, Dish>();

  private constructor(
    /** @internal */
    readonly service: ClientService,
  ) {}

  /**
   * Finds Temporal by its standard settings, unless `options` says otherwise. With the `site`, commands
   * go straight to each dish's own task queue. The `caller`, or `DISHFLOW_CALLER`, is the name that
   * the log gives for this connection's orders.
   */
  static async connect(
    options: TemporalOptions & { site?: Site; caller?: string } = {},
  ): Promise<Dishflow> {
    const { connection: target, namespace, taskQueue } = temporalSettings(options);
    const store = new TableStore(options.store);
    const origin = libraryOrigin(options.caller);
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
    const service = { client: new Client({ connection, namespace }), taskQueue };
    const backlog = new Backlog(store.backend, (files) => writeLater(service, files));
    return new Dishflow({
      ...service,
      address,
      store,
      queues: queuesOf(options.site),
      origin,
      log: new LogWriter(backlog),
      inOrder: new Map(),
    });
  }

  /** @internal The same connection, for the orders of someone else. */
  as(origin: Origin): Dishflow {
    return new Dishflow({ ...this.service, origin });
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
    return new CommandHandle(this.service, checkedId(id));
  }

  /**
   * Stows every dish of the `site` that is not in maintenance, as one act. Resolves once each dish's
   * own SetStowMode is safely queued. Without the `site`, a worker is asked for its own first.
   */
  async stowAll({ site, caller }: { site?: Site; caller?: string } = {}): Promise<DishStow[]> {
    const checked = validate(printable(200).optional(), caller, 'The caller');
    return stowAll(
      this.service,
      site ?? (await this.site()),
      calledBy(this.service.origin, checked),
    );
  }

  /** Resolves once it is safely submitted, with or without a worker. */
  async observe(
    plan: ObservationPlan | Plan,
    options: RunOptions = {},
  ): Promise<ObservationHandle> {
    return this.observation(await submitRun(this.service, 'observation', plan, options));
  }

  observation(id: string): ObservationHandle {
    return new ObservationHandle(this.service, checkedId(id));
  }

  async startCampaign(
    plan: CampaignPlan | Plan,
    options: RunOptions = {},
  ): Promise<CampaignHandle> {
    return this.campaign(await submitRun(this.service, 'campaign', plan, options));
  }

  campaign(id: string): CampaignHandle {
    return new CampaignHandle(this.service, checkedId(id));
  }

  /** Whichever kind of thing has this id. */
  async find(id: string): Promise<CommandHandle | ObservationHandle | CampaignHandle> {
    const type = (await explained(this.service, describeIfAny(this.service, checkedId(id))))?.type;
    if (type === RUN_TYPES.campaign) return this.campaign(id);
    return type === RUN_TYPES.observation ? this.observation(id) : this.command(id);
  }

  /** The flags and the pointing of a track or an observation. */
  pointingRecord(id: string): Promise<PointingRecord> {
    return PointingRecord.open(this.service, checkedId(id));
  }

  /** What happened, and where the time went. */
  get log(): Log {
    const { store, log, origin } = this.service;
    return new Log(store, log, origin);
  }

  /** Worst first. Without the `site`, a worker is asked for its own first. */
  async alarms({ site }: { site?: Site } = {}): Promise<Alarm[]> {
    return readAlarms(this.service, this.log, site ?? (await this.site()));
  }

  /** Says in the log that an alarm has been seen. The alarm goes on until its cause has gone. */
  async acknowledge(id: string, { site }: { site?: Site } = {}): Promise<LogEntry> {
    return acknowledge(this.service, this.log, site ?? (await this.site()), id);
  }

  /** Removes old tables, pointing records and parts of the log, but none that running or scheduled work needs. */
  prune(options: PruneOptions = {}): Promise<Pruned> {
    return prune(this.service, options);
  }

  /** Observations, campaigns or both. */
  runs(kind?: RunKind, options: PageOptions = {}): Promise<Page<Listed>> {
    const types = kind ? [RUN_TYPES[kind]] : Object.values(RUN_TYPES);
    return listWorkflows(
      this.service,
      types.map((type) => `WorkflowType = '${type}'`).join(' OR '),
      options,
    );
  }

  get schedules(): Schedules {
    return new Schedules(this.service);
  }

  get tables(): TableStore {
    return this.service.store;
  }

  /** The page of the Temporal web UI for a workflow, or for all. Undefined unless the UI's address is known. */
  linkTo(id?: string): string | undefined {
    const { client, address } = this.service;
    const [, host, port] = /^(127\.0\.0\.1|localhost):(\d+)$/.exec(address) ?? [];
    // A development server's UI is 1000 above its own port.
    const ui = process.env.DISHFLOW_UI_URL || (host && `http://${host}:${Number(port) + 1000}`);
    const page = `namespaces/${encodeURIComponent(client.options.namespace)}/workflows${id === undefined ? '' : `/${encodeURIComponent(id)}`}`;
    return ui && `${ui.replace(/\/$/, '')}/${page}`;
  }

  /** Of every dish, unless some are named. */
  status(dishes: readonly string[] = []): Promise<DishStatus[]> {
    return askWorker(this.service, 'ReadStatus', { dishes });
  }

  /** The site as the workers know it, without credentials. */
  async site(): Promise<Site> {
    const reply = await askWorker<Site>(this.service, 'DescribeSite', { everyKey: true });
    return withoutUnknownKeys(siteSchema, reply);
  }

  /** For a Temporal that was restored from a backup, before any worker starts. It ends all work, and holds every dish. */
  afterRestore(site: Site): Promise<Restoration> {
    return afterRestore(this.service, site);
  }

  /** Says which version Temporal is. Rejects if that is too old. */
  async checkTemporal(): Promise<string> {
    const info = await explained(this.service, this.temporal.workflowService.getSystemInfo({}));
    return checkServerVersion(info.serverVersion);
  }

  /** Adds those that the namespace lacks, and returns their names. */
  registerSearchAttributes(): Promise<string[]> {
    return explained(this.service, registerSearchAttributes(this.service.client));
  }

  close(): Promise<void> {
    return this.service.client.connection.close();
  }
}
