/** The workflows of an observation's dishes: starting them, and reaching them. */
import { CancellationScope, condition, startChild, workflowInfo } from '@temporalio/workflow';
import { FORMAT } from '../../domain/checkpoint/checkpoint.js';
import type { Member, SubarrayState } from '../../domain/checkpoint/states.js';
import { summaryLine } from '../../domain/common/text.js';
import { WORKFLOW_TASK_TIMEOUT } from '../../domain/contract/names.js';
import {
  FINISH,
  orderFor,
  type DishTerms,
  type News,
  type Roster,
  type SubarrayOrder,
} from '../../domain/observation/orders.js';
import {
  leadSeconds,
  loadAheadSeconds,
  type Programme,
} from '../../domain/observation/programme.js';
import { keywordPairs } from '../common/keywords.js';
import { watching } from '../common/steps.js';

/** Dishes are started a few at a time, so that a Stow never finds a whole array's work ahead of it. */
const STARTED_AT_ONCE = 25;
const ASK_MS = { first: 30_000, most: 300_000 };
const LEAST_PATIENCE_SECONDS = 10;
const TERMINATED = 'its workflow was terminated';

export class Crew {
  constructor(
    private readonly programme: Programme,
    private readonly state: SubarrayState,
    private readonly onLoss: (member: Member, reason: string) => void,
  ) {}

  get hasLeavers(): boolean {
    return Object.keys(this.state.leavers).length > 0;
  }

  private find(dish: string): Member | undefined {
    return this.state.members.find((member) => member.dish === dish);
  }

  /** Of its running workflow, or else of its next. */
  idOf({ dish, tries, isRunning }: Member): string {
    const count = isRunning ? tries : tries + 1;
    return `${workflowInfo().workflowId}:${dish}${count > 1 ? `:${count}` : ''}`;
  }

  /** Undefined unless the news is from a member's running workflow. */
  heardFrom({ dish, from, state }: News): Member | undefined {
    if (state === 'left') this.forgetLeaver(from);
    const member = this.find(dish);
    if (!member?.isRunning || this.idOf(member) !== from) return undefined;
    member.isRunning = state !== 'left';
    return member;
  }

  /** Gives the order to those that have a workflow, and starts one with it for the rest. */
  async enlist(members: Member[], order: SubarrayOrder): Promise<void> {
    const absent = members.filter(({ isRunning }) => !isRunning);
    await this.order(members, order);
    const scope = CancellationScope.current();
    while (absent.length > 0 && !scope.consideredCancelled)
      await Promise.all(
        absent.splice(0, STARTED_AT_ONCE).map((member) => this.start(member, order)),
      );
  }

  async order(members: Member[], order: SubarrayOrder): Promise<void> {
    const roster = this.rosterOf(members.filter(({ isRunning }) => isRunning));
    const { length } = Object.keys(roster);
    if (length === 0) return;
    const summary = `Tell ${length > 1 ? `${length} dishes` : Object.values(roster).join()} to ${order.kind}`;
    this.lose(await watching(summary).sendOrder(roster, order));
  }

  /** Its workflow is no longer the member's, so the dish can be added again at once. */
  async dismiss(dish: string): Promise<void> {
    const member = this.find(dish);
    if (!member?.isRunning) return;
    const roster = this.rosterOf([member]);
    Object.assign(this.state.leavers, roster);
    member.isRunning = false;
    this.lose(await watching(`Tell ${dish} to finish`).sendOrder(roster, FINISH));
  }

  /** The keeper tells of a workflow that is lost while it has its dish, and not of one that is lost before. */
  async until(holds: () => boolean, deadline: number, summary: string): Promise<void> {
    for (
      let ms = ASK_MS.first;
      !holds() && Date.now() < deadline;
      ms = Math.min(ASK_MS.most, 2 * ms)
    ) {
      if (await condition(holds, Math.ceil(Math.min(ms, deadline - Date.now())), { summary }))
        return;
      const running = this.state.members.filter(({ isRunning }) => isRunning);
      const ids = Object.keys({ ...this.rosterOf(running), ...this.state.leavers });
      this.lose(await watching('Are the dishes still at work?').findEnded(ids));
    }
  }

  /** A dish that had left, or been dismissed, may have been resumed from a checkpoint before that. */
  async resume(): Promise<void> {
    const gone = this.state.members.filter(({ isRunning, tries }) => !isRunning && tries > 0);
    const roster = this.rosterOf(gone.map((member) => ({ ...member, isRunning: true })));
    if (gone.length > 0)
      await watching('Tell those that had left to finish').sendOrder(roster, FINISH);
  }

  private rosterOf(members: Member[]): Roster {
    return Object.fromEntries(members.map((member) => [this.idOf(member), member.dish]));
  }

  private forgetLeaver(id: string): void {
    this.state.leavers = Object.fromEntries(
      Object.entries(this.state.leavers).filter(([other]) => other !== id),
    );
  }

  private async start(member: Member, order: SubarrayOrder): Promise<void> {
    const { programme } = this;
    const { dish, orderedAt, wantedFrom } = member;
    const [observation, id] = [workflowInfo().workflowId, this.idOf(member)];
    if (member.isRunning || !member.isBooked) return;
    const terms: DishTerms = {
      dish,
      observation,
      orderedAt,
      wantedFrom,
      endMode: programme.endMode,
      patience: Math.max(programme.patience, LEAST_PATIENCE_SECONDS),
      lead: leadSeconds(programme, this.state.members.length),
      loadAhead: loadAheadSeconds(programme),
      lookEvery: programme.lookEvery,
      clearsOffsets: programme.staticOffsets === 'clear',
      order: orderFor(dish, order),
    };
    Object.assign(member, { tries: member.tries + 1, isRunning: true, triedAt: Date.now() });
    await CancellationScope.nonCancellable(async () => {
      const child = await startChild('ObservationDish', {
        workflowId: id,
        args: [terms],
        memo: { format: FORMAT },
        taskQueue: programme.queues?.[dish],
        // It must outlive this run, both to continue as new and to put its dish to rest.
        parentClosePolicy: 'ABANDON',
        workflowTaskTimeout: WORKFLOW_TASK_TIMEOUT,
        typedSearchAttributes: keywordPairs({
          Dish: dish,
          Observation: observation,
          Campaign: programme.campaign?.id,
          Command: 'ObservationDish',
          CommandStatus: 'IN_PROGRESS',
        }),
        staticSummary: summaryLine(`${dish} in ${programme.name}`),
      }).catch(() => undefined);
      if (child) return;
      member.isRunning = false;
      this.onLoss(member, `another workflow has the id ${id}`);
    });
  }

  /** Those of these that ended without a word. */
  private lose(ids: string[]): void {
    for (const id of ids) this.forgetLeaver(id);
    for (const member of this.state.members) {
      if (!member.isRunning || !ids.includes(this.idOf(member))) continue;
      member.isRunning = false;
      this.onLoss(member, TERMINATED);
    }
  }
}
