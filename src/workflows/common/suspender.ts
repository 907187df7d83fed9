import { CancellationScope, condition, isCancellation } from '@temporalio/workflow';

/** Runs `work`, and cancels it as soon as `isSuspended` holds. True if the work got to its end. */
export async function unless(
  isSuspended: () => boolean,
  work: () => Promise<unknown>,
): Promise<boolean> {
  if (isSuspended()) return false;
  const scope = new CancellationScope();
  const cancel = (): void => scope.cancel();
  try {
    await scope.run(() => {
      condition(isSuspended).then(cancel, () => undefined);
      return work();
    });
    return true;
  } catch (error) {
    if (!isCancellation(error) || CancellationScope.current().consideredCancelled) throw error;
    return false;
  } finally {
    cancel();
  }
}

/** As `Promise.all`, but a failure of one leaves nothing of the other still running. */
export async function both(first: Promise<unknown>, second: Promise<unknown>): Promise<void> {
  await Promise.allSettled([first, second]);
  await Promise.all([first, second]);
}
