/** An observation in time: when each scan runs, and in which wrap. A dry run and a real one both use it. */
import { rounded } from '../domain/common/numbers.js';
import type { Scan } from '../domain/observation/programme.js';
import { fixedStartOf } from './courses.js';
import { atRest, moveSeconds, type Motion } from '../domain/track/move.js';
import { chooseWraps } from '../domain/track/wrap.js';
import { changeSeconds, leadSeconds, type Intent } from './intent.js';
import { motionsAt, place, type Placement } from './placement.js';
import type { InitialState, TimelineContext } from './timeline-context.js';

export interface Slot extends Placement {
  scan: Scan;
  /** Before it: changing mode or band; and moving and settling, which within a leg go on meanwhile. */
  setUpSeconds: number;
  slewSeconds: number;
  /** The dishes stop before it, and agree its start afresh. Otherwise it is in the last one's table. */
  beginsLeg: boolean;
}

/** A dish that would wait longer than this for a table's own start, waits at rest. */
const LONGEST_IDLE_SECONDS = 60;
/** Each try at a move's length starts from the last, as the target has gone on meanwhile. */
const TRIES = 8;

const upTo = (seconds: number, step: number): number => rounded(Math.ceil(seconds / step) * step);

/** Each scan in turn, from `start` in TAI, in the wraps that waste the least time overall. */
export async function timeline(
  intent: Intent,
  start: number,
  context: TimelineContext,
  initial: InitialState,
): Promise<Slot[]> {
  const nearest = await layOut(intent, start, context, initial);
  const { azimuth, elevation } = context.drives;
  const shifts = chooseWraps(
    nearest.map(({ found: { first, last }, shifts }) => ({ first, last, shifts })),
    initial.positions,
    { azimuth: azimuth.rate, elevation: elevation.rate },
  );
  if (shifts.every((shift) => shift === 0)) return nearest;
  const azimuths = nearest.map(({ found }, index) => found.first.azimuth + (shifts[index] ?? 0));
  return layOut(intent, start, context, initial, azimuths);
}

async function layOut(
  intent: Intent,
  start: number,
  context: TimelineContext,
  initial: InitialState,
  azimuths: number[] = [],
): Promise<Slot[]> {
  const slots: Slot[] = [];
  let free = start;
  for (const [index, scan] of intent.scans.entries()) {
    const last = slots.at(-1);
    const near = azimuths[index] ?? (last?.found.last ?? initial.positions[0])?.azimuth ?? 0;
    const slot = await nextSlot(scan, last ?? initial, free, near, intent, context);
    slots.push(slot);
    free = Math.max(free, slot.end);
  }
  return slots;
}

async function nextSlot(
  scan: Scan,
  after: Slot | InitialState,
  free: number,
  near: number,
  intent: Intent,
  context: TimelineContext,
): Promise<Slot> {
  const last = 'scan' in after ? after : undefined;
  const retunes = last && last.scan.tuning !== scan.tuning;
  const fixed = fixedStartOf(scan.course);

  async function laidOut(beginsLeg: boolean): Promise<Slot & { soonest: number }> {
    const change = beginsLeg ? context.estimates.bandChange : changeSeconds(intent, context);
    const setUpSeconds = 'scan' in after ? (retunes ? change : 0) : after.setUpSeconds;
    const lead = beginsLeg ? leadSeconds(intent, context) : (intent.lead ?? 0);
    const startAfter = (seconds: number): number =>
      beginsLeg
        ? upTo(free + setUpSeconds + seconds + lead - 1e-6, 1)
        : upTo(free + Math.max(setUpSeconds, seconds) + lead - 1e-6, 0.01);
    let [slewSeconds, soonest] = [0, startAfter(0)];
    let placed = await place(scan, soonest, near, intent, context);
    // The wrap may no longer fit at the later time, and then the move is another.
    for (let wrap = NaN; wrap !== 0;) {
      for (let tries = 0; tries < TRIES; tries++) {
        slewSeconds = await travel(after, placed, fixed ?? soonest, beginsLeg, context);
        const needed = startAfter(slewSeconds);
        const isEnough = needed <= soonest && (needed > soonest - 0.03 || tries > 2);
        if (isEnough) break;
        soonest = needed;
      }
      const { azimuth } = placed.found.first;
      placed = await place(scan, soonest, azimuth, intent, context);
      wrap = Number.isNaN(wrap)
        ? Math.abs(Math.round((placed.found.first.azimuth - azimuth) / 360))
        : 0;
    }
    return { ...placed, scan, setUpSeconds, slewSeconds, beginsLeg, soonest };
  }

  if (!last) return laidOut(true);
  const chained = await laidOut(false);
  const idle = chained.start - chained.soonest;
  return idle >= 0 && idle <= LONGEST_IDLE_SECONDS ? chained : laidOut(true);
}

/** For the dish that takes longest. At the start of a leg it goes from rest to rest. */
async function travel(
  after: Slot | InitialState,
  next: Placement,
  start: number,
  isFromRest: boolean,
  context: TimelineContext,
): Promise<number> {
  const stilled = ({ azimuth, elevation }: Motion): Motion =>
    atRest({ azimuth: azimuth.position, elevation: elevation.position });
  let seconds = 0;
  for (const location of [context.location, ...(isFromRest ? [] : context.outermost)]) {
    const origins =
      'scan' in after
        ? await motionsAt('last', after, after.start, location, context)
        : after.positions.map(atRest);
    for (const goal of await motionsAt('first', next, start, location, context))
      for (const origin of origins) {
        const [from, to] = isFromRest ? [stilled(origin), stilled(goal)] : [origin, goal];
        seconds = Math.max(seconds, moveSeconds(from, to, context.drives));
      }
  }
  return seconds;
}
