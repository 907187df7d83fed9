// Preloaded into a worker. It gives dishes back without telling Temporal, and dies at the last.
import { ArbiterLink } from '../../dist/temporal/arbiter-link.js';

const released = new Set();

for (const name of ['release', 'commit']) {
  const send = ArbiterLink.prototype[name];
  ArbiterLink.prototype[name] = async function (release) {
    await send.call(this, release);
    if (released.add(release.id).size === Number(process.env.RELEASES))
      process.kill(process.pid, 'SIGKILL');
    await new Promise(() => undefined);
  };
}
