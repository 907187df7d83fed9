// Holding up a batch, and losing its worker meanwhile.
import { setTimeout as sleep } from 'node:timers/promises';

export const hang = ({ sim }, method) => sim.ds.inject({ kind: 'hang', method });
export const secondsOf = (report) => report.dishes.map(({ onSourceSeconds }) => onSourceSeconds);

/** The call that was held up is released during the outage. Returns the worker that goes on. */
export async function loseWorker(rig, lost, how, release) {
  lost.signal(how === 'killed' ? 'SIGKILL' : 'SIGSTOP');
  await sleep(8000);
  release();
  if (how === 'killed') return rig.spawnWorker();
  lost.signal('SIGCONT');
  return lost;
}
