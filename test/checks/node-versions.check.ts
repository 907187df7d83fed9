import { join } from 'node:path';
import { expect, test } from 'vitest';
import { TOOLS } from '../support/production.js';
import { run } from './tools.js';

test.each([22, 24])('the walkthrough, on Node %i', async (major) => {
  const node = join(TOOLS, `node${major}/node_modules/node/bin/node`);
  expect(await run([node, '--version'])).toMatch(`v${major}.`);
  expect(await run([node, 'dist/cli/main.js', 'demo'])).toContain('Tracked 27 points');
});
