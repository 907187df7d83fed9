/** Does what a guide says: saves its files under the names that it gives, and runs its commands. */
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'vitest';
import { launch, scratch } from '../support/processes.js';
import { ROOT, run } from './tools.js';

/** A project that has installed dishflow and TypeScript. */
function project(name) {
  const folder = join(scratch, name);
  mkdirSync(join(folder, 'node_modules/.bin'), { recursive: true });
  const links = {
    dishflow: '.',
    '@types': 'node_modules/@types',
    '.bin/dishflow': 'dist/cli/main.js',
    '.bin/tsc': 'node_modules/typescript/bin/tsc',
  };
  for (const [link, target] of Object.entries(links))
    symlinkSync(join(ROOT, target), join(folder, 'node_modules', link));
  writeFileSync(join(folder, 'package.json'), '{}');
  return folder;
}

async function follow(guide, onTestFinished) {
  const cwd = project(guide);
  const page = readFileSync(join(ROOT, 'docs', `${guide}.md`), 'utf8');
  const commands = [];
  for (const [, prose, language, text] of page.matchAll(/([^]*?)```(\w+)\n([^]*?)```/g)) {
    if (language === 'sh') commands.push(text);
    else writeFileSync(join(cwd, /Save this.* as `(.+?)`/.exec(prose)[1]), text);
  }
  const store = { DISHFLOW_STORE: join(cwd, 'store') };
  const [, , ...first] = commands.shift().trim().split(' ');
  const dev = launch([...first, '--port', '0', '--json', '--data', join(cwd, 'data')], store);
  onTestFinished(() => dev.end());
  const { temporal, api } = await dev.ready();
  const env = {
    ...store,
    TEMPORAL_ADDRESS: temporal,
    DISHFLOW_API: api,
    npm_config_offline: 'true',
  };
  return run(['bash', '-ec', commands.join('')], { cwd, env });
}

test.concurrent("an operator's night", async ({ expect, onTestFinished }) => {
  const printed = await follow('night', onTestFinished);
  for (const line of [
    /safe to approach/,
    /night shift \(cli\): Paused/,
    /night shift \(cli\): .*SKA003/,
    /The observation ended ABORTED/,
    /ON SOURCE +SET-UP[^]*SKA003/,
  ])
    expect(printed).toMatch(line);
});

test.concurrent('writing a scheduler', async ({ expect, onTestFinished }) => {
  const printed = await follow('scheduler', onTestFinished);
  expect(printed).toMatch(
    /^((COMPLETED|DEGRADED).*\n(SKA00\d was on source for [\d.]+ s\n){3}\d+ flags\n(SKA.*\n)*){2}$/,
  );
});
