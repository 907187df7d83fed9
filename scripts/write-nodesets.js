// Writes the published models of the receivers. A test fails when they are out of date.
import { writeFile } from 'node:fs/promises';
import { nodeSetOf } from 'dishflow/simulator';
import { RECEIVER_MODELS } from '../dist/domain/models/receivers.js';

for (const model of Object.values(RECEIVER_MODELS)) {
  const file = new URL(`../nodesets/${model.device}.NodeSet2.xml`, import.meta.url);
  await writeFile(file, await nodeSetOf(model));
}
process.exit(0);
