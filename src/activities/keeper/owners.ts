/** Takes a dish away from workflows that have ended, or that cannot go on. */
import type { WorkflowExecutionDescription } from '@temporalio/client';
import { defineSearchAttributeKey } from '@temporalio/common';
import { upgradeId } from '../../domain/contract/names.js';
import type { Watched } from '../../domain/dish/arbiter-memo.js';
import { FINISH, type News } from '../../domain/observation/orders.js';
import { ArbiterLink } from '../../temporal/arbiter-link.js';
import {
  describeIfAny,
  isRunning,
  millisecondsOf,
  signalIfRunning,
  workersOf,
} from '../../temporal/service.js';
import type { Dependencies } from '../common/dependencies.js';
import { noteAct } from './acts.js';

/** A frozen worker can spoil four tries at a task, so a failure must last for more. */
const FAILING_ATTEMPT = 7;
/** A starved worker may never replay a long history in time. From this attempt, Temporal refuses updates. */
const SLOW_REPLAY = { events: 100, attempt: 3 };
const KEEPS_FAILING = "its workflow's task keeps failing";
const RETIRED = 'it was taken out of the site file';
const ENDED = 'its workflow has ended';
const OBSERVATION_ENDED = 'its observation has ended';
const NOT_STARTED = 'it had to give the dish up, and its workflow had not started';
const UNTAKEN_MS = 5000;
const SHARED_MS = 500;

export class Owners {
  /** An observation is asked after by each of its dishes. */
  private readonly holders = new Map<string, Promise<string | undefined>>();
  private readonly toldToFinish = new Set<string>();
  private readonly summonedAt = new Map<string, number>();

  constructor(private readonly dependencies: Dependencies) {}

  /** True if any was evicted. */
  async check(dish: string, watched: Watched[]): Promise<boolean> {
    const evicted = await Promise.all(watched.map((each) => this.checkOne(dish, each)));
    return evicted.includes(true);
  }

  /** For a command that a reservation is in the way of. True if that was of work that has ended. */
  async makeWay(
    dish: string,
    { id, reserves }: Pick<Watched, 'id' | 'reserves'>,
  ): Promise<boolean> {
    const isOrphan = !!reserves && !!(await this.whyNotHeld(reserves.holder));
    if (isOrphan)
      await new ArbiterLink(this.dependencies.service, dish).evict(id, OBSERVATION_ENDED);
    return isOrphan || this.checkOne(dish, { id, reserves });
  }

  /** Why an arbiter should be started afresh from its checkpoint, if it should. */
  async whyReplace(arbiter: WorkflowExecutionDescription): Promise<string | undefined> {
    if (await this.isStranded(arbiter))
      return `its dish is served by the task queue "${this.dependencies.service.taskQueue}"`;
    const { events, attempt } = SLOW_REPLAY;
    const failingAt = arbiter.historyLength > events ? attempt : FAILING_ATTEMPT;
    return (await this.keepsFailing(arbiter, failingAt)) ? KEEPS_FAILING : undefined;
  }

  /** It waits on a task queue that does not serve its dish, and no worker there has taken it. */
  private async isStranded(workflow: WorkflowExecutionDescription): Promise<boolean> {
    const { service } = this.dependencies;
    const { taskQueue, raw } = workflow;
    const { originalScheduledTime, scheduledTime } = raw.pendingWorkflowTask ?? {};
    const since = millisecondsOf(originalScheduledTime ?? scheduledTime) ?? Infinity;
    if (taskQueue === service.taskQueue || Date.now() - since < UNTAKEN_MS) return false;
    return !(await workersOf(service, taskQueue)).havePolledSince(since);
  }

