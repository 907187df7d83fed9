import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { RECEIVER_MODELS } from '../../src/domain/models/receivers.js';
import { Monitor } from '../../src/monitor/index.js';
import { nodeSetOf, startSimulator } from '../../src/simulator/index.js';
import { STRUCTURE_MODEL } from '../../src/simulator/structure-model.js';

const published = (device) =>
  readFileSync(new URL(`../../nodesets/${device}.NodeSet2.xml`, import.meta.url), 'utf8');

async function problemsOn(nodeSets) {
  const simulator = await startSimulator({ nodeSets });
  const monitor = new Monitor(simulator.site);
  onTestFinished(() => monitor.close().then(simulator.stop));
  return (await monitor.diagnose('SKA001')).flatMap(({ problems, warnings }) => [
    ...problems,
    ...warnings,
  ]);
}

test.each(Object.values(RECEIVER_MODELS))(
  'the published NodeSet of $device is its model',
  async (model) => {
    expect(published(model.device)).toBe(await nodeSetOf(model));
  },
);

test('the drivers find all that they need in the published NodeSets', async () => {
  expect(await problemsOn({ SPF: published('SPF'), SPFRx: published('SPFRx') })).toEqual([]);
});

test('a controller that lacks an argument is named for it', async () => {
  const DS = (await nodeSetOf(STRUCTURE_MODEL)).replace('>Speed_El<', '>Velocity<');
  expect((await problemsOn({ DS })).join()).toMatch(/Slew2AbsAzEl.*(Speed_El|Velocity)/);
});

test('a file that is no NodeSet is refused', async () => {
  await expect(startSimulator({ nodeSets: { DS: '<html/>' } })).rejects.toThrow(/not NodeSet2 XML/);
});
