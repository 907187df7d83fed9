// Runs the floors, tuned exactly as dishflow's own worker is.
import { fileURLToPath } from 'node:url';
import { bundleWorkflowCode, NativeConnection, Worker } from '@temporalio/worker';
import { installLogging } from '../../dist/worker/logging.js';
import { tuning } from '../../dist/worker/tuning.js';

const logger = installLogging('error');
const workflowsPath = fileURLToPath(new URL('floor-workflows.js', import.meta.url));
const worker = await Worker.create({
  ...tuning(),
  connection: await NativeConnection.connect({ address: process.env.TEMPORAL_ADDRESS }),
  taskQueue: 'floor',
  workflowBundle: await bundleWorkflowCode({ workflowsPath, logger }),
  activities: { nothing: async () => {} },
});
console.log('ready');
await worker.run();
