import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { cli, scratch, scratchFile } from '../support/processes.js';
import { POLAR } from '../support/tracks.js';
import { run, startDev } from './tools.js';

let dev;
beforeAll(async () => (dev = await startDev('--dishes', '2')));
afterAll(() => dev.process.end());

test('the walkthrough, on the temporalio package', async () => {
  const output = await run(['python', 'examples/python/walkthrough.py'], {
    env: { TEMPORAL_ADDRESS: dev.temporal },
  });
  expect(output).toMatch(
    /SetOperateMode completed[^]*OPERATE TRACK[^]*ResumeTrack[^]*OPERATE TRACK[^]*OPERATE READY .*110, 80\]/,
  );
});

test('an observation, over HTTP', async () => {
  expect(
    await run(['python', 'examples/python/observe.py'], { env: { DISHFLOW_API: dev.api } }),
  ).toMatch(/SKA002 COMPLETED 5 s on source/);
});

test('flags and pointing load as they are in pandas and astropy', async () => {
  const env = { TEMPORAL_ADDRESS: dev.temporal };
  const scans = [{ target: POLAR, duration: 3 }];
  const plan = scratchFile(
    'plan.json',
    JSON.stringify({ name: 'p', dishes: 'all', band: 2, lookEvery: 20, scans }),
  );
  const { id } = (await cli(['observe', plan, '--json'], env)).json;
  const read = async (verb) => {
    const file = scratchFile(`${verb}.csv`, (await cli([verb, id], env)).stdout);
    return JSON.parse(await run(['python', 'test/checks/read_csv.py', file]));
  };
  const kinds = (wanted) => ({ pandas: wanted, astropy: wanted });
  expect(await read('flags')).toMatchObject(
    kinds({ dish: 'text', scan: 'number', from: 'time', until_tai_s: 'number' }),
  );
  expect(await read('pointing')).toMatchObject(
    kinds({ time_utc: 'time', achieved_azimuth_deg: 'number', on_source: 'number' }),
  );
});

test('a second OPC UA stack can command the simulator, and load the published NodeSets', async () => {
  const { endpoint } = JSON.parse(readFileSync(dev.site, 'utf8')).dishes.SKA001.ds;
  expect(await run(['python', 'test/checks/second_stack.py', endpoint])).toBe(
    'NoCmdAuth\nCommandActivated\nStowed\nSPF SetOperateMode\nSPFRx SetKValue\nB5DC SetFrequency\n',
  );
});

test('schemathesis finds the API true to its OpenAPI document', async () => {
  const output = await run(
    [
      ...[
        'schemathesis',
        'run',
        `${dev.api}/openapi.json`,
        '--seed',
        '1',
        '--max-examples',
        '3',
        '--phases',
        'examples,coverage,fuzzing',
      ],
      // Streams never end. And rules that span fields, or need the sky, are beyond a schema.
      ...[
        '--exclude-path-regex',
        '(events|feed)$',
        '--checks',
        'all',
        '--exclude-checks',
        'positive_data_acceptance',
        '--suppress-health-check',
        'all',
      ],
    ],
    { cwd: scratch },
  );
  expect(output).toMatch(/(\d+) generated, \1 passed/);
}, 1_200_000);
