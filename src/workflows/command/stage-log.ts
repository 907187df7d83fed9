import type { SubCommand } from '../../domain/command/plan.js';
import type { Outcome, SubCommandRecord } from '../../domain/command/record.js';
import type { CommandLog } from './log.js';

/** Puts the sub-commands of a plan that runs as one step into the record, as word of each stage comes. */
export class StageLog {
  private readonly left: SubCommand[][];
  private running: SubCommandRecord[] = [];

  constructor(
    private readonly log: CommandLog,
    stages: SubCommand[][],
  ) {
    this.left = [...stages];
    this.begin(Date.now());
  }

  completed(stageEnds: number[] = []): void {
    for (const time of stageEnds) {
      const endedAt = new Date(time).toISOString();
      for (const entry of this.running) Object.assign(entry, { status: 'COMPLETED', endedAt });
      this.begin(time);
    }
  }

  cutShort(outcome: Outcome): void {
    for (const entry of this.running) this.log.subCommandEnded(entry, outcome);
  }

  private begin(time: number): void {
    const startedAt = new Date(time).toISOString();
    this.running = (this.left.shift() ?? []).map((each) =>
      this.log.listSubCommand(each, startedAt),
    );
  }
}
