/** What a running observation does next: the scans that are lost, and the leg that follows. */
import { rounded } from '../domain/common/numbers.js';
import { unixFromTai } from '../domain/common/time.js';
import type { Leg, LegScan, LegPlan } from '../domain/observation/leg.js';
import type { Scan } from '../domain/observation/programme.js';
import type { SkyPath } from '../domain/track/path.js';
import { limitsOf, longestPreparation, SPARE_SECONDS, type Intent } from './intent.js';
import { runSeconds } from './moves.js';
import { intrusionOf } from './separation.js';
import { FASTEST_RISE } from './survey.js';
import type { InitialState, TimelineContext } from './timeline-context.js';
import { timeline, type Slot } from './timeline.js';

export interface ScansLeft extends Intent {
  scans: (Scan & { scan: number })[];
}

/** An observation that is ahead of its dry run may get to a target before that has risen. */
const LONGEST_WAIT_SECONDS = 900;

export async function planNextLeg(
  left: ScansLeft,
  now: number,
  context: TimelineContext,
  initial: InitialState,
): Promise<Omit<LegPlan, 'planningSeconds'>> {
  const skipped: LegPlan['skipped'] = [];
  const opensBy = now + LONGEST_WAIT_SECONDS;
  for (const [index, scan] of left.scans.entries()) {
    const from = (scans: Scan[]) => timeline({ ...left, scans, opensBy }, now, context, initial);
    const [alone] = await from([scan]);
    const slots = alone?.problems.length === 0 ? await from(left.scans.slice(index)) : [];
    // The wrap that suits the later scans may take too long to reach.
    const [first, ...later] = slots[0]?.problems.length === 0 ? slots : [alone];
    if (!first) break;
    if (first.problems.length > 0) {
      skipped.push({ scan: scan.scan, reason: first.problems.join('; ') });
      continue;
    }
    const setOutAt = first.waitsFor ? setOutFor(first, now, left, context) : now;
    if (first.waitsFor && setOutAt > now)
      return { skipped, wait: { reason: first.waitsFor, until: 1000 * unixFromTai(setOutAt) } };
    const stop = later.findIndex((slot) => slot?.beginsLeg || slot?.problems.length);
    const rest = later.slice(0, stop < 0 ? undefined : stop).filter((slot) => slot !== undefined);
    const numbers = left.scans.slice(index).map((each) => each.scan);
    return { skipped, leg: await legOf([first, ...rest], numbers, left, context) };
  }
  return { skipped };
}

/** The dishes go ahead to where a target will be, unless the Sun is there meanwhile. */
function setOutFor(slot: Slot, now: number, intent: Intent, context: TimelineContext): number {
  const waiting = { at: () => slot.found.first, from: now, until: slot.start };
  const sweep = { ...waiting, speed: FASTEST_RISE, drift: FASTEST_RISE };
  if (intrusionOf(sweep, context.location, limitsOf(intent, context))) return slot.start;
  const time = slot.start - longestPreparation(intent, context);
  return time > now + SPARE_SECONDS ? time : now;
}

async function legOf(
  slots: [Slot, ...Slot[]],
  numbers: number[],
  { constraints }: Intent,
  context: TimelineContext,
): Promise<Leg> {
  const scans: LegScan[] = [];
  for (const [index, slot] of slots.entries()) {
    const { found, reference, scan, via } = slot;
    const [slewSeconds, setUpSeconds] = [slot.slewSeconds, slot.setUpSeconds].map(rounded);
    const way = { separation: constraints?.separation, ...(via.length > 0 && { via }) };
    const still = reference &&
      scan.reference && {
        path: { ...(reference.fix().path as SkyPath), ...way },
        except: scan.reference.except,
      };
    const path = { ...found.fix().path, ...way };
    scans.push({
      scan: numbers[index] ?? 0,
      tuning: scan.tuning,
      slewSeconds,
      setUpSeconds,
      path,
      reference: still,
    });
    await new Promise(setImmediate);
  }
  const [first] = slots;
  const last = slots.at(-1) ?? first;
  return {
    start: first.start - (await runSeconds('first', first, context)),
    end: last.end + (await runSeconds('last', last, context)),
    scans: scans as Leg['scans'],
    drives: context.drives,
  };
}
