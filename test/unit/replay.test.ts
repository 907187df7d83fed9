import { readFileSync } from 'node:fs';
import { Worker } from '@temporalio/worker';
import { expect, test } from 'vitest';
import { isResumedType } from '../../src/activities/guards/upgrade.js';
import { workflowContract } from '../../src/domain/contract/workflows.js';
import { installLogging } from '../../src/worker/logging.js';
import { WORKFLOW_BUNDLE } from '../../src/worker/tuning.js';
import { recorded } from '../support/recorded.js';

const { version } = JSON.parse(
  readFileSync(new URL('../../package.json', import.meta.url), 'utf8'),
);
const EARLIER_FORMATS = ['0.1.0', '0.2.0'];

test('this release has recorded a history of every workflow type', () => {
  const types = new Set(
    recorded.filter(({ release }) => release === version).map(({ type }) => type),
  );
  const inner = [
    'Dish',
    'ArrayStow',
    'Keeper',
    'Upgrade',
    'WriteLater',
    'ObservationDish',
    'Dismissal',
    'Bookings',
    'DescribeSite',
    'Watchdog',
    'WindGuard',
  ];
  expect(
    [...Object.keys(workflowContract().workflows), ...inner].filter((type) => !types.has(type)),
  ).toEqual([]);
});

test('every recorded history either replays, or waits for the upgrade to resume it', async () => {
  installLogging('silent');
  const results = [];
  const sinks = { upgrade: { isNeeded: { fn() {}, callDuringReplay: true } } };
  for await (const { error } of Worker.runReplayHistories(
    { workflowBundle: WORKFLOW_BUNDLE, sinks },
    recorded,
  ))
    results.push(error?.message ?? 'replayed');
  for (const [index, { type, workflowId, release }] of recorded.entries())
    expect(results[index], workflowId).toMatch(
      EARLIER_FORMATS.includes(release) && (isResumedType(type) || type === 'ObservationGuard')
        ? /waits for the upgrade/
        : /^replayed$/,
    );
});

test('the published contract is up to date', () => {
  expect(
    JSON.parse(readFileSync(new URL('../../docs/contract.json', import.meta.url), 'utf8')),
  ).toEqual(JSON.parse(JSON.stringify(workflowContract())));
});
