/** The batches that begin and end a leg. `LegDriver` runs those within one. */
import { abridged } from '../../domain/observation/abridged-leg.js';
import type { LegScan } from '../../domain/observation/leg.js';
import type { Member } from '../../domain/observation/members.js';
import { noteLook, noteStop } from '../../domain/track/following.js';
import { changeTrack, runBatch } from './batches.js';
import type { Subarray } from './subarray.js';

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
  const work = { kind: 'prepare', summary, tuning, aim } as const;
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
  if (subarray.accounts) await haltAsOne(subarray);
  const work = { kind: 'finish', summary: `End in ${endMode}`, endMode } as const;
  const ended = await runBatch(work, members.all, queues, ({ batch: { steps } }) => ({ steps }));
  for (const [member] of ended) members.move(member, 'leave');
}
