/**
 * Things that will happen to a device. Nothing runs on a timer: time is caught up when the device
 * is next read or called, so an idle array costs nothing.
 */
export class Agenda {
  private events: { topic: string; at: number; happen: () => void }[] = [];

  constructor(
    /** The moment, in TAI, up to which the device has been simulated. */
    public time: number,
  ) {}

  /** Replaces whatever was planned on the same topic. */
  after(seconds: number, topic: string, happen: () => void): void {
    this.cancel(topic);
    this.events.push({ topic, at: this.time + seconds, happen });
    this.events.sort((a, b) => a.at - b.at);
  }

  cancel(topic: string): void {
    this.events = this.events.filter((event) => event.topic !== topic);
  }

  /** `move` simulates up to a time, or less far; it is told the time that it starts from. */
  catchUp(now: number, move: (from: number, upTo: number) => number = (_from, upTo) => upTo): void {
    for (;;) {
      const [next] = this.events;
      if (next && next.at <= this.time) {
        this.events.shift();
        next.happen();
      } else if (this.time < now) {
        this.time = move(this.time, Math.min(now, next?.at ?? now));
      } else {
        return;
      }
    }
  }
}
