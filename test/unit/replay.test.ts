import { readdirSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import proto from '@temporalio/proto';
import { Worker } from '@temporalio/worker';
import { expect, test } from 'vitest';
import { workflowContract } from '../../src/domain/contract/workflows.js';
import { installLogging } from '../../src/worker/logging.js';
import { WORKFLOW_BUNDLE } from '../../src/worker/tuning.js';

const { HistoryEvent } = proto.temporal.api.history.v1;
const folder = new URL('../histories/', import.meta.url);
const recorded = readdirSync(folder)
  .flatMap((file) => JSON.parse(gunzipSync(readFileSync(new URL(file, folder)))))
  .map(({ events, ...about }) => ({
    ...about,
    history: { events: events.map((event) => HistoryEvent.decode(Buffer.from(event, 'base64'))) },
  }));

test('every workflow type has a recorded history', () => {
  const types = new Set(recorded.map(({ type }) => type));
  const inner = [
    'Dish',
    'ArrayStow',
    'ObservationDish',
    'ObservationGuard',
    'Bookings',
    'DescribeSite',
    'Watchdog',
    'WindGuard',
  ];
  expect(
    [...Object.keys(workflowContract().workflows), ...inner].filter((type) => !types.has(type)),
  ).toEqual([]);
});

test('every history that a release could have left still replays', async () => {
  installLogging('silent');
  const failures = [];
  for await (const { workflowId, error } of Worker.runReplayHistories(
    { workflowBundle: WORKFLOW_BUNDLE },
    recorded,
  ))
    if (error) failures.push(`${workflowId}: ${error.message}`);
  expect(failures).toEqual([]);
});

test('the published contract is up to date', () => {
  expect(
    JSON.parse(readFileSync(new URL('../../docs/contract.json', import.meta.url), 'utf8')),
  ).toEqual(JSON.parse(JSON.stringify(workflowContract())));
});
