/** What a running observation does next: the scans that are lost, and the leg that follows. */
import { unixFromTai } from '../domain/common/time.js';
import type { Leg, LegScan, LegPlan } from '../domain/observation/leg.js';
import type { Scan } from '../domain/observation/programme.js';
import { runUpSeconds } from '../domain/track/move.js';
import type { SkyPath } from '../domain/track/path.js';
import type { Intent } from './intent.js';
import { motionsAt, place } from './placement.js';
import type { InitialState, TimelineContext } from './timeline-context.js';
import { timeline, type Slot } from './timeline.js';

export interface ScansLeft extends Intent {
  scans: (Scan & { scan: number })[];
}

/** An observation that is ahead of its dry run may get to a target before that has risen. */
const RISING = { stepSeconds: 30, mostSeconds: 900 };
/** Long enough for a last sample to find the dishes still on source. */
const RUN_OUT_SECONDS = 2;
const SHORTEST_RUN_UP_SECONDS = 1;

export async function planNextLeg(
  left: ScansLeft,
  now: number,
  context: TimelineContext,
  initial: InitialState,
): Promise<Omit<LegPlan, 'planningSeconds'>> {
  const skipped: LegPlan['skipped'] = [];
  for (const [index, scan] of left.scans.entries()) {
    const from = (scans: Scan[]) => timeline({ ...left, scans }, now, context, initial);
    const [alone] = await from([scan]);
    const slots = alone?.problems.length === 0 ? await from(left.scans.slice(index)) : [];
    // The wrap that suits the later scans may take too long to reach.
    const [first, ...later] = slots[0]?.problems.length === 0 ? slots : [alone];
    if (!first) break;
    const reason = first.problems.join('; ');
    if (!reason) {
      const stop = later.findIndex((slot) => slot?.beginsLeg || slot?.problems.length);
      const rest = later.slice(0, stop < 0 ? undefined : stop).filter((slot) => slot !== undefined);
      const numbers = left.scans.slice(index).map((each) => each.scan);
      return { skipped, leg: await legOf([first, ...rest], numbers, context) };
    }
    for (let wait = RISING.stepSeconds; wait <= RISING.mostSeconds; wait += RISING.stepSeconds) {
      if (first.end > (left.endBy ?? Infinity)) break;
      const { problems } = await place(scan, first.start + wait, 0, left, context);
      if (problems.length === 0)
        return { skipped, wait: { reason, until: 1000 * unixFromTai(now + wait) } };
    }
    skipped.push({ scan: scan.scan, reason });
  }
  return { skipped };
}

async function legOf(
  slots: [Slot, ...Slot[]],
  numbers: number[],
  context: TimelineContext,
): Promise<Leg> {
  const { drives, location } = context;
  const scans: LegScan[] = [];
  for (const [index, { found, reference, scan }] of slots.entries()) {
    const still = reference &&
      scan.reference && {
        path: reference.fix().path as SkyPath,
        except: scan.reference.except,
      };
    const { path } = found.fix();
    scans.push({ scan: numbers[index] ?? 0, tuning: scan.tuning, path, reference: still });
    await new Promise(setImmediate);
  }
  const runUp = async (edge: 'first' | 'last', slot: Slot): Promise<number> => {
    const motions = await motionsAt(edge, slot, slot.start, location, context);
    return Math.ceil(10 * Math.max(...motions.map((motion) => runUpSeconds(motion, drives)))) / 10;
  };
  const [first] = slots;
  const last = slots.at(-1) ?? first;
  return {
    start: first.start - Math.max(SHORTEST_RUN_UP_SECONDS, await runUp('first', first)),
    end: last.end + Math.max(RUN_OUT_SECONDS, await runUp('last', last)),
    scans: scans as Leg['scans'],
    drives,
  };
}
