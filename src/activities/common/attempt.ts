/** One attempt at an activity: its lease, its deadline, and which of its failures are retried. */
import { Context } from '@temporalio/activity';
import { ActivityCancelledError } from '@temporalio/client';
import { ApplicationFailure, CancelledFailure } from '@temporalio/common';
import type { Slice } from '../../devices/procedure/runner.js';
import type { Traces } from '../../devices/sub-command.js';
import type { Cursor } from '../../devices/procedure/step.js';
import { HEARTBEAT_TIMEOUT_MS } from '../../domain/contract/names.js';
import {
  DeadlinePassed,
  DeviceUnreachable,
  DishflowError,
  messageOf,
  StoreUnreachable,
  TurnLost,
} from '../../domain/common/errors.js';
import { isRunning, type Service } from '../../temporal/service.js';
import { LOCAL_LEASE_MS } from './task-lease.js';

export const LONGEST_SLICE_MS = 20_000;
const HEARTBEAT_EVERY_MS = 1000;
/** An outage of ours can use up a deadline, and one stale connection must not then condemn a device. */
const FEWEST_ATTEMPTS = 3;

/** Attempts that are polling a device now. The more there are, the less often each looks. */
let polling = 0;
const BACK_OFF_MS = { first: 250, most: 20_000 };
const HOLD_OFF_MS = 250;
const POLL_MS = { first: 4, least: 20, perAttempt: 3 };

export class Attempt {
  readonly startedAt = Date.now();
  private readonly context = Context.current();
  private leaseFrom = this.context.info.currentAttemptScheduledTimestampMs;
  private renewing?: Promise<void>;
  private pauses = 0;
  /** If it fails, its retries grow further apart than usual. */
  backsOff = false;
  kept: Traces = { ...(this.context.info.heartbeatDetails as Traces) };

  constructor(
    private readonly service: Service,
    /** Unix milliseconds; null keeps trying for ever. */
    private readonly deadline: number | null,
  ) {}

  get isRetry(): boolean {
    return this.context.info.attempt > 1;
  }

  get isLocal(): boolean {
    return this.context.info.isLocal;
  }

  /** By its workflow, and not by a worker that is shutting down. */
  get isCancelled(): boolean {
    return this.context.cancellationDetails?.cancelRequested ?? false;
  }

  get isLate(): boolean {
    return Date.now() > (this.deadline ?? Infinity);
  }

  /** A retry knows neither what was sent nor whether the device has restarted, so it starts over. */
  cursorFrom(cursor: Cursor = { step: 0 }): Cursor {
    return this.isRetry ? { step: 0, repeated: true } : cursor;
  }

  /** Heartbeat details are all that one attempt can leave for the next. */
  leave(traces: Traces): void {
    this.kept = { ...this.kept, ...traces };
    this.context.heartbeat(this.kept);
  }

  /** Resolves only while Temporal cannot have given this step to another worker. */
  private async permit(): Promise<void> {
    await this.checkLease();
    this.context.cancellationSignal.throwIfAborted();
    if (this.isLate) throw new DeadlinePassed('its deadline passed, so nothing more was sent');
  }

  /** Waits before the next look at a device. False once `sliceMs` is used up. */
  async pause(sliceMs: number): Promise<boolean> {
    if (this.isLate) throw new DeadlinePassed('its deadline passed while it waited for the device');
    if (Date.now() - this.startedAt >= sliceMs) return false;
    const steady = Math.max(POLL_MS.least, POLL_MS.perAttempt * ++polling);
    try {
      await this.context.sleep(Math.min(steady, POLL_MS.first * 2 ** this.pauses++));
    } finally {
      polling--;
    }
    return true;
  }

  /** The same, before a call is tried again. A local attempt would hold up its workflow, so ends. */
  private async holdOff(sliceMs: number): Promise<boolean> {
    if (this.isLocal) return false;
    await this.context.sleep(HOLD_OFF_MS);
    return this.pause(sliceMs);
  }

  /** A slice that may send. It waits for the device for `sliceMs`, and for a horn for longer. */
  slice(sliceMs: number): Required<Slice> {
    return {
      permit: () => this.permit(),
      pause: () => this.pause(sliceMs),
      holdOff: () => this.holdOff(Math.max(sliceMs, LONGEST_SLICE_MS)),
    };
  }

  async run<Result>(work: (attempt: Attempt) => Promise<Result>): Promise<Result> {
    const heartbeats = setInterval(() => this.context.heartbeat(this.kept), HEARTBEAT_EVERY_MS);
    try {
      await this.checkLease();
      return await work(this);
    } catch (error) {
      throw this.classify(error);
    } finally {
      clearInterval(heartbeats);
    }
  }

  private async checkLease(): Promise<void> {
    const { isLocal, workflowExecution } = this.context.info;
    if (!isLocal) {
      while (Date.now() - this.leaseFrom > HEARTBEAT_TIMEOUT_MS / 2)
        await (this.renewing ??= this.renewLease().finally(() => (this.renewing = undefined)));
    } else if (Date.now() - this.startedAt > LOCAL_LEASE_MS) {
      // A local lease cannot be renewed. Only Stow sends on one, and is wanted until it has ended.
      if (!(await isRunning(this.service, workflowExecution?.workflowId ?? '')))
        throw new TurnLost('its workflow has ended');
    }
  }

  private async renewLease(): Promise<void> {
    const askedAt = Date.now();
    await this.service.client.activity
      .heartbeat(this.context.info.taskToken, this.kept)
      .catch((error: unknown) => {
        throw error instanceof ActivityCancelledError ? new CancelledFailure('cancelled') : error;
      });
    this.leaseFrom = askedAt;
  }

  /** The network is retried until the deadline. A refusal is not retried at all. */
  private classify(error: unknown): unknown {
    if (error instanceof CancelledFailure) return error;
    const message = messageOf(error);
    const passing = error instanceof DeviceUnreachable || error instanceof StoreUnreachable;
    const details = error instanceof DishflowError && error.details ? [error.details] : [];
    const refusal = error instanceof DishflowError && !passing;
    if (refusal || error instanceof TypeError || error instanceof RangeError) {
      return ApplicationFailure.nonRetryable(message, error.name, ...details);
    }
    if (this.isLate && this.context.info.attempt >= FEWEST_ATTEMPTS)
      return ApplicationFailure.nonRetryable(
        `its deadline passed while ${message}`,
        'DeadlinePassed',
        ...details,
      );
    if (!this.isRetry && !this.isLocal) this.context.log.warn(`Retrying: ${message}`);
    const longestMs = Math.min(
      BACK_OFF_MS.most,
      BACK_OFF_MS.first * 2 ** this.context.info.attempt,
    );
    return ApplicationFailure.create({
      message,
      type: error instanceof Error ? error.name : 'Error',
      nextRetryDelay: this.backsOff ? Math.ceil((longestMs * (1 + Math.random())) / 2) : undefined,
    });
  }
}

export function attempt<Result>(
  service: Service,
  deadline: number | null,
  work: (attempt: Attempt) => Promise<Result>,
): Promise<Result> {
  return new Attempt(service, deadline).run(work);
}
