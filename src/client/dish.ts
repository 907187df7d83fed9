import pLimit, { type LimitFunction } from 'p-limit';
import type { CommandRecord } from '../domain/command/record.js';
import { pointingModelDocuments, type PointingModelDocument } from '../domain/command/inputs.js';
import {
  checkRequest,
  commandNamed,
  type CommandInput,
  type CommandName,
} from '../domain/command/table.js';
import type { DishMemory, DishSettings } from '../domain/dish/memory.js';
import type { DishStatus } from '../domain/dish/status.js';
import { trackRequest, type Table, type TrackInput } from '../domain/track/course.js';
import type { TrackRecord } from '../domain/track/track-record.js';
import { validate } from '../domain/common/validate.js';
import { ArbiterLink } from '../temporal/arbiter-link.js';
import { quoted } from '../temporal/search-attributes.js';
import { askWorker } from './ask-worker.js';
import { CommandHandle, type WaitOptions } from './command-handle.js';
import { explained, type ClientService } from './errors.js';
import { listWorkflows, type Page, type PageOptions } from './listing.js';
import { chooseId, submitOnce } from './submit.js';
import { Watchdog } from './watchdog.js';

export interface SubmitOptions {
  /** Submitting the same id again gives the same command, run once. */
  id?: string;
  /** Seconds, not counting travel; overrides the dish's setting. */
  timeLimit?: number;
  /** Kept in the command's record. */
  caller?: string;
}

/** The input may be left out of a command that needs none. */
type Arguments<Name extends CommandName, Options> =
  Record<string, never> extends CommandInput<Name>
    ? [input?: CommandInput<Name>, options?: Options]
    : [input: CommandInput<Name>, options?: Options];

/** A table is its stored id, the flat list, or what `readTableFile` returns. */
export type TrackOrder = Omit<TrackInput, 'table'> & { table?: TrackInput['table'] | Table };

const RECORDS_AT_ONCE = 8;

export class Dish {
  readonly watchdog: Watchdog;
  private readonly inOrder: LimitFunction;

  constructor(
    /** @internal */
    readonly service: ClientService,
    readonly name: string,
  ) {
    this.watchdog = new Watchdog(service, name);
    this.inOrder = service.inOrder.get(name) ?? pLimit(1);
    service.inOrder.set(name, this.inOrder);
  }

  /** Resolves once the command is safely queued, with or without a worker. */
  async submit<Name extends CommandName>(
    name: Name,
    ...[input, options = {}]: Arguments<Name, SubmitOptions>
  ): Promise<CommandHandle> {
    const command = commandNamed(name);
    const { timeLimit, caller = this.service.origin.caller } = options;
    const request = checkRequest(command, { dish: this.name, input, timeLimit, caller });
    const id = chooseId(options.id, this.name, command);
    const essence = (any: unknown): unknown => ({
      ...checkRequest(command, any),
      caller: undefined,
    });
    await this.inOrder(() => submitOnce(this.service, { id, command, request }, essence));
    return new CommandHandle(this.service, id);
  }

  /** Submits a command and waits for it. Unless it completes, throws a CommandError with its record. */
  async run<Name extends CommandName>(
    name: Name,
    ...args: Arguments<Name, SubmitOptions & WaitOptions>
  ): Promise<CommandRecord> {
    const handle = await this.submit(name, ...(args as Arguments<Name, SubmitOptions>));
    return handle.result(args[1]);
  }

  /** Follows a whole table or a sky target to its end. Resolves once that is safely queued. */
  async track(
    { table, ...rest }: TrackOrder,
    options: SubmitOptions = {},
  ): Promise<CommandHandle<TrackRecord>> {
    const { timeLimit, caller = this.service.origin.caller } = options;
    const stored =
      typeof table === 'object' && 'points' in table ? await this.service.store.put(table) : table;
    const request = { dish: this.name, input: { ...rest, table: stored }, timeLimit, caller };
    const essence = (any: unknown): unknown => ({
      ...validate(trackRequest, any, 'The track'),
      caller: undefined,
    });
    essence(request);
    const id = chooseId(options.id, this.name, 'FollowTrack');
    await this.inOrder(() =>
      submitOnce(this.service, { id, command: 'FollowTrack', request }, essence),
    );
    return new CommandHandle(this.service, id);
  }

  async status(): Promise<DishStatus> {
    const [status] = await askWorker<[DishStatus]>(this.service, 'ReadStatus', {
      dishes: [this.name],
    });
    return status;
  }

  /** Needs no worker. Change them with the command ChangeSettings. */
  async settings(): Promise<DishSettings> {
    return (await this.memory()).settings;
  }

  /** Needs no worker. Change them with the commands ApplyPointingModel and RemovePointingModel. */
  async pointingModels(): Promise<PointingModelDocument[]> {
    return pointingModelDocuments(this.name, await this.memory());
  }

  /** The latest commands, oldest first. */
  async commands(limit = 100): Promise<CommandRecord[]> {
    const { items } = await this.commandPage({ limit });
    return items.sort((a, b) => a.submittedAt.localeCompare(b.submittedAt));
  }

  /** Those that are running, and then the rest, newest first. */
  async commandPage(options: PageOptions = {}): Promise<Page<CommandRecord>> {
    const { items, next } = await listWorkflows(
      this.service,
      `Dish = ${quoted(this.name)} AND Command IS NOT NULL`,
      options,
    );
    const some = pLimit(RECORDS_AT_ONCE);
    const ids = [...new Set(items.map(({ id }) => id))];
    return {
      items: await Promise.all(
        ids.map((id) => some(() => new CommandHandle(this.service, id).record())),
      ),
      next,
    };
  }

  /** The ids of its latest few tracks and observations, which are what have pointing records. */
  async latestTracks(): Promise<string[]> {
    const kinds = "WorkflowType = 'FollowTrack' OR WorkflowType = 'ObservationDish'";
    const filter = `Dish = ${quoted(this.name)} AND (${kinds})`;
    const { items } = await listWorkflows(this.service, filter, { limit: 4 });
    const ownPart = new RegExp(`:${this.name}(:\\d+)?$`);
    return [
      ...new Set(
        items.map(({ id, type }) => (type === 'FollowTrack' ? id : id.replace(ownPart, ''))),
      ),
    ];
  }

  private async memory(): Promise<DishMemory> {
    return (await explained(this.service, new ArbiterLink(this.service, this.name).read())).memory;
  }
}
