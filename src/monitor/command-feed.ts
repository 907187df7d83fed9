import { RecordFollower, type CommandEvent } from '../client/command-events.js';
import { CommandHandle } from '../client/command-handle.js';
import type { Dish } from '../client/dish.js';
import { withSearchAttributes } from '../client/submit.js';
import { quoted } from '../temporal/search-attributes.js';

/** Temporal's list of workflows runs a little behind, so each look overlaps the last. */
const OVERLAP_MS = 10_000;

/** The events of every command to a dish, whoever submitted it. */
export class CommandFeed {
  private since = Date.now();
  private followed = new Map<
    string,
    { follower: RecordFollower; listedAs?: unknown; over?: boolean }
  >();

  constructor(private readonly dish: Dish) {}

  async news(): Promise<CommandEvent[]> {
    const { service, name } = this.dish;
    const lookedAt = Date.now();
    const recent = `ExecutionStatus = 'Running' OR CloseTime >= ${quoted(new Date(this.since).toISOString())}`;
    const query = `Dish = ${quoted(name)} AND Command IS NOT NULL AND (${recent})`;
    const listed = new Map<string, unknown>();
    await withSearchAttributes(service, async () => {
      for await (const {
        workflowId,
        status,
        typedSearchAttributes,
      } of service.client.workflow.list({ query })) {
        const commandStatus = typedSearchAttributes
          .getAll()
          .find(({ key }) => key.name === 'CommandStatus')?.value;
        listed.set(workflowId, status.name === 'RUNNING' ? commandStatus : status.name);
      }
    });
    this.since = Math.max(this.since, lookedAt - OVERLAP_MS);
    this.followed = new Map(
      [...listed.keys()].map((id) => [
        id,
        this.followed.get(id) ?? { follower: new RecordFollower() },
      ]),
    );

    const news = await Promise.all(
      [...this.followed].map(async ([id, entry]) => {
        if (entry.over || (entry.listedAs === 'QUEUED' && listed.get(id) === 'QUEUED')) return [];
        const record = await new CommandHandle(service, id).record().catch(() => undefined);
        if (!record) return [];
        Object.assign(entry, { listedAs: listed.get(id), over: record.result !== null });
        return entry.follower.news(record);
      }),
    );
    return news.flat().sort((a, b) => a.time.localeCompare(b.time));
  }
}
