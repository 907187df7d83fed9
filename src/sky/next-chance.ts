/** When an observation can start, if not now. Its set-up and slew come before the sky opens. */
import { isLoop } from '../domain/observation/programme.js';
import { DAY_SECONDS } from './apparent.js';
import { forecast } from './forecast.js';
import { secondsUntilLst } from './horizon.js';
import { leadSeconds, SPARE_SECONDS, type Intent } from './intent.js';
import { blockedFor } from './outline.js';
import { firstClear, type Blocking } from './search.js';
import { IN_PLACE, parked, type InitialState, type TimelineContext } from './timeline-context.js';
import { timeline } from './timeline.js';

const SEARCH_SECONDS = 2 * DAY_SECONDS;
/** After an opening that the dishes cannot use. */
const RETRY = { seconds: 5, growth: 1.3, most: 300 };

/** A whole second, in TAI, from which the whole of it is forecast to be made. */
export async function nextChance(
  intent: Intent,
  from: number,
  context: TimelineContext,
  initial: InitialState = parked(context),
): Promise<number | undefined> {
  const last = Math.min(intent.endBy ?? Infinity, from + SEARCH_SECONDS);
  const blocking = isLoop(intent) ? blockingAll(intent, context) : blockingAny(intent, context);
  const firstScan = { ...intent, scans: intent.scans.slice(0, 1) };
  let [earliest, time, step] = [Math.ceil(from), from, RETRY.seconds];
  for (;;) {
    const opening = await firstClear(time, last, blocking);
    if (opening === undefined) return undefined;
    // A list that loops waits for nothing, and its first target may be any.
    const [slot] = isLoop(intent) ? [] : await timeline(firstScan, opening, context, initial);
    const preparation = slot ? slot.soonest - opening - leadSeconds(intent, context) : 0;
    const start = Math.max(
      earliest,
      Math.floor(opening - preparation - (slot ? SPARE_SECONDS : 0)),
    );
    const untilLst = secondsUntilLst(start, context.location, intent.constraints?.lst);
    if (untilLst > 0) {
      earliest = time = Math.ceil(start + untilLst);
      continue;
    }
    const { problems, slots, isTooLong } = await forecast(intent, start, context, initial);
    if (isTooLong) return undefined;
    if (problems.length === 0 && slots.every((each) => each.problems.length === 0)) return start;
    [earliest, time] = [Math.ceil(start + step), opening + step];
    step = Math.min(RETRY.most, step * RETRY.growth);
  }
}

/** For dishes that are in place. Most times fail at an early scan, so the first few are tried first. */
function blockingAny(intent: Intent, context: TimelineContext): Blocking {
  const outline = blockedFor(intent, context);
  async function laidOut(start: number, where: TimelineContext): Promise<number | undefined> {
    for (let count = 1; ; count *= 4) {
      const some = { ...intent, scans: intent.scans.slice(0, count) };
      const slots = await timeline(some, start, where, IN_PLACE);
      const blocked = slots.flatMap((slot) => slot.blockedFor ?? []);
      if (blocked.length > 0) return Math.max(...blocked);
      if (count >= intent.scans.length) return undefined;
    }
  }
  return async (start) =>
    outline(start) ||
    ((await laidOut(start, { ...context, outermost: [] })) ?? laidOut(start, context));
}

function blockingAll(intent: Intent, context: TimelineContext): Blocking {
  const each = intent.scans.map((scan) => blockingAny({ ...intent, scans: [scan] }, context));
  return async (start) => {
    let soonest = Infinity;
    for (const [index, blocking] of each.entries()) {
      const untilLst = secondsUntilLst(start, context.location, intent.scans[index]?.lst);
      const seconds = untilLst || (await blocking(start));
      if (seconds === undefined) return undefined;
      soonest = Math.min(soonest, seconds);
    }
    return soonest;
  };
}
