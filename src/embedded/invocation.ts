/** One invocation of a Lambda handler, in a process of its own: `node invocation.js MODULE SECONDS`. */
import { randomUUID } from 'node:crypto';
import { pathToFileURL } from 'node:url';

const [module = '', seconds = ''] = process.argv.slice(2);
// The pipe closes however the parent ends.
process.stdin.on('close', () => process.exit(1)).resume();

const { handler } = (await import(pathToFileURL(module).href)) as {
  handler: (event: unknown, context: object) => Promise<void>;
};
// As on Lambda, loading does not count against the time-out, and the time-out is final.
const deadline = Date.now() + Number(seconds) * 1000;
setTimeout(() => process.exit(1), deadline - Date.now());
await handler(
  {},
  {
    awsRequestId: randomUUID(),
    invokedFunctionArn: 'dishflow',
    getRemainingTimeInMillis: () => deadline - Date.now(),
  },
);
process.exit(0);
