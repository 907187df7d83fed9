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
import type { Claim } from '../../domain/dish/ticket.js';
import type { Handover } from '../../domain/observation/batch.js';
import { hasWorkflow, type Member, type Members } from '../../domain/observation/members.js';
import {
  FINISH,
  orderFor,
  reservationOf,
  STAND_BY,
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
/** For the batches that begin a scan, which would otherwise wait behind a task for each dish. */
const HEAD_START_MS_PER_DISH = 50;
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

export const isBehind = ({ batch }: Member): boolean => !!batch?.awaitsWorkflow;

async function inTurns(members: Member[], start: (member: Member) => unknown): Promise<void> {
  const scope = CancellationScope.current();
  for (const left = [...members]; left.length > 0 && !scope.consideredCancelled;)
    await Promise.all(left.splice(0, STARTED_AT_ONCE).map(start));
}

export class DishWorkflows {
  /** Of dishes that a batch took. Each resolves once the workflow can be signalled. */
  private readonly starting = new Map<Member, Promise<void>>();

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

  /** With which a batch takes the dish for its next workflow. */
  ticketFor(member: Member, submittedAt: number): Claim {
    const reserves = { ...reservationOf(this.termsOf(member)), awaitsWorkflow: true };
    const id = idOfTry(member.dish, member.tries + 1);
    return { id, command: 'ObservationDish', submittedAt, reserves };
  }

  /** False if the dish is no longer wanted. */
  beginTry(member: Member, at = Date.now()): boolean {
    if (!member.isBooked || !this.members.move(member, 'start')) return false;
    Object.assign(member, { tries: member.tries + 1, triedAt: at });
    return true;
  }

  start(members: Member[], order: SubarrayOrder): Promise<void> {
    return inTurns(
      members,
      (each) => this.beginTry(each) && this.startOne(each, { order: orderFor(each.dish, order) }),
    );
  }

  /** Starts the workflows of those that a batch has taken, unless they have been started. */
  catchUp(members = this.members.all): Promise<void> {
    const behind = members.filter((each) => isBehind(each) || this.starting.has(each));
    return inTurns(behind, (member) => this.catchUpOne(member));
  }

  /** Once the dishes have their points, unless that takes long. */
  catchUpSoon(among: Member[]): void {
    const members = among.filter(isBehind);
    if (members.length === 0) return;
    const summary = `Then start the workflows of ${describeSome(members)}`;
    const isLoaded = (): boolean => members.some(({ phase }) => phase === 'following');
    void CancellationScope.nonCancellable(async () => {
      await condition(isLoaded, HEAD_START_MS_PER_DISH * members.length, { summary });
      await this.catchUp(members);
    });
  }

  /** For dishes that a batch may have taken to no purpose. Only a workflow can give a dish back. */
  letGo(members: Member[]): Promise<void> {
    return CancellationScope.nonCancellable(() =>
      inTurns(members, (member) => {
        member.tries++;
        return this.startOne(member, { order: FINISH });
      }),
    );
  }

  /** Batches command none of these any more. Until it is sent, what they knew is kept for the next order. */
  async order(among: Member[], order: SubarrayOrder): Promise<void> {
    const members = among.filter(hasWorkflow);
    if (members.length === 0) return;
    const batched = members.map(({ batch }) => batch && Object.assign(batch, { dropsOut: true }));
    const handovers = members.map((member) => [member.dish, handoverOf(member, order)] as const);
    const roster = rosterOf(members);
    await this.catchUp(members);
    const ended = await watching(`Tell ${describeSome(members)} to ${order.kind}`).sendOrder(
      roster,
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
    await this.catchUp(members);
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
      await this.catchUp();
      const running = rosterOf(this.members.all.filter(hasWorkflow));
      const ids = Object.keys({ ...running, ...this.state.leavers });
      this.lose(await watching('Are the dishes still at work?').findEnded(ids));
    }
  }

  /** A dish that had left, or been dismissed, may have been resumed from a checkpoint before that. */
  async resume(): Promise<void> {
    this.catchUpSoon(this.members.all);
    const gone = this.members.all.filter((member) => !hasWorkflow(member) && member.tries > 0);
    if (gone.length > 0)
      await watching('Tell those that had left to finish').sendOrder(rosterOf(gone), FINISH);
  }

  private forgetLeaver(id: string): void {
    this.state.leavers = Object.fromEntries(
      Object.entries(this.state.leavers).filter(([other]) => other !== id),
    );
  }

  private termsOf({ dish, orderedAt, wantedFrom }: Member): Omit<DishTerms, 'order'> {
    const { programme } = this;
    return {
      dish,
      observation: workflowInfo().workflowId,
      orderedAt,
      wantedFrom,
      endMode: programme.endMode,
      patience: Math.max(programme.patience, LEAST_PATIENCE_SECONDS),
      lead: programme.lead,
      loadAhead: loadAheadSeconds(programme),
      lookEvery: programme.lookEvery,
    };
  }

  private async catchUpOne(member: Member): Promise<void> {
    const { batch, triedAt: at = 0 } = member;
    if (batch?.awaitsWorkflow) {
      batch.awaitsWorkflow = false;
      const { sessionId, takenAt, steps, progress } = batch;
      const taken = { at, session: { sessionId, takenAt }, steps: steps.splice(0), progress };
      this.starting.set(member, this.startOne(member, { order: STAND_BY, taken }));
    }
    await this.starting.get(member);
    this.starting.delete(member);
  }

  private async startOne(member: Member, own: Pick<DishTerms, 'order' | 'taken'>): Promise<void> {
    const { programme } = this;
    const [terms, id] = [{ ...this.termsOf(member), ...own }, idOf(member)];
    const { dish, observation } = terms;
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
