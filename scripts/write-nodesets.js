// Writes the published models of SPF and SPFRx. A test fails when they are out of date.
import { writeFile } from 'node:fs/promises';
import { nodeSetOf } from 'dishflow/simulator';
import { SPF_MODEL, SPFRX_MODEL } from '../dist/domain/models/receivers.js';

for (const model of [SPF_MODEL, SPFRX_MODEL]) {
  const file = new URL(`../nodesets/${model.device}.NodeSet2.xml`, import.meta.url);
  await writeFile(file, await nodeSetOf(model));
}
process.exit(0);
