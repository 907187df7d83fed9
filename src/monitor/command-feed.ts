import { RecordFollower, type CommandEvent } from '../client/command-events.js';
import { CommandHandle } from '../client/command-handle.js';
import type { Dish } from '../client/dish.js';
import { arbiterId } from '../domain/contract/names.js';
import { isGranted } from '../domain/dish/line.js';
import { ArbiterLink } from '../temporal/arbiter-link.js';
import { describeIfAny } from '../temporal/service.js';

/** With no worker there is no answer, and then nothing is happening either. */
const LINE_MS = 1500;

interface Followed {
  follower: RecordFollower;
  /** A command that waits its turn has no news. */
  isWaiting: boolean;
  isRead?: true;
  isOver?: boolean;
}

/** The events of every command to a dish, whoever submitted it. Its arbiter knows them all. */
export class CommandFeed {
  private readonly since = new Date().toISOString();
  private followed = new Map<string, Followed>();
  /** How far the arbiter's history had got when its line was last read. */
  private version?: string;

  constructor(private readonly dish: Dish) {}

  async news(): Promise<CommandEvent[]> {
    await this.readLine();
    const news = await Promise.all(
      [...this.followed].map(async ([id, entry]) => {
        if (entry.isOver || (entry.isWaiting && entry.isRead)) return [];
        const record = await new CommandHandle(this.dish.service, id)
          .record()
          .catch(() => undefined);
        if (!record) return [];
        Object.assign(entry, { isRead: true, isOver: record.result !== null });
        return (record.endedAt ?? this.since) < this.since ? [] : entry.follower.news(record);
      }),
    );
    return news.flat().sort((a, b) => a.time.localeCompare(b.time));
  }

  private async readLine(): Promise<void> {
    const { service, name } = this.dish;
    const arbiter = await describeIfAny(service, arbiterId(name));
    const version = arbiter && `${arbiter.runId} ${arbiter.historyLength}`;
    if (version === this.version) return;
    const line = await service.client
      .withDeadline(Date.now() + LINE_MS, () => new ArbiterLink(service, name).line())
      .catch(() => undefined);
    if (!line) return;
    this.version = version;

    const { queue = [], stows = [], reservation, departed = [] } = line;
    const waiting = new Set(queue.slice(1).flatMap((place) => (isGranted(place) ? [] : place.id)));
    const unended = [...this.followed].flatMap(([id, { isOver, isRead }]) =>
      isRead && !isOver ? { id } : [],
    );
    const all = [
      ...unended,
      ...departed,
      ...stows,
      ...queue,
      ...(reservation ? [reservation] : []),
    ];
    this.followed = new Map(
      all.map(({ id }) => [
        id,
        { follower: new RecordFollower(), ...this.followed.get(id), isWaiting: waiting.has(id) },
      ]),
    );
  }
}
