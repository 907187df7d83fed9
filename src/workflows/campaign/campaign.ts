/** Runs many observations, each when its dishes are free and its targets are up. */
import {
  allHandlersFinished,
  CancellationScope,
  condition,
  getExternalWorkflowHandle,
  startChild,
  workflowInfo,
} from '@temporalio/workflow';
import {
  fittedId,
  MOST_OBSERVATION_ID_BYTES,
  WORKFLOW_TASK_TIMEOUT,
} from '../../domain/contract/names.js';
import { readId, readSummary } from '../../domain/contract/messages.js';
import { Agenda, type Entry, type LiveEntry } from '../../domain/campaign/agenda.js';
import { CampaignLedger, terminatedSummary } from '../../domain/campaign/ledger.js';
import { freshCampaign } from '../../domain/checkpoint/beginnings.js';
import type { CampaignState } from '../../domain/checkpoint/states.js';
import { entryAbout, type EntryRow } from '../../domain/log/rows.js';
import type { Summary } from '../../domain/observation/orders.js';
import { brief, type CampaignReport, type CutShort } from '../../domain/observation/report.js';
import { summaryLine } from '../../domain/common/text.js';
import {
  handOver,
  historyIsLong,
  keepCheckpoints,
  onSignal,
  restore,
  saveCheckpoint,
  submitted,
} from '../common/checkpoint.js';
import { keywordPairs, scheduledRun, setKeywords } from '../common/keywords.js';
import { ownOrigin, writeLog } from '../common/logbook.js';
import { onCancel, onUpdate, type Update } from '../common/updates.js';
import { ending, outcomeOf, refuseIfLate } from '../common/outcome.js';
import {
  conclude,
  cutShortBy,
  noteSubmission,
  publish,
  showProgress,
} from '../observation/reporting.js';
import { localFirst } from '../common/steps.js';

/** An observation that is terminated cannot say so. */
const CHECK_EVERY_MS = 60_000;
const LONGEST_SLEEP_MS = 86_400_000;

export async function Campaign(request: unknown, checkpoint?: unknown): Promise<CampaignReport> {
  const earlier = await restore<CampaignState>(checkpoint);
  const state = earlier ?? freshCampaign(submitted());
  const manager = new Manager(state);
  const { agenda, ledger } = manager;
  const hasWork = (): boolean => state.stayOpen || !agenda.isDone;
  let cutShort: CutShort | undefined;
  try {
    setKeywords({ Campaign: state.totals.id });
    if (!earlier) {
      noteSubmission(ledger.report, request, manager);
      await manager.admit(request);
    }
    keepCheckpoints('large', () => (ledger.fit(), state));
    manager.openToChanges();
    while (hasWork() && !historyIsLong()) await manager.takeNextStep();
    await condition(allHandlersFinished);
  } catch (error) {
    cutShort = cutShortBy(error);
    await CancellationScope.nonCancellable(() => manager.stopAll());
  }
  ledger.fit();
  if (!cutShort && hasWork()) return handOver(null);
  ledger.close(cutShort);
  return conclude(ledger.report, manager);
}

class Manager {
  readonly agenda: Agenda;
  readonly ledger: CampaignLedger;
  private changed = false;
  private closed = false;

  constructor(private readonly state: CampaignState) {
    this.agenda = new Agenda(state.entries);
    this.ledger = new CampaignLedger(state.totals, state.entries);
    publish(() => this.ledger.report, 'Every observation, and where it stands');
    onSignal('ended', 'From an observation: how it ended', (message) =>
      this.hear(readSummary(message)),
    );
    onCancel(this);
  }

  async admit(request: unknown): Promise<void> {
    const { name, stayOpen, caller, entries } = await localFirst('Check the plan').checkCampaign(
      request,
      Date.parse(this.state.totals.submittedAt),
      scheduledRun(),
    );
    Object.assign(this.state.totals, { name, caller, status: 'RUNNING' });
    this.state.stayOpen = stayOpen;
    this.state.entries.push(...entries);
  }

  openToChanges(): void {
    const whileOpen = (
      name: string,
      description: string,
      apply: (order: Update) => Promise<string>,
    ): void =>
      onUpdate(this, name, description, (order) => {
        if (this.closed) throw ending('NotAllowed', 'The campaign is already ending');
        return apply(order);
      });
    whileOpen(
      'add',
      'Add an observation, with its priority and window',
      async ({ message: plan, latestStart }) => {
        const entry = await localFirst('Check the observation').checkEntry(plan, Date.now());
        refuseIfLate(latestStart);
        const refusal = this.ledger.add(entry);
        if (refusal) throw ending('InputError', refusal);
        return `${entry.name} is added`;
      },
    );
    whileOpen(
      'withdraw',
      'Withdraw an observation by name, stopping it if it runs',
      async ({ message }) => {
        const name = readId(message);
        const entry = [...this.agenda.in('WAITING'), ...this.agenda.in('RUNNING')].find(
          (each) => each.name === name,
        );
        if (!entry)
          throw ending(
            'InputError',
            `No observation named "${name ?? ''}" is waiting or running in this campaign`,
          );
        await this.withdraw(entry);
        return `${entry.name} is withdrawn`;
      },
    );
  }

