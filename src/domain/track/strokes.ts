/** Straight rows at a steady speed, joined by moves with no jump in speed or acceleration. */

/** Arcseconds on the sky. */
export type Offset = readonly [across: number, up: number];
export type Row = readonly [from: Offset, to: Offset];

/** The share of a row's time that the move to the next one takes. */
const MOVE = 0.5;
/** No move runs further than this share of a row's length past its end. */
export const ROW_OVERRUN = 0.2;

/** From 0 to 1, with no speed or acceleration at either end. */
export const ease = (share: number): number => share ** 3 * (10 - 15 * share + 6 * share ** 2);
/** From 0 to 0, leaving with a speed of 1 and arriving with none. */
const coast = (share: number): number => share * (1 - share) ** 3 * (1 + 3 * share);

/** Turns `up` towards `across`, which on the sky is from north through east. */
export function turned([across, up]: Offset, degrees: number): Offset {
  const angle = (degrees * Math.PI) / 180;
  return [
    across * Math.cos(angle) + up * Math.sin(angle),
    up * Math.cos(angle) - across * Math.sin(angle),
  ];
}

export function alongRows(rowAt: (index: number) => Row, count: number, progress: number): Offset {
  const along = progress * (count + (count - 1) * MOVE);
  const index = Math.min(count - 1, Math.floor(along / (1 + MOVE)));
  const within = along - index * (1 + MOVE);
  const [from, to] = rowAt(index);
  const onAxis = (axis: 0 | 1): number => {
    const length = to[axis] - from[axis];
    if (within <= 1 || index === count - 1) return from[axis] + length * within;
    const [next, nextEnd] = rowAt(index + 1);
    const share = (within - 1) / MOVE;
    const overrun = length * coast(share) - (nextEnd[axis] - next[axis]) * coast(1 - share);
    return to[axis] + (next[axis] - to[axis]) * ease(share) + MOVE * overrun;
  };
  return [onAxis(0), onAxis(1)];
}