  private async checkOne(dish: string, owner: Omit<Watched, 'commands'>): Promise<boolean> {
    const { id, reserves } = owner;
    const { service, devices } = this.dependencies;
    const observation = reserves?.kind === 'observation' ? reserves.holder : undefined;
    const isRetired = !Object.hasOwn(devices.site.dishes, dish);
    const reason = isRetired ? RETIRED : await this.whyNotOwner(owner);
    if (reason) {
      // First, as nothing would tell it once the arbiter has forgotten.
      const news: News = { dish, from: id, leg: -1, state: 'left', cause: 'person', reason };
      if (observation) await signalIfRunning(service, observation, 'news', news);
      await new ArbiterLink(service, dish).evict(id, reason, isRetired || reason === ENDED);
      const about = { dish, run: observation ?? id };
      await noteAct(this.dependencies, `evict ${id}`, `Took the dish from ${id}: ${reason}`, about);
    } else if (observation && !this.toldToFinish.has(id) && (await this.whyNotHeld(observation))) {
      // Its own workflow can still take the dish to the end mode.
      await signalIfRunning(service, id, 'order', FINISH);
      this.toldToFinish.add(id);
    }
    return !!reason;
  }

  /** Until a dish's workflow has started, its observation answers for the dish. */
  private async whyNotOwner({
    id,
    reserves,
    isSummoned,
  }: Omit<Watched, 'commands'>): Promise<string | undefined> {
    if (!reserves?.awaitsWorkflow) return this.whyNotLive(id, true);
    // An earlier observation may have had the same id.
    const { startTime } = (await describeIfAny(this.dependencies.service, id)) ?? {};
    if (Number(startTime) >= (reserves.wantedFrom ?? 0)) return this.whyNotLive(id, true);
    if (isSummoned && !this.summonedAt.has(id)) this.summonedAt.set(id, Date.now());
    if (Date.now() - (this.summonedAt.get(id) ?? Infinity) > UNTAKEN_MS) return NOT_STARTED;
    return (await this.whyNotHeld(reserves.holder)) && OBSERVATION_ENDED;
  }

  whyNotHeld(observation: string): Promise<string | undefined> {
    const known = this.holders.get(observation);
    if (known) return known;
    const asking = this.whyNotLive(observation, false);
    this.holders.set(observation, asking);
    const forget = (): unknown =>
      setTimeout(() => this.holders.delete(observation), SHARED_MS).unref();
    asking.then(forget, forget);
    return asking;
  }

  private async whyNotLive(id: string, isOfThisQueue: boolean): Promise<string | undefined> {
    const { service } = this.dependencies;
    const workflow = await describeIfAny(service, id);
    if (workflow?.status.name === 'TERMINATED') this.noteTermination(workflow);
    else if (workflow && workflow.status.name !== 'RUNNING') return ENDED;
    if (workflow?.status.name !== 'RUNNING') return 'its workflow was terminated';
    if (isOfThisQueue && (await this.isStranded(workflow))) return 'its task queue has no worker';
    return (await this.keepsFailing(workflow)) ? KEEPS_FAILING : undefined;
  }

  /** It had no chance to log its own end. */
  private noteTermination({
    workflowId,
    runId,
    type,
    closeTime,
    typedSearchAttributes,
  }: WorkflowExecutionDescription): void {
    if (type === 'ObservationDish') return;
    this.dependencies.log.post({
      id: `terminated ${runId}`,
      at: closeTime?.getTime() ?? Date.now(),
      kind: 'outcome',
      dish: typedSearchAttributes.get(defineSearchAttributeKey('Dish', 'KEYWORD')),
      run: workflowId,
      text: `${type} aborted: its workflow was terminated`,
    });
  }

  /** An earlier release's runs fail until they are resumed, which does not count. */
  private async keepsFailing(
    { raw, taskQueue }: WorkflowExecutionDescription,
    attempt = FAILING_ATTEMPT,
  ): Promise<boolean> {
    if ((raw.pendingWorkflowTask?.attempt ?? 0) < attempt) return false;
    return !(await isRunning(this.dependencies.service, upgradeId(taskQueue)));
  }
}
