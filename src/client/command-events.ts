import type { CommandRecord } from '../domain/command/record.js';
import type { CommandStatus, ResultCode } from '../domain/vocabulary.js';

export type CommandEvent = { time: string; dish: string; id: string; command: string } & (
  | { type: 'status'; status: CommandStatus }
  | { type: 'progress'; message: string }
  | { type: 'retrying'; message: string }
  | { type: 'result'; status: CommandStatus; result: [ResultCode, string] }
);

/** Turns successive copies of one command's record into events: each once, and in order. */
export class RecordFollower {
  private readonly told = new Set<string>();

  news(record: CommandRecord): CommandEvent[] {
    const {
      id,
      dish,
      command,
      status,
      result,
      submittedAt,
      startedAt,
      endedAt = submittedAt,
      retrying,
    } = record;
    const about = { dish, id, command };
    const progress = record.progress.map(
      ({ time, message }) => ({ time, ...about, type: 'progress', message }) as const,
    );
    const beforeStart = progress.filter(({ time }) => startedAt === undefined || time < startedAt);
    const events: (CommandEvent | false)[] = [
      { time: submittedAt, ...about, type: 'status', status: 'QUEUED' },
      ...beforeStart,
      startedAt !== undefined && {
        time: startedAt,
        ...about,
        type: 'status',
        status: 'IN_PROGRESS',
      },
      ...progress.slice(beforeStart.length),
      retrying !== undefined && {
        time: new Date().toISOString(),
        ...about,
        type: 'retrying',
        message: retrying,
      },
      result !== null && { time: endedAt, ...about, type: 'status', status },
      result !== null && { time: endedAt, ...about, type: 'result', status, result },
    ];
    return events.filter((event): event is CommandEvent => {
      if (!event) return false;
      const key = JSON.stringify(event.type === 'progress' ? event : { ...event, time: undefined });
      return !this.told.has(key) && Boolean(this.told.add(key));
    });
  }
}
