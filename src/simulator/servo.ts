import { clamp } from '../domain/common/numbers.js';

export interface Drive {
  rate: number;
  acceleration: number;
  settling: number;
}

/** One axis: it follows a demand within the limits of its drive. */
export class Servo {
  velocity = 0;

  constructor(public position: number) {}

  /** Over `seconds`, the demand goes from `from` to `to`. */
  follow(from: number, to: number, seconds: number, drive: Drive): void {
    const error = from - this.position;
    const lag = drive.settling + seconds;
    // The fastest approach that the axis can still brake from; exponential at the very end.
    const closing =
      (2 * error) / (lag + Math.sqrt(lag ** 2 + (2 * Math.abs(error)) / drive.acceleration));
    const wanted = (to - from) / seconds + closing;
    this.accelerate(clamp(wanted, -drive.rate, drive.rate), seconds, drive);
  }

  brake(seconds: number, drive: Drive): void {
    this.accelerate(0, seconds, drive);
  }

  private accelerate(wanted: number, seconds: number, { acceleration }: Drive): void {
    const most = acceleration * seconds;
    this.velocity = clamp(wanted, this.velocity - most, this.velocity + most);
    this.position += this.velocity * seconds;
  }
}

/** Three tones with no common period. Their sum has an RMS of 1, and is the same on every run. */
export function noiseAt(time: number, phase: number): number {
  const tones = [0.71, 1.93, 3.17].map((hertz, index) =>
    Math.sin(2 * Math.PI * hertz * time + phase * (index + 1)),
  );
  return tones.reduce((sum, tone) => sum + tone) * Math.sqrt(2 / tones.length);
}
