/** An observation in time: when each scan runs, and in which wrap. A dry run and a real one both use it. */
import { rounded } from '../domain/common/numbers.js';
import type { Scan } from '../domain/observation/programme.js';
import { ratesOf } from '../domain/site.js';
import { chooseWraps } from '../domain/track/wrap.js';
import type { AzEl, Pointing } from '../domain/vocabulary.js';
import { fixedStartOf } from './courses.js';
import { clearDetours } from './detours.js';
import { changeSeconds, leadSeconds, limitsOf, type Intent } from './intent.js';
import * as moves from './moves.js';
import { place, type Placement } from './placement.js';
import { firstClear } from './search.js';
import { describeIntrusion, hasLimits, type Intrusion } from './separation.js';
import type { InitialState, TimelineContext } from './timeline-context.js';

export interface Slot extends Placement {
  scan: Scan;
  /** Before it: changing mode or band; and moving and settling, which within a leg go on meanwhile. */
  setUpSeconds: number;
  slewSeconds: number;
  /** When the dishes can be there. */
  soonest: number;
  /** The stops of a detour on the move to it. */
  via: Pointing[];
  /** The dishes stop before it, and agree its start afresh. Otherwise it is in the last one's table. */
  beginsLeg: boolean;
  /** Of its leg: the first scan's start, and whether that scan reset the offsets. */
  leg: { start: number; isReset: boolean };
  /** What it was put off for. */
  waitsFor?: string;
}

/** A dish that would wait longer than this for a table's own start, waits at rest. */
const LONGEST_IDLE_SECONDS = 60;
/** A leg has the weather of its start, so with a sensor no scan joins one that is older than this. */
const WEATHER_LASTS_SECONDS = 3600;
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
  async function layOut(azimuths: number[] = []): Promise<Slot[]> {
    const layout = new Layout(intent, start, context, initial);
    for (const [index, scan] of intent.scans.entries())
      layout.add(await layout.next(scan, azimuths[index]));
    return layout.slots;
  }
  const nearest = await layOut();
  const { azimuth, elevation } = context.drives;
  const shifts = chooseWraps(
    nearest.map(({ found: { first, last }, shifts }) => ({ first, last, shifts })),
    initial.positions,
    { azimuth: azimuth.rate, elevation: elevation.rate },
  );
  const azimuths = nearest.map(({ found }, index) => found.first.azimuth + (shifts[index] ?? 0));
  const slots = shifts.every((shift) => shift === 0) ? nearest : await layOut(azimuths);

  const limits = limitsOf(intent, context);
  for (const [index, slot] of slots.entries()) {
    if (slot.problems.length > 0) continue;
    slot.warnings.push(...(await moves.roomWarnings(slot, context)));
    const endsLeg = slots[index + 1]?.beginsLeg ?? true;
    const up = slot.beginsLeg && (await moves.intrusionOnRun('first', slot, limits, context));
    const out = endsLeg && (await moves.intrusionOnRun('last', slot, limits, context));
    if (up) block(slot, `the run-up to it ${describeIntrusion(up)}`);
    else if (out) block(slot, `the run-out after it ${describeIntrusion(out)}`);
  }
  return slots;
}

function block(slot: Slot, problem: string): Slot {
  slot.problems.push(problem);
  slot.blockedFor ??= 0;
  return slot;
}

const noWayRound = (met: Intrusion): string =>
  `the move to it ${describeIntrusion(met)}; no detour does`;

/** How to lay a scan out. */
interface Way {
  near: number;
  beginsLeg: boolean;
  notBefore?: number;
  stops?: AzEl[];
}

/** Scans that are laid out one by one, each after the last. */
export class Layout {
  readonly slots: Slot[] = [];

  constructor(
    private readonly intent: Intent,
    /** TAI from which the dishes have nothing to do. */
    public free: number,
    private readonly context: TimelineContext,
    private readonly initial: InitialState,
  ) {}

  add(slot: Slot): void {
    this.slots.push(slot);
    this.free = Math.max(this.free, slot.end);
  }

  /** Where the scan would go, in the wrap that is nearest to `azimuth`. */
  async next(scan: Scan, azimuth?: number): Promise<Slot> {
    const last = this.slots.at(-1);
    const near = azimuth ?? (last?.found.last ?? this.initial.positions[0])?.azimuth ?? 0;
    if (!last) return this.atItsOpening(scan, near);
    // Offsets are changed only while the dishes stand still.
    const corrects =
      scan.correction === 'update' || (scan.correction === 'reset' && !last.leg.isReset);
    const isStale = this.intent.usesSensor && this.free - last.leg.start > WEATHER_LASTS_SECONDS;
    if (corrects || isStale) return this.fromRest(scan, near);
    const chained = await this.laidOut(scan, { near, beginsLeg: false });
    const idle = chained.start - chained.soonest;
    const follows = idle >= 0 && idle <= LONGEST_IDLE_SECONDS;
    return follows ? this.keptClear(last, chained) : this.fromRest(scan, near);
  }

