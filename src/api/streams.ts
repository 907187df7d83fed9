/** Server-sent events. However many watch the same thing, it is read once. */
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../domain/common/errors.js';
import { Refusal } from './problem.js';

export type Send = (event: string, data: unknown) => void;

/** Sends until `signal` is aborted, or there is no more. */
export type Source = (send: Send, signal: AbortSignal) => Promise<void>;

interface Channel {
  viewers: Set<ReadableStreamDefaultController<Uint8Array>>;
  stop: AbortController;
  /** What a viewer who joins later is sent first. */
  snapshot?: Uint8Array;
}

export const MOST_STREAMS = 100;
/** A viewer this far behind is cut off, and can connect again. */
const MOST_UNSENT_BYTES = 2_000_000;

export class Streams {
  private readonly channels = new Map<string, Channel>();

  open(key: string, source: Source): Response {
    const open = [...this.channels.values()].reduce(
      (count, { viewers }) => count + viewers.size,
      0,
    );
    if (open >= MOST_STREAMS)
      throw new Refusal(429, `${MOST_STREAMS} event streams are open already; close one`, {
        'Retry-After': '10',
      });
    const known = this.channels.get(key);
    const channel: Channel = known ?? { viewers: new Set(), stop: new AbortController() };
    this.channels.set(key, channel);

    let viewer: ReadableStreamDefaultController<Uint8Array>;
    const body = new ReadableStream<Uint8Array>(
      {
        start: (controller) => {
          channel.viewers.add((viewer = controller));
          controller.enqueue(channel.snapshot ?? Buffer.from(': open\n\n'));
        },
        cancel: () => this.leave(key, channel, viewer),
      },
      new ByteLengthQueuingStrategy({ highWaterMark: MOST_UNSENT_BYTES }),
    );
    if (!known) void this.run(key, channel, source);
    return new Response(body, {
      headers: { 'Content-Type': 'text/event-stream', 'X-Accel-Buffering': 'no' },
    });
  }

  close(): void {
    for (const [key, channel] of this.channels) this.end(key, channel);
  }

  private async run(key: string, channel: Channel, source: Source): Promise<void> {
    const send: Send = (event, data) => {
      const bytes = Buffer.from(`event: ${event}\ndata: ${JSON.stringify(data)}\n\n`);
      if (event === 'snapshot') channel.snapshot = bytes;
      for (const viewer of channel.viewers) {
        if ((viewer.desiredSize ?? 0) > 0) viewer.enqueue(bytes);
        else this.end(key, channel, [viewer]);
      }
    };
    await source(send, channel.stop.signal).catch((error: unknown) =>
      send('notice', { message: messageOf(error) }),
    );
    this.end(key, channel);
  }

  private end(key: string, channel: Channel, viewers = [...channel.viewers]): void {
    for (const viewer of viewers) {
      viewer.close();
      this.leave(key, channel, viewer);
    }
  }

  private leave(
    key: string,
    channel: Channel,
    viewer: ReadableStreamDefaultController<Uint8Array>,
  ): void {
    if (!channel.viewers.delete(viewer) || channel.viewers.size > 0) return;
    channel.stop.abort();
    this.channels.delete(key);
  }
}

/** A snapshot each second, until one shows that the work has ended. */
export const polling =
  (read: () => Promise<{ endedAt?: string }>): Source =>
  async (send, signal) => {
    do {
      const snapshot = await read().catch((error: unknown) =>
        send('notice', { message: messageOf(error) }),
      );
      if (snapshot) send('snapshot', snapshot);
      if (snapshot?.endedAt) return;
    } while (await sleep(1000, true, { signal }).catch(() => false));
  };
