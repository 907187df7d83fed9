/** Target lists that loop. One is unrolled into plain scans, by the timeline that they would have. */
import { MOST_CELLS, MOST_SCANS } from '../domain/observation/plan.js';
import type { Scan } from '../domain/observation/programme.js';
import { secondsUntilLst } from './horizon.js';
import type { Intent } from './intent.js';
import type { InitialState, TimelineContext } from './timeline-context.js';
import { Layout, timeline, type Slot } from './timeline.js';

export interface Unrolled {
  slots: Slot[];
  /** Why each was first passed over. */
  skipped: Map<Scan, string>;
  problem?: string;
  isTooLong?: boolean;
  /** A pass made nothing before its time was up. */
  ranOut?: boolean;
}

/** Scans in a row that have the same `lst` are one list. */
function listsIn(scans: Scan[]): Scan[][] {
  const lists: Scan[][] = [];
  for (const [index, scan] of scans.entries()) {
    const isNew = index === 0 || JSON.stringify(scan.lst) !== JSON.stringify(scans[index - 1]?.lst);
    if (isNew) lists.push([]);
    lists.at(-1)?.push(scan);
  }
  return lists;
}

export async function unroll(
  intent: Intent,
  start: number,
  context: TimelineContext,
  initial: InitialState,
): Promise<Unrolled> {
  const until = Math.min(intent.endBy ?? Infinity, start + (intent.duration ?? Infinity));
  const most = Math.min(MOST_SCANS, Math.floor(MOST_CELLS / Math.max(1, intent.dishCount)));
  // A target that is not up is passed over, and not waited for.
  const unhurried = { ...intent, endBy: undefined, opensBy: undefined };
  const layout = new Layout(unhurried, start, context, initial);
  const { slots } = layout;
  const skipped = new Map<Scan, string>();
  let ranOut = false;
  const skip = (scan: Scan, why: string): unknown => skipped.set(scan, skipped.get(scan) ?? why);
  const isOpen = (list: Scan[] = []): boolean =>
    secondsUntilLst(layout.free, context.location, list[0]?.lst) === 0;
  const isDue = (scan: Scan): boolean =>
    layout.free - (slots.findLast((slot) => slot.scan === scan)?.end ?? -Infinity) >
    (scan.cadence ?? Infinity);

  async function slotFor(scan: Scan): Promise<Slot | undefined> {
    await new Promise(setImmediate);
    const slot = await layout.next(scan);
    if (slot.problems[0]) skip(scan, slot.problems[0]);
    return slot.problems.length === 0 ? slot : undefined;
  }

  /** False once the list is to go no further. */
  async function makePass(list: Scan[], next?: Scan[]): Promise<boolean> {
    const { length } = slots;
    for (const scan of list) {
      if (next?.[0]?.lst && isOpen(next)) return false;
      if (!scan.cadence && !(await slotFor(scan))) continue;
      for (const each of [
        ...list.filter(({ cadence }) => cadence),
        ...(scan.cadence ? [] : [scan]),
      ]) {
        const slot = (!each.cadence || isDue(each)) && (await slotFor(each));
        if (slot && (slot.end > until || slots.length > most)) return false;
        if (slot) layout.add(slot);
      }
    }
    ranOut = slots.length === length && !next;
    return slots.length > length && intent.duration !== undefined;
  }

  for (const [index, list] of listsIn(intent.scans).entries()) {
    const next = listsIn(intent.scans)[index + 1];
    if (isOpen(list)) while (await makePass(list, next));
    else if (list[0]) skip(list[0], 'the sidereal time is outside the range of its list');
  }
  if (slots.length > most)
    return {
      slots: [],
      skipped,
      problem: `it would make over ${most} scans; shorten it`,
      isTooLong: true,
    };

  // The wraps that suit the whole list shift the times a little, which may cost a scan at an edge.
  for (let scans = slots.map(({ scan }) => scan); scans.length > 0;) {
    const laid = await timeline({ ...unhurried, scans, endBy: until }, start, context, initial);
    scans = laid.filter(({ problems }) => problems.length === 0).map(({ scan }) => scan);
    if (scans.length === laid.length) return { slots: laid, skipped, ranOut };
  }
  const [why = 'none fits in the time that it has'] = skipped.values();
  return { slots: [], skipped, problem: `none of its scans can be made: ${why}` };
}
