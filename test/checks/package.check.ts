import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratch } from '../support/processes.js';
import { ROOT, run } from './tools.js';

const PROGRAM = `
import { createRequire } from 'node:module';
import { COMMAND_NAMES, type CommandRecord, type Dishflow } from 'dishflow';

export const slew = (dishflow: Dishflow): Promise<CommandRecord> => dishflow.dish('SKA001').run('Slew', { azimuth: 0, elevation: 45 });
// @ts-expect-error A Slew needs an elevation.
export const wrong = (dishflow: Dishflow) => dishflow.dish('SKA001').run('Slew', { azimuth: 0 });

const heavy = Object.keys(createRequire(import.meta.url).cache).filter((path) => /node-opcua|@temporalio.(worker|core-bridge)/.test(path));
console.log(JSON.stringify({ commands: COMMAND_NAMES.length > 0, heavy }));
`;

const SOURCES = {
  'npm pack': async () =>
    join(
      scratch,
      (await run(['npm', 'pack', '--silent', '--pack-destination', scratch]))
        .trim()
        .split('\n')
        .at(-1),
    ),
  git: () => `git+file://${ROOT}`,
};

test.each(Object.keys(SOURCES))(
  'installed from %s in an empty folder, it runs the demo and has a typed client',
  async (source) => {
    const cwd = join(scratch, source.replace(' ', '-'));
    mkdirSync(cwd);
    writeFileSync(join(cwd, 'package.json'), '{"type": "module"}');
    writeFileSync(join(cwd, 'use.ts'), PROGRAM);
    await run(
      [
        'npm',
        'install',
        '--no-audit',
        '--no-fund',
        await SOURCES[source](),
        'typescript@5',
        '@types/node@20',
      ],
      { cwd },
    );
    await run(
      [
        'npx',
        'tsc',
        '--strict',
        '--skipLibCheck',
        '--module',
        'nodenext',
        '--target',
        'es2022',
        'use.ts',
      ],
      { cwd },
    );
    expect(JSON.parse(await run(['node', 'use.js'], { cwd }))).toEqual({
      commands: true,
      heavy: [],
    });
    expect(await run(['npx', 'dishflow', 'demo'], { cwd })).toContain('Tracked 27 points');
  },
);
