/** What workflows ask of their worker without leaving a trace in their histories. */
import type { InjectedSinks } from '@temporalio/worker';
import type { Dependencies } from '../activities/common/dependencies.js';
import type { UpgradeSinks } from '../domain/checkpoint/checkpoint.js';
import type { LogSinks } from '../domain/log/rows.js';
import { upgradeOnDemand } from './upgrade.js';

export const sinksFor = ({
  service,
  log,
}: Dependencies): InjectedSinks<UpgradeSinks & LogSinks> => ({
  ...upgradeOnDemand(service),
  log: {
    write: { fn: (_workflow, rows) => log.write(...rows) },
    post: { fn: (_workflow, rows) => log.post(...rows) },
  },
});

/** For a worker that is stopping. False if something is still only in its memory. */
export async function flushAll({ log, backlog }: Dependencies): Promise<boolean> {
  await log.flush();
  return backlog.flush();
}
