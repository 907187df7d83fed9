/**
 * Polls a task queue. Once a version of a worker deployment is current, as with Lambda, Temporal gives
 * tasks to no other worker. So this one polls as whichever version is current.
 */
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import type { WorkerDeploymentVersion } from '@temporalio/common';
import { Runtime, Worker, type WorkerOptions } from '@temporalio/worker';
import type { Service } from '../temporal/service.js';
import { Pacing } from './pacing.js';
import { tuning } from './tuning.js';
import { hasUpgraded, Superseded } from './upgrade.js';

const CHECK_MS = 2000;

async function currentVersion({
  client,
  taskQueue,
}: Service): Promise<WorkerDeploymentVersion | undefined> {
  const { versioningInfo } = await client.workflowService.describeTaskQueue({
    namespace: client.options.namespace,
    taskQueue: { name: taskQueue },
  });
  const { deploymentName, buildId } = versioningInfo?.currentDeploymentVersion ?? {};
  return deploymentName && buildId ? { deploymentName, buildId } : undefined;
}

export class Poller {
  private readonly stopping = new AbortController();
  private pacing = new Pacing();
  private version?: WorkerDeploymentVersion;
  private worker?: Worker;

  constructor(
    private readonly service: Service,
    private readonly options: WorkerOptions,
  ) {}

  get isWorking(): boolean {
    return !!this.worker && !this.stopping.signal.aborted && !this.pacing.isStalled;
  }

  async prepare(): Promise<void> {
    this.version = await currentVersion(this.service).catch(() => this.version);
    const { version } = this;
    if (version)
      Runtime.instance().logger.info('The worker joins the current deployment version', {
        ...version,
      });
    this.pacing = new Pacing();
    this.worker = await Worker.create({
      ...tuning(this.pacing),
      ...this.options,
      workerDeploymentOptions: version && {
        version,
        useWorkerVersioning: true,
        defaultVersioningBehavior: 'AUTO_UPGRADE',
      },
    });
  }

  /** Until it is stopped. */
  async run(): Promise<void> {
    const { signal } = this.stopping;
    try {
      for (;;) {
        await this.worker?.runUntil(this.untilVersionChanges());
        if (signal.aborted) return;
        await this.prepare();
      }
    } finally {
      this.stop();
    }
  }

  stop(): void {
    this.stopping.abort();
  }

  private async untilVersionChanges(): Promise<void> {
    const { signal } = this.stopping;
    const watch = async (): Promise<void> => {
      while (await sleep(CHECK_MS, true, { signal }).catch(() => false))
        if (await this.hasVersionChanged()) return;
    };
    // A question to a Temporal that is down must not hold up the stop.
    await Promise.race([watch(), once(signal, 'abort')]);
  }

  /** Throws if a later release has taken over. */
  private async hasVersionChanged(): Promise<boolean> {
    try {
      const [version] = await Promise.all([
        currentVersion(this.service),
        hasUpgraded(this.service),
      ]);
      return !isDeepStrictEqual(version, this.version);
    } catch (error) {
      if (error instanceof Superseded) throw error;
      return false;
    }
  }
}