  /** Starts one observation, clears the way for one, or waits. */
  async takeNextStep(): Promise<void> {
    const { agenda } = this;
    const now = Date.now();
    const next = agenda.next(now);
    if (!next)
      return agenda.isDone && !this.state.stayOpen ? undefined : this.wait(agenda.wakeAt(now));
    const { entry, displaces } = next;
    const { at, reason, end } = await localFirst(`Can ${summaryLine(entry.name)} start?`)
      .findChance(entry.work.plan, now, entry.work.until)
      .catch((error: unknown) => {
        if (CancellationScope.current().consideredCancelled) throw error;
        return { at: null, reason: outcomeOf(error).reason, end: undefined };
      });
    if (entry.status !== 'WAITING') return;
    if (end !== undefined) entry.work.seconds = Math.round((end - now) / 1000);
    if (at !== now) {
      agenda.postpone(entry, at, reason);
      const text = `${entry.name} ${at === null ? 'cannot be made' : `waits until ${new Date(at).toISOString()}`}: ${reason}`;
      this.say(text);
      if (at === null) this.note('outcome', `expired ${entry.name}`, text);
    } else if (displaces.length === 0) await this.start(entry);
    else await Promise.all(displaces.map((other) => this.displace(other, entry.name)));
  }

  async stopAll(): Promise<void> {
    const { agenda } = this;
    this.closed = true;
    await Promise.all(
      [...agenda.in('WAITING'), ...agenda.in('RUNNING')].map((entry) => this.withdraw(entry)),
    );
    while (!agenda.isDone) await this.wait(Infinity);
  }

  private async start(entry: LiveEntry): Promise<void> {
    const { workflowId: campaign } = workflowInfo();
    const { plan, since, until } = entry.work;
    const whole = `${campaign}.${entry.name}${entry.runs.length > 0 ? `.${entry.runs.length + 1}` : ''}`;
    const id = fittedId(whole, MOST_OBSERVATION_ID_BYTES);
    const request = {
      plan: { ...plan, endBy: until === null ? undefined : new Date(until).toISOString() },
      campaign: { id: campaign, since },
      caller: this.state.totals.caller,
    };
    this.ledger.started(entry, id, Date.now());
    this.show();
    await CancellationScope.nonCancellable(() =>
      startChild('Observation', {
        workflowId: id,
        args: [request],
        // It must outlive this run, which continues as new.
        parentClosePolicy: 'ABANDON',
        workflowTaskTimeout: WORKFLOW_TASK_TIMEOUT,
        typedSearchAttributes: keywordPairs({ Observation: id, Campaign: campaign }),
        memo: { name: entry.name, origin: { ...ownOrigin(request.caller), via: 'campaign' } },
        staticSummary: summaryLine(`${entry.name}, in ${this.state.totals.name}`),
      }),
    ).catch(() =>
      this.hear({
        id,
        status: 'FAILED',
        reason: `another workflow has the id ${id}`,
        scansDone: 0,
      }),
    );
  }

  private async displace(entry: LiveEntry, by: string): Promise<void> {
    if (entry.status !== 'RUNNING') return;
    entry.work.stopping = 'displaced';
    this.say(`${entry.name} gives way to ${by}`);
    saveCheckpoint();
    await runOf(entry)
      .signal('giveWay', by)
      .catch(() => undefined);
  }

  private async withdraw(entry: LiveEntry): Promise<void> {
    if (entry.status === 'WAITING') return this.agenda.settle(entry, 'WITHDRAWN', null);
    entry.work.stopping = 'withdrawn';
    saveCheckpoint();
    await runOf(entry)
      .cancel()
      .catch(() => undefined);
  }

  private async wait(until: number): Promise<void> {
    const running = this.agenda.in('RUNNING').map((entry) => runOf(entry).workflowId);
    const timeout = Math.min(
      until - Date.now(),
      running.length > 0 ? CHECK_EVERY_MS : LONGEST_SLEEP_MS,
    );
    this.changed = false;
    if (
      (await condition(() => this.changed, Math.max(1, Math.ceil(timeout)), {
        summary: 'Wait for dishes, a window or a target',
      })) ||
      running.length === 0
    )
      return;
    const ended = await localFirst('Are the observations running?').findEnded(running);
    for (const id of Object.keys(ended)) this.hear(terminatedSummary(id));
  }

  private hear(summary?: Summary): void {
    if (summary && this.ledger.ended(summary, Date.now())) this.show();
  }

  say(message: string): void {
    this.ledger.say(message);
    this.show();
  }

  /** In the log. Its observations have entries of their own, which name their dishes. */
  note(kind: EntryRow['kind'], key: string, text: string, more: Partial<EntryRow> = {}): void {
    writeLog([
      { ...entryAbout(this.state.totals, key), kind, text: brief(text), dishes: [], ...more },
    ]);
  }

  private show(): void {
    this.changed = true;
    showProgress(this.state.totals);
  }
}

const runOf = ({ runs }: Entry) => getExternalWorkflowHandle(runs.at(-1)?.id ?? '');
