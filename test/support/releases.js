// Builds an earlier release from this repository's history.
import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { promisify } from 'node:util';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const RELEASES = { '0.1.0': 'd71d253', '0.2.0': 'fec7757' };

/** Its command line and its library, in a new folder below `parent`. */
export async function buildRelease(version, parent) {
  const cwd = join(parent, version);
  const run = (program, args, folder = cwd) => promisify(execFile)(program, args, { cwd: folder });
  if (!existsSync(join(cwd, 'dist'))) {
    mkdirSync(cwd, { recursive: true });
    await run('git', ['archive', '--output', `${cwd}.tar`, RELEASES[version]], ROOT);
    await run('tar', ['xf', `${cwd}.tar`]);
    const [theirs, ours] = [cwd, ROOT].map(
      (root) => JSON.parse(readFileSync(join(root, 'package-lock.json'), 'utf8')).packages,
    );
    const isSame = ([path, { version }]) => !path || ours[path]?.version === version;
    if (Object.entries(theirs).every(isSame))
      symlinkSync(join(ROOT, 'node_modules'), join(cwd, 'node_modules'));
    else await run('npm', ['ci', '--ignore-scripts']);
    await run('npm', ['run', 'build']);
  }
  const load = (path) => import(pathToFileURL(join(cwd, 'dist', path)).href);
  return {
    version,
    program: join(cwd, 'dist/cli/main.js'),
    load,
    ...(await load('client/index.js')),
  };
}

/** A simulator's site, in the keys that release 0.1.0 knows. */
export const firstSite = ({ dishes, wind }) =>
  JSON.stringify({ dishes, wind }, (key, value) => (key === 'b5dc' ? undefined : value));
