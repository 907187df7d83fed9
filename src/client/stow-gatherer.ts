/**
 * A telescope manager stows an array by a command for each dish. Those that arrive together go to the
 * controllers as one act, and each still gets its own record.
 */
import { setTimeout as sleep } from 'node:timers/promises';
import { checkRequest, type CommandName } from '../domain/command/table.js';
import { FRESH_ORDER_MS, type StowOrder } from '../domain/guards/array-stow.js';
import { calledBy } from '../domain/log/origin.js';
import { ArrayLink } from '../temporal/array-link.js';
import { describeIfAny, queueOf } from '../temporal/service.js';
import { RECORDED_MS } from './array-stow.js';
import type { CommandHandle } from './command-handle.js';
import type { Dish, SubmitOptions } from './dish.js';
import { chooseId } from './submit.js';

/** This many in a second go alone, so that a single Stow never waits. */
const ALONE = { count: 3, withinMs: 1000 };
/** A batch goes once none has come for `quiet`. */
const GATHER_MS = { quiet: 200, most: 1000 };

interface Patience {
  /** For each question to Temporal. */
  patienceMs?: number;
  /** Called if Temporal has the command well before its record is made. */
  onSafe?: () => void;
}

interface Batch {
  commands: NonNullable<StowOrder['commands']>;
  /** With what settles once its records are made. Undefined if no worker took it. */
  accepted: Promise<{ recorded: Promise<unknown> } | undefined>;
}

export class StowGatherer {
  private latest: number[] = [];
  private joinedAt = 0;
  /** By task queue. */
  private readonly open = new Map<string, Batch>();

  /** As `Dish.submit`. */
  async submit(
    dish: Dish,
    command: CommandName,
    input: unknown,
    options: SubmitOptions,
    { onSafe, patienceMs }: Patience = {},
  ): Promise<CommandHandle> {
    const inTime = <Result>(ask: () => Promise<Result>): Promise<Result> =>
      patienceMs ? dish.service.client.withDeadline(Date.now() + patienceMs, ask) : ask();
    const submit = (id = options.id): Promise<CommandHandle> =>
      inTime(() => dish.submit(command, input as never, { ...options, id }));
    if (command !== 'SetStowMode' || !this.isInBurst()) return submit();
    const { timeLimit, caller = dish.service.origin.caller } = options;
    const origin = calledBy(dish.service.origin, caller);
    const request = checkRequest(command, { dish: dish.name, input, timeLimit, caller });
    const id = chooseId(options.id, dish.name, command);
    // A repeat of an old Stow must not stow a dish that is back at work.
    const isNew =
      !options.id ||
      (await inTime(() => describeIfAny(dish.service, id)).then(
        (run) => !run,
        () => false,
      ));
    const batch = isNew ? this.batchFor(dish) : undefined;
    const isCarried = batch && (batch.commands[dish.name] ??= { id, request, origin }).id === id;
    const taken = isCarried ? await batch.accepted : undefined;
    if (taken) onSafe?.();
    await taken?.recorded;
    // This finds the record that the batch made, and makes up for whatever went wrong with that.
    return submit(id);
  }

  private isInBurst(): boolean {
    const recent = this.latest.filter((time) => Date.now() - time < ALONE.withinMs);
    this.latest = [...recent, Date.now()].slice(-ALONE.count);
    return recent.length >= ALONE.count;
  }

  private batchFor({ service, name }: Dish): Batch {
    const queue = queueOf(service, name);
    this.joinedAt = Date.now();
    const commands: Batch['commands'] = {};
    const send = async (): Batch['accepted'] => {
      const sendBy = Date.now() + GATHER_MS.most;
      const leftMs = (): number => Math.min(sendBy, this.joinedAt + GATHER_MS.quiet) - Date.now();
      do await sleep(leftMs());
      while (leftMs() > 0);
      this.open.delete(queue);
      const id = chooseId(undefined, 'StowAll');
      const order = { id, by: 'stow', at: Date.now(), dishes: Object.keys(commands) } as const;
      const update = await service.client
        .withDeadline(Date.now() + FRESH_ORDER_MS, () =>
          new ArrayLink(service, queue).stow({ ...order, commands }),
        )
        .catch(() => undefined);
      const finding = (): Promise<unknown> => update?.result() ?? Promise.resolve();
      const recorded = service.client.withDeadline(Date.now() + RECORDED_MS, finding);
      return update && { recorded: recorded.catch(() => undefined) };
    };
    const batch = this.open.get(queue) ?? { commands, accepted: send() };
    this.open.set(queue, batch);
    return batch;
  }
}
