// The build inlines this one package, so that it runs on our Temporal SDK and not on the older one that it pins.
export { runWorker } from '@temporalio/lambda-worker';
