import { isDeepStrictEqual } from 'node:util';
import type { DishStatus } from '../domain/dish/status.js';
import type { Pointing } from '../domain/vocabulary.js';

export type StateAttribute = Exclude<
  keyof DishStatus,
  'dish' | 'achievedPointing' | 'desiredPointing'
>;

export type StateEvent = { time: string; dish: string } & (
  | {
      [Name in StateAttribute]: { type: 'state'; attribute: Name; value: DishStatus[Name] };
    }[StateAttribute]
  | { type: 'pointing'; achievedPointing: Pointing; desiredPointing: Pointing | null }
);

/** OnSource can linger from the last position as a track starts, so TRACK must last to count. */
const TRACK_SETTLES_SECONDS = 0.2;
/** It also flickers, so its loss must last too. */
const LOSS_SETTLES_SECONDS = 0.5;

/** Turns successive readings of one dish into the changes between them. */
export class StateFollower {
  latest?: DishStatus;
  /** When the readings began to differ from the pointingState last told. */
  private differsSince?: number;
  private lastPointing?: Pointing;

  news(reading: DishStatus): StateEvent[] {
    const status = this.steadied(reading);
    const { dish, achievedPointing, desiredPointing, ...attributes } = status;
    const about = { time: new Date().toISOString(), dish };
    const events = (Object.keys(attributes) as StateAttribute[])
      .filter((attribute) => !isDeepStrictEqual(status[attribute], this.latest?.[attribute]))
      .map(
        (attribute) =>
          ({ ...about, type: 'state', attribute, value: status[attribute] }) as StateEvent,
      );

    const [lastTime = -Infinity, ...lastPlace] = this.lastPointing ?? [];
    if (
      achievedPointing &&
      achievedPointing[0] > lastTime &&
      !isDeepStrictEqual(achievedPointing.slice(1), lastPlace)
    ) {
      events.push({ ...about, type: 'pointing', achievedPointing, desiredPointing });
      this.lastPointing = achievedPointing;
    }
    // A controller that restarts may set its clock back.
    if (!achievedPointing) this.lastPointing = undefined;
    this.latest = status;
    return events;
  }

  private steadied(status: DishStatus): DishStatus {
    const clock = status.achievedPointing?.[0];
    const [told, read] = [this.latest?.pointingState, status.pointingState];
    const gains = told !== undefined && told !== 'TRACK' && read === 'TRACK';
    const loses = told === 'TRACK' && read === 'SLEW';
    this.differsSince = gains || loses ? (this.differsSince ?? clock) : undefined;
    const lasted = (clock ?? Infinity) - (this.differsSince ?? -Infinity);
    if (lasted < (gains ? TRACK_SETTLES_SECONDS : LOSS_SETTLES_SECONDS))
      return { ...status, pointingState: gains ? 'SLEW' : 'TRACK' };
    this.differsSince = undefined;
    return status;
  }
}
