import { CancellationScope, getExternalWorkflowHandle, sleep } from '@temporalio/workflow';
import type { Messenger } from '../../domain/dish/line.js';
import type { Interruption } from '../../domain/contract/names.js';

/** Waking a queue of commands is a burst of work, and a Stow must not have to compete with it. */
const DISMISS_AFTER_MS = 250;

/** An arbiter's signals to the workflows in its line. */
export class Outbox implements Messenger {
  private unsent = 0;
  private lull?: Promise<void>;

  constructor(private readonly dish: string) {}

  get isEmpty(): boolean {
    return this.unsent === 0;
  }

  callToClaim(id: string): void {
    this.post(() => getExternalWorkflowHandle(id).signal('turn'));
  }

  interrupt(id: string, interruption: Interruption): void {
    this.post(() => getExternalWorkflowHandle(id).signal('interrupt', interruption));
  }

  dismiss(id: string, interruption: Interruption): void {
    this.post(async () => {
      this.lull ??= sleep(DISMISS_AFTER_MS, { summary: 'Let the Stow or Abort go first' });
      await this.lull;
      this.lull = undefined;
      this.interrupt(id, interruption);
    });
  }

  summon(observation: string): void {
    this.post(() => getExternalWorkflowHandle(observation).signal('look', [this.dish]));
  }

  private post(send: () => Promise<void>): void {
    this.unsent++;
    // It fails only for a workflow that has ended, which the check on blockers will find.
    void CancellationScope.nonCancellable(send)
      .catch(() => undefined)
      .then(() => this.unsent--);
  }
}
