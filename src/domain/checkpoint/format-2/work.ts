/** Release 0.2.0 kept its state only by replay. These rebuild it from a run's journal. */
import { Agenda, type Entry } from '../../campaign/agenda.js';
import { CampaignLedger, terminatedSummary } from '../../campaign/ledger.js';
import type { CommandPlan, SubCommand } from '../../command/plan.js';
import { readOrder, readSummary } from '../../contract/messages.js';
import { overrules, type DishTerms } from '../../observation/orders.js';
import { settle } from '../../pointing/account.js';
import type { WatchResult } from '../../pointing/sample-runs.js';
import { enter, openTrackAccount, see } from '../../pointing/track-account.js';
import { NOTHING_FED, type Load, type Look } from '../../track/feeding.js';
import * as track from '../../track/following.js';
import type { ScanPath } from '../../track/path.js';
import { freshCampaign, freshRecord } from '../beginnings.js';
import { forEachEvent, partsOf, resultOf, type Journal, type JournalEvent } from '../journal.js';
import type * as now from '../states.js';

type Job = now.TurnState & { id: string; stages: SubCommand[][] };
type Limits = Record<string, number>;
const iso = (time: number): string => new Date(time).toISOString();

function turnOf(journal: Journal): Pick<now.CommandState, 'record' | 'turn'> {
  const handed = partsOf<now.CommandState>(journal.handed);
  const record = handed.record ?? freshRecord(journal, journal.request);
  const turn = { ...handed.turn, dish: record.dish, hasLooked: !!record.startedAt };
  for (const { what, args, result, at } of journal.events) {
    const [job, answer] = [partsOf<Job>(args[0]), partsOf<Job>(result)];
    if (what === 'done admitCommand') turn.ticket = answer.ticket;
    if (what === 'call releaseDish' || what === 'done stopAxes') turn.hasSetMoving = false;
    if (what === 'call runPlan' || what === 'call loadPoints') {
      Object.assign(turn, { deadline: job.deadline, hasLooked: true, hasSetMoving: true });
      Object.assign(record, { status: 'IN_PROGRESS', startedAt: record.startedAt ?? iso(at) });
    }
    if (!what.endsWith(' runPlan')) continue;
    turn.structure = answer.structure ?? job.structure;
    turn.standing = { holds: {}, outOfStowAt: turn.structure?.stowed ? null : at };
  }
  return { record, turn };
}

export function commandOf(journal: Journal): now.CommandState {
  const { record, turn } = turnOf(journal);
  const planned = resultOf<{ ruling: { plan?: CommandPlan } }>(journal, 'ruleOnCommand');
  const plan = turn.hasLooked ? planned?.ruling.plan : undefined;
  turn.hasSetMoving &&= !!plan?.undo;
  for (const { what, args, result, at } of journal.events) {
    const { id = '', stages = [] } = partsOf<Job>(args[0]);
    const { device = 'DS', command = '' } = stages[0]?.[0] ?? {};
    if (!plan || !what.endsWith(' runPlan') || !command) continue;
    const entry = record.subCommands.find((each) => each.id === id);
    if (!entry)
      record.subCommands.push({ id, device, command, status: 'IN_PROGRESS', startedAt: iso(at) });
    if (!entry || partsOf<Job>(result).stages?.length !== 0) continue;
    Object.assign(entry, { status: 'COMPLETED', endedAt: iso(at) });
    const [first = [], ...later] = plan.stages;
    const left = first.filter((each) => each.device !== device || each.command !== command);
    plan.stages = left.length > 0 ? [left, ...later] : later;
  }
  return { record, turn, plan };
}

/** Takes in one event of a dish that is following a path. Returns the latest look. */
function follow(following: track.Following, event: JournalEvent, last?: Look): Look | undefined {
  const { what, args, result, at } = event;
  if (what === 'call runPlan') following.feed = NOTHING_FED;
  if (what === 'call loadPoints')
    following.loading = { ...(args[1] as Load), upcomingAt: last?.upcomingAt ?? 0 };
  if (what === 'done loadPoints') track.noteLoad(following, result as Load);
  if (what !== 'done lookAtTrack') return last;
  following.loading = undefined;
  track.noteLook(following, result as Look, at);
  return result as Look;
}

