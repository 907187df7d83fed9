/** An observation of release 0.2.0, from the orders that it gave, its dishes' news and its watches. */
import { taiFromUnix } from '../../common/time.js';
import { readControl, readId, readNews } from '../../contract/messages.js';
import { Ledger, PAUSED_BY_OPERATOR, SKIPPED_BY_OPERATOR } from '../../observation/ledger.js';
import { LegLedger } from '../../observation/leg-ledger.js';
import type { Leg, LegPlan } from '../../observation/leg.js';
import type { Member, Phase } from '../../observation/members.js';
import type { Control, DishTerms, News, Order, Roster } from '../../observation/orders.js';
import type { Programme } from '../../observation/programme.js';
import type { WatchResult } from '../../pointing/sample-runs.js';
import {
  fitted,
  freshObservation,
  freshObservationReport,
  memberOf as ownMemberOf,
} from '../beginnings.js';
import { forEachEvent, lastOf, partsOf, resultOf, type Journal } from '../journal.js';
import type { Interventions, ObservationState } from '../states.js';

/** A dish's state was its status in the report, and these. */
export type OldMember = Member & {
  isRunning?: boolean;
  isLoaded?: boolean;
  missedLastStart?: boolean;
};

const memberOf: (...args: Parameters<typeof ownMemberOf>) => OldMember = ownMemberOf;

function withPhase(old: OldMember, ledger: Ledger): Member {
  const { isRunning, isLoaded, missedLastStart, ...member } = old;
  const phases: Record<string, Phase> = isRunning
    ? {
        PREPARING: missedLastStart ? 'late' : 'preparing',
        ON_SOURCE: 'ready',
        TRACKING: isLoaded ? 'following' : 'loading',
      }
    : { WAITING: 'waiting', DROPPED: 'dropped', ABORTED: 'aborted', REMOVED: 'removed' };
  const phase = phases[ledger.dish(old.dish).status] ?? (isRunning ? 'halted' : 'idle');
  return { ...member, phase };
}

export function observationOf(journal: Journal): ObservationState | undefined {
  const admitted = resultOf<Programme>(journal, 'admitObservation');
  const { wishes, ...handed } = partsOf<{ wishes: Interventions }>(journal.handed);
  const first = admitted
    ? freshObservation(freshObservationReport(journal), admitted)
    : journal.handed && { interventions: wishes, ...handed };
  return first ? caughtUp(first as ObservationState, journal) : undefined;
}

