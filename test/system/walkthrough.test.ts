import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'vitest';
import { nodeSetOf } from '../../src/simulator/index.js';
import { STRUCTURE_MODEL } from '../../src/simulator/structure-model.js';
import { launch, scratch, scratchFile } from '../support/processes.js';
import { noPublicData, publicFile } from '../support/shared-data.js';

const mapValues = (object, change) =>
  Object.fromEntries(
    Object.entries(object).map(([key, value], index) => [key, change(value, index)]),
  );

/** Every enumeration counts backwards, and every method takes its arguments backwards. */
const contraryController = () =>
  nodeSetOf({
    ...STRUCTURE_MODEL,
    namespace: 'CETC54',
    enums: mapValues(STRUCTURE_MODEL.enums, (members) =>
      mapValues(members, (_value, index) => Object.keys(members).length - 1 - index),
    ),
    methods: mapValues(STRUCTURE_MODEL.methods, (method) => ({
      ...method,
      inputs: Object.fromEntries(Object.entries(method.inputs).reverse()),
    })),
  });

async function walk({ expect, task }, ...flags) {
  const journal = join(scratch, `${task.id}.jsonl`);
  const demo = launch(['demo', '--json', '--journal', journal, ...flags]);
  expect(await demo.closed, demo.stderr).toBe(0);
  const events = demo.lines.map((line) => JSON.parse(line));
  const { commands, pointingError } = events.at(-1);
  expect(commands.map(({ command }) => command)).toEqual([
    'SetStandbyFPMode',
    'ConfigureBand2',
    'SetOperateMode',
    'TrackLoadTable',
    'Track',
    'TrackLoadTable',
    'Track',
  ]);
  expect(pointingError.samples).toBeGreaterThan(10);
  expect(pointingError.maxArcsec).toBeLessThan(0.1);

  const states = events
    .filter(({ attribute }) => attribute === 'pointingState')
    .map(({ value }) => value);
  expect(states.filter((state) => state !== 'SLEW')).toEqual([
    'READY',
    'TRACK',
    'READY',
    'TRACK',
    'READY',
  ]);
  const loads = readFileSync(journal, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))
    .filter(({ method }) => method === 'TrackLoadTable');
  expect(loads.map(({ args }) => [args.LoadMode, args.SequenceLength])).toEqual([
    ['New', 6],
    ['Append', 21],
  ]);
}

describe.concurrent('the pointing walkthrough', { timeout: 180_000 }, () => {
  test('on a controller with its enumerations renumbered and its arguments reordered', async (context) =>
    walk(context, '--nodeset', scratchFile('contrary.xml', await contraryController())));

  test.skipIf(noPublicData)("on the observatory's NodeSet", (context) =>
    walk(context, '--nodeset', publicFile('ds_icd_0.0.11.xml')),
  );
});
