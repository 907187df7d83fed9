/** Which of a campaign's observations runs when. Pure, so that a dry run follows the same rules. */
import type { Summary } from '../observation/orders.js';
import type { ObservationPlan } from '../observation/plan.js';
import { isLoop } from '../observation/programme.js';
import { brief, type EntryReport } from '../observation/report.js';

/** Times are Unix milliseconds. */
export interface Entry extends EntryReport {
  /** What is still to be done. It is dropped at the end, to keep a long campaign small. */
  work?: {
    plan: ObservationPlan;
    since: number;
    notBefore: number;
    until: number | null;
    retries: number;
    /** About how long it takes. */
    seconds?: number;
    /** Why its running observation was asked to stop. */
    stopping?: 'displaced' | 'withdrawn';
  };
}

export type LiveEntry = Entry & Required<Pick<Entry, 'work'>>;

const RETRY_AFTER_MS = 10_000;
const iso = (time: number): string => new Date(time).toISOString();

function shareADish({ work: { plan: a } }: LiveEntry, { work: { plan: b } }: LiveEntry): boolean {
  return (
    a.dishes === 'all' || b.dishes === 'all' || a.dishes.some((dish) => b.dishes.includes(dish))
  );
}

export class Agenda {
  constructor(readonly entries: Entry[]) {}

  in(status: 'WAITING' | 'RUNNING'): LiveEntry[] {
    return this.entries.filter((entry): entry is LiveEntry => entry.status === status);
  }

  get isDone(): boolean {
    return this.entries.every(({ work }) => !work);
  }

  /** The best entry whose time has come and whose dishes can be had, and what is in its way. */
  next(now: number): { entry: LiveEntry; displaces: LiveEntry[] } | undefined {
    for (const entry of this.in('WAITING'))
      if (now >= (entry.work.until ?? Infinity))
        this.settle(
          entry,
          'EXPIRED',
          `its window closed${entry.reason ? ` (${entry.reason})` : ''}`,
        );
    const running = this.in('RUNNING');
    const due = this.in('WAITING')
      .filter(({ work }) => work.notBefore <= now)
      .sort((a, b) => Number(b.urgent) - Number(a.urgent) || b.priority - a.priority);
    const promised: LiveEntry[] = [];
    for (const entry of due) {
      if (promised.some((other) => shareADish(entry, other))) continue;
      const inTheWay = running.filter((other) => shareADish(entry, other));
      const displaces = inTheWay.filter(({ work }) => !work.stopping);
      if (inTheWay.length === 0) return { entry, displaces };
      if (!entry.urgent || displaces.some(({ urgent }) => urgent)) continue;
      if (displaces.length > 0) return { entry, displaces };
      promised.push(entry);
    }
    return undefined;
  }

  /** When the clock alone can next change anything. */
  wakeAt(now: number): number {
    const times = this.in('WAITING').flatMap(({ work }) => [
      work.notBefore,
      work.until ?? Infinity,
    ]);
    return Math.min(...times.filter((time) => time > now));
  }

  /** `until` is null when it can never run. */
  postpone(entry: LiveEntry, until: number | null, reason: string): void {
    if (until === null) return this.settle(entry, 'EXPIRED', reason);
    entry.work.notBefore = until;
    entry.reason = brief(reason);
  }

  started(entry: LiveEntry, id: string, now: number): void {
    Object.assign(entry, { status: 'RUNNING', reason: null });
    entry.runs.push({ id, start: iso(now) });
  }

  /** Undefined for an observation that is not running here. */
  ended({ id, status, reason, scansDone }: Summary, now: number): Entry | undefined {
    const entry = this.in('RUNNING').find(({ runs }) => runs.at(-1)?.id === id);
    if (!entry) return undefined;
    const { work } = entry;
    Object.assign(entry.runs.at(-1) ?? {}, { status, end: iso(now) });
    // A list that loops is begun again, for the time that it has left.
    const scans = work.plan.scans.slice(isLoop(work.plan) ? 0 : scansDone);
    const spent = (now - Date.parse(entry.runs.at(-1)?.start ?? '')) / 1000;
    const duration = work.plan.duration && Math.max(1, Number(work.plan.duration) - spent);
    const displaced = work.stopping === 'displaced' && status === 'ABORTED';
    if (work.stopping === 'withdrawn' && status === 'ABORTED')
      this.settle(entry, 'WITHDRAWN', null);
    else if (displaced && scans.length === 0) this.settle(entry, 'COMPLETED', null);
    else if (displaced || (status === 'FAILED' && work.retries-- > 0)) {
      // The sidereal time was a condition on the start, which has been made.
      const rest = { scans, duration, constraints: { ...work.plan.constraints, lst: undefined } };
      if (scansDone > 0 && scans.length > 0) work.plan = { ...work.plan, ...rest };
      Object.assign(work, {
        stopping: undefined,
        notBefore: displaced ? now : now + RETRY_AFTER_MS,
      });
      Object.assign(entry, { status: 'WAITING', reason });
    } else this.settle(entry, status, reason);
    return entry;
  }

  settle(entry: Entry, status: Entry['status'], reason: string | null): void {
    Object.assign(entry, { status, reason: reason && brief(reason), work: undefined });
  }
}
