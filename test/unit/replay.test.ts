import { readFileSync } from 'node:fs';
import { Worker } from '@temporalio/worker';
import { expect, test } from 'vitest';
import { isResumedType } from '../../src/activities/guards/upgrade.js';
import { workflowContract } from '../../src/domain/contract/workflows.js';
import { installLogging } from '../../src/worker/logging.js';
import { WORKFLOW_BUNDLE } from '../../src/worker/tuning.js';
import { recorded } from '../support/recorded.js';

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

test('every history of an earlier release either replays, or waits for the upgrade to resume it', async () => {
  installLogging('silent');
  const results = [];
  const sinks = { upgrade: { isNeeded: { fn() {}, callDuringReplay: true } } };
  for await (const { error } of Worker.runReplayHistories(
    { workflowBundle: WORKFLOW_BUNDLE, sinks },
    recorded,
  ))
    results.push(error?.message ?? 'replayed');
  for (const [index, { type, workflowId }] of recorded.entries())
    expect(results[index], workflowId).toMatch(
      isResumedType(type) || type === 'ObservationGuard' ? /waits for the upgrade/ : /^replayed$/,
    );
});

test('the published contract is up to date', () => {
  expect(
    JSON.parse(readFileSync(new URL('../../docs/contract.json', import.meta.url), 'utf8')),
  ).toEqual(JSON.parse(JSON.stringify(workflowContract())));
});