function caughtUp(state: ObservationState, journal: Journal): ObservationState {
  const { programme, report, subarray, recorder, interventions } = state;
  const ledger = new Ledger(report);
  let accounts = state.leg && new LegLedger(state.leg, ledger);
  let [watchedTo, asked] = [0, undefined as Control | undefined];

  function give(order: Order, dishes: string[], time: number): void {
    // A dish that is removed is told to finish before the operator is answered.
    const isRemoved = asked?.action === 'remove' && dishes.join() === asked.dish.toUpperCase();
    if (order.kind === 'finish' && isRemoved) return accounts?.dismiss(dishes.join(), time);
    if (order.kind !== 'finish') subarray.leg = order.leg;
    else if (ledger.nextScan) state.cutShort = ending();
    if (subarray.isAtWork) subarray.haltedAt = time;
    subarray.isAtWork = order.kind === 'prepare' || order.kind === 'follow';
    if (!subarray.isAtWork || !ledger.nextScan) return;
    const leg = order.kind === 'follow' && (order.path as unknown as Leg);
    Object.assign(report, { status: 'RUNNING', reason: null });
    if (!accounts && leg)
      accounts = LegLedger.open(numbered(leg), state.accountedTo, time, programme, ledger);
    ledger.announce(ledger.nextScan, accounts ? 'TRACKING' : 'PREPARING');
    for (const dish of dishes) {
      if (!accounts?.state.accounts[dish])
        accounts?.admit(dish, accounts.from(time)[1]?.from ?? time);
      ledger.dish(dish).status = leg ? 'TRACKING' : 'PREPARING';
      memberOf(subarray, dish, 0).isLoaded = false;
    }
  }

  /** Release 0.1.0 did not say which scan it meant, as that was always the next. */
  function numbered<Plan extends { scans: { scan: number }[] }>(plan: Plan): Plan {
    for (const each of plan.scans) each.scan ||= ledger.nextScan?.scan ?? 1;
    return plan;
  }

  function ending(): ObservationState['cutShort'] {
    const { displacedBy: urgent } = interventions;
    if (urgent) return { status: 'ABORTED', reason: `displaced by ${urgent}` };
    if (lastOf(journal.events, 'cancel')) return { status: 'ABORTED', reason: 'it was cancelled' };
    return { status: 'FAILED', reason: 'it was failing as dishflow was upgraded' };
  }

  function hear(
    { dish, leg, intervals = [], cause, reason = '', ...news }: News,
    time: number,
  ): void {
    const [member, row] = [memberOf(subarray, dish, 0), ledger.dish(dish)];
    if (!member.isRunning) return;
    const [isRunning, isLoaded] = [news.state !== 'left', news.state === 'following'];
    Object.assign(member, { ignored: news.ignored, isRunning, isLoaded });
    if (leg === subarray.leg) accounts?.hear(dish, intervals);
    if (news.state === 'ready' && row.status === 'PREPARING') row.status = 'ON_SOURCE';
    if (news.state === 'halted' || news.state === 'left') row.status = 'IDLE';
    if (cause === 'wind') subarray.wind = reason;
    if (!cause || cause === 'wind') return;
    accounts?.lose(dish, time, reason);
    ledger.drop(dish, 0, reason);
    row.status = cause === 'person' ? 'ABORTED' : 'DROPPED';
  }

  /** The answer names the scan or the dish, as in "Scan 3 is skipped" or "SKA001 is removed". */
  function obey({ action }: Control, answer: string, at: number, time: number): void {
    const [dish = '', scan] = answer.split(' ');
    ledger.say(answer);
    if (action === 'pause' || action === 'resume')
      return void (interventions.paused = action === 'pause');
    if (action === 'skip') {
      Object.assign(ledger.scan(Number(scan)), { status: 'SKIPPED', reason: SKIPPED_BY_OPERATOR });
      return accounts?.stopBeforeSkipped(time);
    }
    const member = memberOf(subarray, dish, at);
    if (action === 'add' && member.isRunning) return;
    Object.assign(member, { orderedAt: at, wantedFrom: at, isRunning: false });
    ledger.dish(dish).status = action === 'add' ? 'WAITING' : 'REMOVED';
    const { length } = report.dishes.filter(({ status }) => status !== 'REMOVED');
    report.minDishes = Math.min(report.minDishes, length);
  }

  function close(leg: LegLedger, time: number): void {
    const { isAtWork, haltedAt = time, wind } = subarray;
    const isWhole = isAtWork && !wind && time >= leg.end;
    const endedAt = isWhole ? leg.end : leg.haltedBy(isAtWork ? time : haltedAt, !!wind);
    recorder.unsaved.push(...leg.close(endedAt, time, programme));
    state.accountedTo = leg.state.settledTo;
    Object.assign(subarray, { isAtWork: false, wind: undefined });
    for (const row of report.dishes)
      if (row.status === 'ON_SOURCE' || row.status === 'TRACKING') row.status = 'IDLE';
    [accounts, watchedTo] = [undefined, 0];
  }

  forEachEvent(journal, report, ({ what, args, result, at, to, isUnheard }, time) => {
    const [first, second] = args;
    const news = what === 'signal news' && !isUnheard && readNews(first);
    const control = what === 'answer control' && readControl(first);
    if (news) hear(news, time);
    if (control) obey(control, String(result), at, time);
    if (what === 'update control') asked = readControl(first);
    if (what === 'signal giveWay') interventions.displacedBy ??= readId(first);
    if (what === 'done bookDishes') subarray.isBooked ||= (result as { granted: boolean }).granted;
    if (what === 'done rehearseProgramme')
      ledger.rehearsed(result as Parameters<Ledger['rehearsed']>[0]);
    if (what === 'done planLeg')
      for (const { scan, reason } of numbered({ scans: (result as LegPlan).skipped }).scans)
        ledger.skip(ledger.scan(scan), reason);
    if (what === 'call sendOrder') give(second as Order, Object.values(first as Roster), time);
    if (what === 'child ObservationDish') {
      const { dish, order } = first as DishTerms;
      const tries = Number(/:(\d+)$/.exec(to ?? '')?.[1] ?? 1);
      Object.assign(memberOf(subarray, dish, at), { tries, isRunning: true });
      give(order, [dish], time);
    }
    if (what === 'done keepFlags' && !result) recorder.unsaved = [];
    if (!accounts) return;
    if (what === 'done watchDishes') accounts.see(result as WatchResult);
    if (what === 'done watchDishes' && (result as WatchResult).isWhole)
      watchedTo = (first as { until: number }).until;
    // Only the next watch shows that the leg did not end with that one.
    if (what === 'call watchDishes' && watchedTo)
      recorder.unsaved.push(...accounts.settle(taiFromUnix(watchedTo / 1000)));
    if (what === 'call watchDishes' && ledger.nextScan?.status === 'PENDING')
      ledger.announce(ledger.nextScan, 'TRACKING');
    if (what === 'memo scanIds' && !result) close(accounts, time);
  });
  if (interventions.paused && !subarray.isAtWork)
    Object.assign(report, { status: 'PAUSED', reason: PAUSED_BY_OPERATOR });
  subarray.members = subarray.members.map((member) => withPhase(member, ledger));
  return fitted({ ...state, leg: accounts?.state });
}