  /** The dishes wait in place for a first scan that soon becomes possible. */
  private async atItsOpening(scan: Scan, near: number): Promise<Slot> {
    const { intent, context } = this;
    const slot = await this.fromRest(scan, near);
    if (slot.blockedFor === undefined || fixedStartOf(scan.course) !== undefined) return slot;
    const opening = await firstClear(
      slot.start + slot.blockedFor,
      intent.opensBy ?? 0,
      async (time) => (await place(scan, time, near, intent, context)).blockedFor,
    );
    if (opening === undefined) return slot;
    return { ...(await this.fromRest(scan, near, opening)), waitsFor: slot.problems.join('; ') };
  }

  private async fromRest(scan: Scan, near: number, notBefore?: number): Promise<Slot> {
    const slot = await this.laidOut(scan, { near, beginsLeg: true, notBefore });
    const met = slot.problems.length === 0 && (await this.slewTo(slot, slot.start)).met;
    if (!met) return slot;
    for (const other of otherWraps(slot)) {
      const turned = await this.laidOut(scan, { near: other, beginsLeg: true, notBefore });
      if (turned.problems.length === 0 && !(await this.slewTo(turned, turned.start)).met)
        return turned;
    }
    // The dishes may be elsewhere by then, and each that has no way there says so.
    if (this.slots.length === 0) slot.warnings.push(noWayRound(met));
    return this.slots.length === 0 ? slot : block(slot, noWayRound(met));
  }

  /** With a detour, or in the other wrap, if the move to it would come too near to a body. */
  private async keptClear(last: Slot, direct: Slot): Promise<Slot> {
    const { intent, context } = this;
    const limits = limitsOf(intent, context);
    if (!hasLimits(limits) || [last, direct].some(({ problems }) => problems.length > 0))
      return direct;
    const intrusionOn = async (slot: Slot): Promise<Intrusion | undefined> => {
      const all = await moves.movesBetween(last, slot, slot.start, context);
      return moves.intrusionOnMoves(all, [last.end, slot.start], slot.via, limits, context.drives);
    };
    const met = await intrusionOn(direct);
    if (!met) return direct;

    const around = {
      location: context.location,
      time: last.end,
      limits,
      rates: ratesOf(context.drives),
    };
    for (const near of [direct.found.first.azimuth, ...otherWraps(direct)]) {
      const goal = { ...direct.found.first, azimuth: near };
      for (const stops of [[], ...clearDetours(last.found.last, goal, around)]) {
        const slot = await this.laidOut(direct.scan, { near, beginsLeg: false, stops });
        const isPossible = slot.problems.length === 0 && slot.start >= slot.soonest;
        if (isPossible && !(await intrusionOn(slot))) return slot;
      }
    }
    return block(direct, noWayRound(met));
  }

  private slewTo(next: Placement, start: number) {
    const { intent, context } = this;
    const last = this.slots.at(-1);
    const origins = last
      ? [last.found, last.reference].flatMap((each) => each?.last ?? [])
      : this.initial.positions;
    return moves.slewTo(origins, next, start, limitsOf(intent, context), context);
  }

  private async laidOut(scan: Scan, way: Way): Promise<Slot> {
    const { intent, context, free } = this;
    const { near, beginsLeg, notBefore = 0, stops = [] } = way;
    const last = this.slots.at(-1);
    const change = beginsLeg ? context.estimates.bandChange : changeSeconds(intent, context);
    const retuning = last?.scan.tuning === scan.tuning ? 0 : change;
    const setUpSeconds = last ? retuning : this.initial.setUpSeconds;
    const lead = beginsLeg ? leadSeconds(intent, context) : (intent.lead ?? 0);
    const startAfter = (seconds: number): number =>
      beginsLeg
        ? Math.max(notBefore, upTo(free + setUpSeconds + seconds + lead - 1e-6, 1))
        : upTo(free + Math.max(setUpSeconds, seconds) + lead - 1e-6, 0.01);
    const travel = async (next: Placement, start: number) =>
      last && !beginsLeg
        ? moves.timed(await moves.movesBetween(last, next, start, context), stops, context.drives)
        : { ...(await this.slewTo(next, start)), via: [] };

    let [move, soonest] = [{ seconds: 0, via: [] as Pointing[] }, startAfter(0)];
    let placed = await place(scan, soonest, near, intent, context);
    // The wrap may no longer fit at the later time, and then the move is another.
    for (let wrap = NaN; wrap !== 0;) {
      for (let tries = 0; tries < TRIES; tries++) {
        move = await travel(placed, fixedStartOf(scan.course) ?? soonest);
        const needed = startAfter(move.seconds);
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
    const own = { start: placed.start, isReset: scan.correction === 'reset' };
    const leg = beginsLeg || !last ? own : last.leg;
    const { seconds: slewSeconds, via } = move;
    return { ...placed, scan, setUpSeconds, slewSeconds, soonest, via, beginsLeg, leg };
  }
}

const otherWraps = ({ found, shifts }: Slot): number[] =>
  shifts.filter(Boolean).map((shift) => found.first.azimuth + shift);
