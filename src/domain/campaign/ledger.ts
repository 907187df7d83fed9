import { rounded } from '../common/numbers.js';
import { jsonBytes } from '../common/text.js';
import { MOST_BYTES as MOST_CARRIED, shortened } from '../observation/size.js';
import { madeUpTo, meanOf, noTime, sumOf, type TimeByCause } from '../time/spans.js';
import { Agenda, type Entry, type LiveEntry } from './agenda.js';
import type { Summary } from '../observation/orders.js';
import { addProgress, brief, type CampaignReport, type CutShort } from '../observation/report.js';

export type CampaignTotals = Omit<CampaignReport, 'observations'>;

/** For a campaign's plans. The rest of Temporal's 2 MB is for what becomes of them. */
const MOST_BYTES = 1_200_000;

export const terminatedSummary = (id: string): Summary => ({
  id,
  status: 'ABORTED',
  reason: 'its workflow was terminated',
  scansDone: 0,
});

/** Keeps a campaign's report. */
/** All that a release before 0.3.0 kept of a dish's time. */
const onlyOnSource = (onSource: number): TimeByCause => ({ ...noTime(), onSource });

export class CampaignLedger {
  constructor(
    private readonly totals: CampaignTotals,
    private readonly entries: Entry[],
  ) {}

  get report(): CampaignReport {
    const iso = (time: number): string => new Date(time).toISOString();
    const observations = this.entries.map(({ work, ...entry }) => {
      if (!work) return entry;
      const { plan, notBefore, until, seconds = 0 } = work;
      const window = { from: iso(notBefore), until: until === null ? null : iso(until) };
      return { ...entry, toCome: { dishes: plan.dishes, ...window, seconds: Math.round(seconds) } };
    });
    return { ...this.totals, observations };
  }

  say(message: string): void {
    addProgress(this.totals, message);
  }

  /** Says why not, if it cannot be added. */
  add(entry: Entry): string | undefined {
    if (this.entries.some(({ name }) => name === entry.name))
      return `The campaign already has an observation named "${entry.name}"; choose another name`;
    if (jsonBytes([this.entries, entry]) > MOST_BYTES) return 'The campaign is full; start another';
    this.entries.push(entry);
    return undefined;
  }

  started(entry: LiveEntry, id: string, now: number): void {
    new Agenda(this.entries).started(entry, id, now);
    this.say(`${entry.name} starts, as ${id}`);
  }

  /** False for an observation that is not running here. */
  ended(summary: Summary, now: number): boolean {
    const entry = new Agenda(this.entries).ended(summary, now);
    if (!entry) return false;
    this.count(summary);
    this.sumUp(now);
    this.say(`${entry.name} ended ${summary.status}${summary.reason ? `: ${summary.reason}` : ''}`);
    return true;
  }

  /** Drops the detail of what has ended, if the whole could not be handed to the next run. */
  fit(): void {
    const ended = this.entries.filter(({ work }) => !work);
    const cuts = [
      () => ended.forEach((entry) => (entry.runs = entry.runs.slice(-1))),
      () =>
        [...this.entries, ...this.totals.dishes].forEach(
          (row) => (row.reason &&= shortened(row.reason)),
        ),
      () => ended.forEach((entry) => (entry.runs = [])),
    ];
    for (const cut of cuts) if (jsonBytes([this.totals, this.entries]) > MOST_CARRIED) cut();
  }

  count({ dishes = [] }: Summary): void {
    for (const [dish, seconds, reason, time = onlyOnSource(seconds)] of dishes) {
      const known = this.totals.dishes.find((row) => row.dish === dish);
      const row: CampaignTotals['dishes'][number] = known ?? {
        dish,
        status: 'COMPLETED',
        onSourceSeconds: 0,
        reason: null,
      };
      if (!known) this.totals.dishes.push(row);
      row.time = sumOf([row.time ?? onlyOnSource(row.onSourceSeconds), { ...time, waiting: 0 }]);
      row.onSourceSeconds = rounded(row.onSourceSeconds + seconds);
      row.reason = reason === null ? row.reason : brief(reason);
      if (row.reason !== null) row.status = row.onSourceSeconds > 0 ? 'DEGRADED' : 'FAILED';
    }
  }

  close(cutShort?: CutShort): void {
    const counted = this.entries.filter(({ status }) => status !== 'WITHDRAWN');
    const short = counted.filter(({ status }) => status !== 'COMPLETED');
    const anyMade = counted.some(({ status }) => status === 'COMPLETED' || status === 'DEGRADED');
    const status =
      cutShort?.status ?? (short.length === 0 ? 'COMPLETED' : anyMade ? 'DEGRADED' : 'FAILED');
    const reason =
      cutShort?.reason ??
      (short.length > 0 ? `${short.length} of ${counted.length} observations fell short` : null);
    Object.assign(this.totals, { status, reason, endedAt: new Date().toISOString() });
    this.sumUp(Date.now());
    this.say(`${status}${reason ? `: ${reason}` : ''}`);
  }

  /** Whatever time its observations did not use, a dish spent in waiting. */
  private sumUp(now: number): void {
    const { dishes, submittedAt } = this.totals;
    const seconds = (now - Date.parse(submittedAt)) / 1000;
    for (const row of dishes)
      row.time = madeUpTo(row.time ?? onlyOnSource(row.onSourceSeconds), seconds, 'waiting');
    if (dishes.length > 0) this.totals.time = meanOf(dishes.flatMap(({ time }) => time ?? []));
  }
}
