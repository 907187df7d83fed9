/** The Python that the Tango adapters run on. Its packages are fetched at first use. */
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, readFile, rename, rm } from 'node:fs/promises';
import { homedir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { DishflowError, InputError, messageOf } from '../domain/common/errors.js';

const run = promisify(execFile);

const PACKAGE = fileURLToPath(new URL('../../python', import.meta.url));
const REQUIREMENTS = join(PACKAGE, 'requirements.txt');
const OLDEST_MINOR = 11;
const YOUR_OWN = 'or name a Python that has pytango 10 in DISHFLOW_PYTHON';

export interface Python {
  program: string;
  environment: NodeJS.ProcessEnv;
}

export type Say = (message: string) => void;

const withPath = (program: string, ...folders: (string | undefined)[]): Python => ({
  program,
  environment: {
    ...process.env,
    PYTHONPATH: folders.filter(Boolean).join(delimiter),
    PYTHONDONTWRITEBYTECODE: '1',
  },
});

const canImport = ({ program, environment }: Python, module: string): Promise<boolean> =>
  run(program, ['-c', `import ${module}`], { env: environment }).then(
    () => true,
    () => false,
  );

export async function findPython(say: Say): Promise<Python> {
  const chosen = process.env.DISHFLOW_PYTHON;
  if (!chosen)
    return withPath('python3', PACKAGE, await pinnedPackages(say), process.env.PYTHONPATH);
  const python = withPath(chosen, PACKAGE, process.env.PYTHONPATH);
  if (await canImport(python, 'tango')) return python;
  throw new InputError(
    `DISHFLOW_PYTHON is ${chosen}, which cannot import tango; correct it or unset it`,
  );
}

/** With the two enumerations that the observatory's notebooks import, unless its own package is there. */
export async function forNotebooks(python: Python): Promise<Python> {
  if (await canImport(python, 'ska_mid_dish_manager')) return python;
  return withPath(python.program, python.environment.PYTHONPATH, join(PACKAGE, 'stand_in'));
}

async function pinnedPackages(say: Say): Promise<string> {
  const { stdout } = await run('python3', ['--version']).catch(() => ({ stdout: '' }));
  const minor = Number(/Python 3\.(\d+)/.exec(stdout)?.[1] ?? 0);
  if (minor < OLDEST_MINOR)
    throw new DishflowError(
      `The Tango adapters need python3 on the PATH, at 3.${OLDEST_MINOR} or later; install it, ${YOUR_OWN}`,
    );

  const pins = createHash('sha256')
    .update(await readFile(REQUIREMENTS))
    .digest('hex')
    .slice(0, 8);
  const cache = process.env.XDG_CACHE_HOME || join(homedir(), '.cache');
  const folder = join(cache, 'dishflow', `pytango-${pins}-python3.${minor}`);
  if (existsSync(folder)) return folder;

  say(`Fetching pytango from PyPI with pip, once, to ${folder}`);
  let draft: string | undefined;
  try {
    await mkdir(dirname(folder), { recursive: true });
    draft = await mkdtemp(`${folder}-`);
    await run('python3', [
      '-m',
      'pip',
      'install',
      '--quiet',
      '--only-binary=:all:',
      '--no-deps',
      '--target',
      draft,
      '--requirement',
      REQUIREMENTS,
    ]);
    await rename(draft, folder);
  } catch (error) {
    // Another process may have been fetching it too, and have finished first.
    if (existsSync(folder)) return folder;
    const reason = messageOf(error)
      .trim()
      .split('\n')
      .findLast((line) => !/^\s*(\[notice\]|$)/.test(line));
    throw new DishflowError(
      `pip could not install pytango (${reason ?? ''}); mend that, ${YOUR_OWN}`,
    );
  } finally {
    if (draft) await rm(draft, { recursive: true, force: true });
  }
  return folder;
}
