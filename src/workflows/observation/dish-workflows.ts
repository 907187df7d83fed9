/** The workflows of an observation's dishes: starting them, and reaching them. */
import {
  CancellationScope,
  condition,
  getExternalWorkflowHandle,
  startChild,
  workflowInfo,
} from '@temporalio/workflow';
import { FORMAT } from '../../domain/checkpoint/checkpoint.js';
import type { SubarrayState } from '../../domain/checkpoint/states.js';
import { summaryLine } from '../../domain/common/text.js';
import { PRIORITY, WORKFLOW_TASK_TIMEOUT } from '../../domain/contract/names.js';
import type { Handover } from '../../domain/observation/batch.js';
import { hasWorkflow, type Member, type Members } from '../../domain/observation/members.js';
import {
  FINISH,
  orderFor,
  type DishTerms,
  type Ended,
  type News,
  type Roster,
  type SubarrayOrder,
} from '../../domain/observation/orders.js';
import { loadAheadSeconds, type Programme } from '../../domain/observation/programme.js';
import { keywordPairs } from '../common/keywords.js';
import { watching } from '../common/steps.js';

/** Dishes are started a few at a time, so that a Stow never finds a whole array's work ahead of it. */
const STARTED_AT_ONCE = 25;
const ASK_MS = { first: 30_000, most: 300_000 };
const LEAST_PATIENCE_SECONDS = 10;
const TERMINATED = 'its workflow was terminated';

const idOfTry = (dish: string, count: number): string =>
  `${workflowInfo().workflowId}:${dish}${count > 1 ? `:${count}` : ''}`;

/** Of its latest workflow. */
export const idOf = ({ dish, tries }: Member): string => idOfTry(dish, tries);

const rosterOf = (members: Member[]): Roster =>
  Object.fromEntries(members.map((member) => [idOf(member), member.dish]));

function handoverOf({ batch }: Member, { kind }: SubarrayOrder): Handover {
  const { inDoubt, steps, progress, following } = batch ?? {};
  return { inDoubt, steps, progress, following: kind === 'follow' ? following : undefined };
}

export const describeSome = (members: Member[]): string =>
  members.length > 1 ? `${members.length} dishes` : (members[0]?.dish ?? '');

export class DishWorkflows {
  constructor(
    private readonly programme: Programme,
    private readonly state: SubarrayState,
    private readonly members: Members,
    private readonly onLoss: (member: Member, reason: string) => void,
  ) {}

  get hasLeavers(): boolean {
    return Object.keys(this.state.leavers).length > 0;
  }

  /** Undefined unless the news is from a member's running workflow. */
  heardFrom({ dish, from, state }: News): Member | undefined {
    if (state === 'left') this.forgetLeaver(from);
    const member = this.members.find(dish);
    return member && hasWorkflow(member) && idOf(member) === from ? member : undefined;
  }

  async start(members: Member[], order: SubarrayOrder): Promise<void> {
    const scope = CancellationScope.current();
    for (const left = [...members]; left.length > 0 && !scope.consideredCancelled;)
      await Promise.all(left.splice(0, STARTED_AT_ONCE).map((each) => this.startOne(each, order)));
  }

  /** Batches command none of these any more. Until it is sent, what they knew is kept for the next order. */
  async order(among: Member[], order: SubarrayOrder): Promise<void> {
    const members = among.filter(hasWorkflow);
    if (members.length === 0) return;
    const batched = members.map(({ batch }) => batch && Object.assign(batch, { dropsOut: true }));
    const handovers = members.map((member) => [member.dish, handoverOf(member, order)] as const);
    const ended = await watching(`Tell ${describeSome(members)} to ${order.kind}`).sendOrder(
      rosterOf(members),
      order,
      Object.fromEntries(handovers),
    );
    for (const [index, member] of members.entries())
      if (member.batch === batched[index]) member.batch = undefined;
    this.lose(ended);
  }

  /** Its workflow is no longer the member's, so the dish can be added again at once. */
  async dismiss(member: Member): Promise<void> {
    if (hasWorkflow(member)) Object.assign(this.state.leavers, rosterOf([member]));
    const ordering = this.order([member], FINISH);
    this.members.move(member, 'remove');
    await ordering;
  }

  /** Brings each dish's own record up to date with what batches have done. */
  async sendRecords(members: Member[]): Promise<void> {
    const records = members.map((member) => {
      const { steps = [], progress } = member.batch ?? {};
      return [idOf(member), { steps: steps.splice(0), progress }] as const;
    });
    await watching(`Add to the records of ${describeSome(members)}`).sendRecords(
      Object.fromEntries(records),
    );
  }

  askToLook(member: Member): void {
    // A workflow that has ended has said why.
    getExternalWorkflowHandle(idOf(member))
      .signal('look')
      .catch(() => undefined);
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
      const running = rosterOf(this.members.all.filter(hasWorkflow));
      const ids = Object.keys({ ...running, ...this.state.leavers });
      this.lose(await watching('Are the dishes still at work?').findEnded(ids));
    }
  }

  /** A dish that had left, or been dismissed, may have been resumed from a checkpoint before that. */
  async resume(): Promise<void> {
    const gone = this.members.all.filter((member) => !hasWorkflow(member) && member.tries > 0);
    if (gone.length > 0)
      await watching('Tell those that had left to finish').sendOrder(rosterOf(gone), FINISH);
  }

  private forgetLeaver(id: string): void {
    this.state.leavers = Object.fromEntries(
      Object.entries(this.state.leavers).filter(([other]) => other !== id),
    );
  }

  private async startOne(member: Member, order: SubarrayOrder): Promise<void> {
    const { programme } = this;
    const { dish, orderedAt, wantedFrom } = member;
    if (!member.isBooked || !this.members.move(member, 'start')) return;
    Object.assign(member, { tries: member.tries + 1, triedAt: Date.now() });
    const [observation, id] = [workflowInfo().workflowId, idOf(member)];
    const terms: DishTerms = {
      dish,
      observation,
      orderedAt,
      wantedFrom,
      endMode: programme.endMode,
      patience: Math.max(programme.patience, LEAST_PATIENCE_SECONDS),
      lead: programme.lead,
      loadAhead: loadAheadSeconds(programme),
      lookEvery: programme.lookEvery,
      order: orderFor(dish, order),
    };
    await CancellationScope.nonCancellable(async () => {
      const child = await startChild('ObservationDish', {
        workflowId: id,
        args: [terms],
        memo: { format: FORMAT },
        taskQueue: programme.queues?.[dish],
        // It must outlive this run, both to continue as new and to put its dish to rest.
        parentClosePolicy: 'ABANDON',
        workflowTaskTimeout: WORKFLOW_TASK_TIMEOUT,
        priority: PRIORITY.oneOfMany,
        typedSearchAttributes: keywordPairs({
          Dish: dish,
          Observation: observation,
          Campaign: programme.campaign?.id,
          Command: 'ObservationDish',
          CommandStatus: 'IN_PROGRESS',
        }),
        staticSummary: summaryLine(`${dish} in ${programme.name}`),
      }).catch(() => undefined);
      if (!child) this.onLoss(member, `another workflow has the id ${id}`);
    });
  }

  /** Those that ended without a word. One that a batch has released says none. */
  private lose(ended: Ended): void {
    for (const id of Object.keys(ended)) this.forgetLeaver(id);
    for (const member of this.members.all.filter(hasWorkflow)) {
      const how = ended[idOf(member)];
      if (how === 'completed') this.members.move(member, 'leave');
      else if (how) this.onLoss(member, TERMINATED);
    }
  }
}