export function trackOf(journal: Journal): now.TrackState {
  const { loadAhead, lookEvery, timeLimit } = resultOf<Limits>(journal, 'checkTrack') ?? {};
  const handed = partsOf<now.TrackState>(journal.handed);
  const { record, turn } = turnOf(journal);
  let [{ following, recording }, look] = [handed, undefined as Look | undefined];
  for (const event of journal.events) {
    const { what, result, at } = event;
    const { path } = partsOf<{ path: ScanPath }>(what === 'done fixPath' && result);
    if (path) following = track.freshFollowing(path, at);
    if (path) recording = { ...openTrackAccount(path, lookEvery), unsaved: [] };
    if (!following || !recording) continue;
    if (what === 'done watchDishes') see(recording, record.dish, result as WatchResult);
    if (what === 'done keepFlags' && !result) recording.unsaved = [];
    look = follow(following, event, look);
    if (!look || what !== 'done lookAtTrack') continue;
    recording.account.intervals = [...following.intervals];
    recording.unsaved.push(...enter(recording, record.dish, settle(recording.account)).flags);
    Object.assign(record, track.progressOf(following, look), recording.result);
  }
  const options = { loadAhead, ...handed.options };
  return { record, turn: { timeLimit, ...turn }, options, following, recording };
}

export function dishOf(journal: Journal): now.ObservationDishState {
  const { order: first, ...terms } = journal.request as DishTerms;
  const handed = partsOf<now.ObservationDishState>(journal.handed);
  let [order, { following }] = [handed.progress?.order ?? first, handed];
  let look: Look | undefined;
  for (const event of journal.events) {
    const next = event.what === 'signal order' && !event.isUnheard && readOrder(event.args[0]);
    if (next && overrules(next, order)) order = next;
    if (order.kind === 'prepare') following = undefined;
    if (order.kind === 'follow') following ??= track.freshFollowing(order.path, event.at);
    if (following) look = follow(following, event, look);
  }
  const progress = { order, leg: order.leg, isCarriedOut: false };
  return { terms, progress, ...turnOf(journal), following };
}

/** What it had postponed is only looked at again. */
export function campaignOf(journal: Journal): now.CampaignState | undefined {
  const checked = resultOf<now.CampaignState & { name: string }>(journal, 'checkCampaign');
  if (!checked && !journal.handed) return undefined;
  const { entries = [], stayOpen = false, ...about } = checked ?? {};
  const totals = { ...freshCampaign(journal).totals, ...about, status: 'RUNNING' as const };
  const state = { totals, entries, stayOpen, ...partsOf<now.CampaignState>(journal.handed) };
  const agenda = new Agenda(state.entries);
  const ledger = new CampaignLedger(state.totals, state.entries);
  forEachEvent(journal, state.totals, ({ what, args, result, to, at }) => {
    const name = what === 'child Observation' ? result : what === 'answer withdraw' && args[0];
    const waiting = agenda.in('WAITING').find((entry) => entry.name === name);
    const { work } = agenda.in('RUNNING').find(({ runs }) => runs.at(-1)?.id === to) ?? {};
    const summary = what === 'signal ended' && readSummary(args[0]);
    if (what === 'done checkEntry') ledger.add(result as Entry);
    if (what.startsWith('answer ')) ledger.say(String(result));
    if (work && what.startsWith('sent '))
      work.stopping = what === 'sent cancel' ? 'withdrawn' : 'displaced';
    if (waiting && to) ledger.started(waiting, to, at);
    else if (waiting) agenda.settle(waiting, 'WITHDRAWN', null);
    if (summary) ledger.ended(summary, at);
    if (what !== 'done findEnded') return;
    for (const id of result as string[]) ledger.ended(terminatedSummary(id), at);
  });
  ledger.fit();
  return state;
}
