/** The batches that begin and end a leg. `LegDriver` runs those within one. */
import { CancellationScope } from '@temporalio/workflow';
import { abridged } from '../../domain/observation/abridged-leg.js';
import type { LegScan } from '../../domain/observation/leg.js';
import type { Member } from '../../domain/observation/members.js';
import { noteLook, noteStop } from '../../domain/track/following.js';
import { changeTrack, onEachQueue, runBatch, unlessLost } from './batches.js';
import { isBehind } from './dish-workflows.js';
import type { Subarray } from './subarray.js';

/** So few start as quickly by their own workflows, whose records then show each step as it runs. */
const MOST_ALONE = 4;

/** Takes the dishes that are free and idle, so that none waits for a workflow before it sets out. */
export async function takeAsOne(subarray: Subarray, aim: LegScan): Promise<void> {
  const { programme, members, workflows } = subarray;
  const wanted = members.in('waiting', 'idle', 'called').filter(({ isBooked }) => isBooked);
  const [scope, at] = [CancellationScope.current(), Date.now()];
  if (wanted.length <= MOST_ALONE || scope.consideredCancelled) return;
  // With no settings for the receivers, a dish that is in the band already is left so.
  const tuning = subarray.tuningOf(aim.scan).receiver
    ? undefined
    : programme.scans[aim.scan - 1]?.tuning;
  for (const member of wanted) members.move(member, 'call');

  await onEachQueue(wanted, programme.queues, 'Take the dishes', async (group, activities) => {
    const tickets = group.map((member) => [member.dish, workflows.ticketFor(member, at)] as const);
    const results = await activities.takeDishes(Object.fromEntries(tickets)).catch(unlessLost);
    const unwanted: Member[] = [];
    for (const member of group) {
      const { session, ignored, mayHold = !results } = results?.[member.dish] ?? {};
      if (session && workflows.beginTry(member, at)) {
        const batch = { ...session, steps: [], awaitsWorkflow: true };
        Object.assign(member, { batch, ignored, tuning });
      } else if (mayHold && (member.phase !== 'called' || scope.consideredCancelled))
        unwanted.push(member);
    }
    workflows.catchUpSoon(group);
    await workflows.letGo(unwanted);
  });
}

export async function prepareAsOne(
  subarray: Subarray,
  batched: Member[],
  aim: LegScan,
): Promise<void> {
  const { programme, members } = subarray;
  const [tuning, place] = [subarray.tuningOf(aim.scan), programme.scans[aim.scan - 1]?.tuning];
  const tuned = new Set(batched.filter((member) => member.tuning === place));
  for (const member of batched) {
    members.move(member, 'call');
    if (!tuned.has(member)) member.tuning = undefined;
  }
  const summary = `Go to scan ${aim.scan}, in band ${tuning.band}`;
  const work = { kind: 'prepare', summary, tuning, aim, patience: programme.patience } as const;
  const ownPart = (member: Member) => ({
    retune: !tuned.has(member),
    offsets: subarray.offsetsFor(member),
  });
  for (const [member, { step }] of await runBatch(work, batched, programme.queues, ownPart)) {
    member.tuning = place;
    const slews = step.subCommands.filter(([, command]) => command === 'Slew');
    subarray.arrive(member, [slews[0]?.[2] ?? step.at, step.at]);
  }
  const alone = batched.filter(({ batch }) => batch?.dropsOut);
  await subarray.callUp(alone, aim);
}

export async function haltAsOne({ accounts, members, programme }: Subarray): Promise<void> {
  const work = {
    kind: 'halt',
    summary: 'Stop',
    leg: accounts && abridged(accounts.state.leg),
  } as const;
  const halted = await runBatch(work, members.all, programme.queues, ({ batch }) => ({
    feed: batch.following?.feed,
  }));
  for (const [member, { look }] of halted) {
    members.move(member, 'halt');
    if (!accounts || !look) continue;
    changeTrack(member, accounts, (following) => {
      noteLook(following, look, Date.now());
      noteStop(following, look.clock, look.onSource);
    });
  }
}

export async function finishAsOne(subarray: Subarray): Promise<void> {
  const { members } = subarray;
  const { endMode, queues } = subarray.programme;
  // No dish runs on while workflows are being started.
  if (subarray.accounts ?? members.all.some(isBehind)) await haltAsOne(subarray);
  await subarray.workflows.catchUp();
  const work = { kind: 'finish', summary: `End in ${endMode}`, endMode } as const;
  const ended = await runBatch(work, members.all, queues, ({ batch: { steps } }) => ({ steps }));
  for (const [member] of ended) members.move(member, 'leave');
}
