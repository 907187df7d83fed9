import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Dishflow } from '../../src/client/index.js';
import { startSystem } from '../../src/embedded/system.js';
import { cli, launch, scratch } from '../support/processes.js';
import { until } from '../support/rig.js';
import { POLAR } from '../support/tracks.js';
import { run } from './tools.js';

const data = join(scratch, 'data');
const journal = [];
let system, dishflow;
let lambda = { invoked: 0, running: 0 };

async function quiet(seconds = 10) {
  for (let invoked; invoked !== lambda.invoked; await sleep(seconds * 1000)) {
    await until(() => lambda.running === 0);
    invoked = lambda.invoked;
  }
}

beforeAll(async () => {
  // The function is the unpacked zip, away from the checkout and its node_modules.
  console.log(await run(['node', 'scripts/build-lambda.js', '--out', join(scratch, 'lambda.zip')]));
  await run(['python', '-m', 'zipfile', '--extract', 'lambda.zip', 'function'], { cwd: scratch });
  const serverless = {
    seconds: 20,
    handler: join(scratch, 'function/dist/worker/lambda.js'),
    onChange: (count) => (lambda = count),
  };
  system = await startSystem({
    data,
    serverless,
    disposable: true,
    simulator: { dishes: 3, fast: true, onCall: (call) => journal.push(call) },
  });
  dishflow = await Dishflow.connect({ local: system.temporal });
}, 600_000);

afterAll(() => system?.stop());

test('an observation has no gap, though for part of it no worker exists', async () => {
  const plan = {
    name: 'unattended',
    dishes: 'all',
    band: 2,
    lookEvery: 60,
    scans: [{ target: POLAR, duration: 120 }],
  };
  await quiet(1);
  const observation = await dishflow.observe(plan);
  let secondsUnattended = 0;
  const counting = setInterval(
    () =>
      (secondsUnattended +=
        lambda.running === 0 && journal.some(({ method }) => method === 'TrackStart') ? 0.1 : 0),
    100,
  );
  const report = await observation.ended().finally(() => clearInterval(counting));
  console.log(
    `${lambda.invoked} invocations, and ${secondsUnattended.toFixed(0)} s with no worker`,
  );
  expect(report).toMatchObject({
    status: 'COMPLETED',
    dishes: Array(3).fill({ onSourceSeconds: 120, reason: null }),
  });
  expect(secondsUnattended).toBeGreaterThan(0);
});

test('an idle array causes no invocation, and a Stow wakes a worker', async () => {
  await quiet();
  const { invoked } = lambda;
  await sleep(70_000);
  expect(lambda).toEqual({ invoked, running: 0 });

  const { submittedAt, startedAt } = await dishflow.dish('SKA001').run('SetStowMode');
  const since = (time) => (Date.parse(time) - Date.parse(submittedAt)) / 1000;
  console.log(
    `From no worker: first step in ${since(startedAt)} s, and Stow at the controller in ${since(journal.findLast(({ method }) => method === 'Stow').time)} s`,
  );
  expect(lambda.invoked).toBeGreaterThan(invoked);
});

test('a worker that runs beside the function takes the tasks', async () => {
  await quiet(1);
  const worker = launch(['worker', '--json', '--site', system.site], {
    TEMPORAL_ADDRESS: system.temporal,
  });
  await worker.ready();
  await dishflow.dish('SKA002').run('SetStandbyFPMode');
  await quiet(1);
  const { id } = await dishflow.dish('SKA002').run('SetStowMode');
  const { events } = await dishflow.temporal.workflow.getHandle(id).fetchHistory();
  const takers = events.flatMap(
    (event) => event.workflowTaskCompletedEventAttributes?.identity ?? [],
  );
  expect(new Set(takers)).toEqual(new Set([expect.stringMatching(/^\d+@.*format/)]));
  expect(await worker.end()).toBe(0);
});

test('the same data folder then works with an ordinary worker', async () => {
  await dishflow.close();
  await system.stop();
  system = await startSystem({ data, disposable: true, simulator: { dishes: 3, fast: true } });
  expect(
    (await cli(['run', 'SKA001', 'SetStandbyFPMode'], { TEMPORAL_ADDRESS: system.temporal })).code,
  ).toBe(0);
});

test('the walkthrough passes', async () => {
  const { code, stdout, stderr } = await cli(['demo', '--serverless']);
  expect([code, stdout], stderr).toEqual([0, expect.stringContaining('Tracked 27 points')]);
});
