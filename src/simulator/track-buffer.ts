import { interpolate } from '../domain/track/interpolation.js';
import { TABLE } from '../domain/limits.js';
import type { Interpolation } from '../domain/models/ds.js';
import type { AzEl, Pointing } from '../domain/vocabulary.js';

/** The controller's ring of track points. It counts for itself, to be a check on the driver. */
export class TrackBuffer {
  private slots: Pointing[] = [];
  /** Counts since the table was new; a point's slot is its count modulo the capacity. */
  private loaded = 0;
  private current = 0;
  private before?: Pointing;
  private ranOut = false;
  readsOneWhenEmpty = false;
  /** Until this time, it gives nothing but the first point. */
  readyAt = -Infinity;

  get currentIndex(): number {
    return this.loaded === 0 ? 0 : (this.current % TABLE.capacity) + 1;
  }

  get endIndex(): number {
    return this.loaded === 0 ? 0 : ((this.loaded - 1) % TABLE.capacity) + 1;
  }

  get last(): Pointing | undefined {
    return this.point(this.loaded - 1);
  }

  reset(readsOneWhenEmpty = false): void {
    this.readsOneWhenEmpty = readsOneWhenEmpty;
    this.slots = [];
    this.loaded = this.current = 0;
    this.before = undefined;
    this.ranOut = false;
  }

  hasRoomFor(count: number): boolean {
    return this.loaded - this.current + count <= TABLE.capacity;
  }

  /** All of the points, or none. */
  append(points: readonly Pointing[]): boolean {
    if (!this.hasRoomFor(points.length)) return false;
    for (const point of points) this.slots[this.loaded++ % TABLE.capacity] = point;
    return true;
  }

  /** Its first point is due, and it is not ready. */
  isBehind(time: number): boolean {
    return time < this.readyAt && time > (this.point(0)?.[0] ?? Infinity);
  }

  /** Consumes the points that are past, and gives the position wanted at `time`. */
  follow(
    time: number,
    method: Interpolation,
  ): (AzEl & { early: boolean; ended: boolean }) | undefined {
    const first = this.point(0);
    if (first && time < this.readyAt)
      return { azimuth: first[1], elevation: first[2], early: true, ended: false };
    if (this.ranOut && this.current < this.loaded - 1) {
      // Points added after the table ran out start a track of their own.
      this.current++;
      this.before = undefined;
      this.ranOut = false;
    }
    while ((this.point(this.current + 1)?.[0] ?? Infinity) <= time)
      this.before = this.point(this.current++);

    const [from, to, after] = [0, 1, 2].map((ahead) => this.point(this.current + ahead));
    if (!from) return undefined;
    if (to && time > from[0])
      return {
        ...interpolate({ before: this.before, from, to, after }, time, method),
        early: false,
        ended: false,
      };
    this.ranOut = !to && time >= from[0];
    return { azimuth: from[1], elevation: from[2], early: time < from[0], ended: this.ranOut };
  }

  private point(count: number): Pointing | undefined {
    return count >= 0 && count < this.loaded ? this.slots[count % TABLE.capacity] : undefined;
  }
}
