// Preloaded into a worker, whose main thread then hangs on SIGUSR2.
import { writeSync } from 'node:fs';

process.on('SIGUSR2', () => {
  writeSync(1, 'hung\n');
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
});
