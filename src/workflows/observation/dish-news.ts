/** What an observation makes of the news from its dishes' workflows, and from its watch. */
import { taiNow } from '../../domain/common/time.js';
import { readIds, readNews } from '../../domain/contract/messages.js';
import type { Member } from '../../domain/observation/members.js';
import type { News } from '../../domain/observation/orders.js';
import { onSignal } from '../common/checkpoint.js';
import { outcomeOf } from '../common/outcome.js';
import type { Subarray } from './subarray.js';

export function listenToDishes(subarray: Subarray): void {
  onSignal('news', "From a dish's workflow: how it is doing", (message) =>
    hear(subarray, readNews(message)),
  );
  onSignal('look', 'From the watch, or an arbiter: these dishes need a closer look', (message) =>
    lookSoon(subarray, new Set(readIds(message))),
  );
}

async function lookSoon({ members, workflows }: Subarray, dishes: Set<string>): Promise<void> {
  for (const member of members.in('loading', 'following')) {
    if (!dishes.has(member.dish)) continue;
    if (member.batch) member.batch.lookAt = 0;
    else workflows.askToLook(member);
  }
  await workflows.catchUp(members.all.filter(({ dish }) => dishes.has(dish)));
}

async function hear(subarray: Subarray, news?: News): Promise<void> {
  const member = news && subarray.workflows.heardFrom(news);
  if (!news || !member) return;
  const { accounts, state, members } = subarray;
  const isOfThisLeg = news.leg === state.leg;
  if (isOfThisLeg) accounts?.hear(member.dish, news.intervals ?? []);
  member.ignored = news.ignored ?? member.ignored;
  subarray.noteOffsets(member, news.offsets);
  if (news.state === 'left') return part(subarray, member, news);
  if (!isOfThisLeg) return;
  if (news.state === 'following') subarray.noteLoaded(member, taiNow());
  if (news.state === 'halted') members.move(member, 'halt');
  if (news.state === 'tuned' && news.scan === accounts?.scanInTune.scan)
    accounts?.tuned(member.dish, taiNow());
  // After an order to stop, the dish is its workflow's again.
  if (news.state !== 'ready' || !state.isAtWork || !subarray.arrive(member, news.slewed)) return;
  const { sessionId } = news;
  member.batch = sessionId === undefined ? undefined : { sessionId, steps: [] };
  if (member.tuning === accounts?.scanInTune.tuning) accounts?.tuned(member.dish, taiNow());
}

async function part(subarray: Subarray, member: Member, news: News): Promise<void> {
  const { cause, lostTo, reason = '' } = news;
  const { accounts, state, members } = subarray;
  const { phase, batch } = member;
  if (cause === 'wind') subarray.meetWind(reason);
  if (cause === 'wind' && batch) accounts?.lose(member.dish, taiNow(), reason);
  if (cause !== 'fault' && cause !== 'person') return void members.move(member, 'leave');
  subarray.drop(member, reason, cause === 'person' ? 'abort' : 'drop', lostTo);
  // It may have been refused for a hold that an operator has ended since, by adding it.
  const isWantedAgain = cause === 'fault' && member.wantedFrom > (member.triedAt ?? Infinity);
  const aim = accounts?.scanAt(taiNow()) ?? subarray.aim;
  if (phase === 'late' && isWantedAgain && aim && state.isAtWork)
    await subarray.callUp([member], aim).catch(outcomeOf);
}
