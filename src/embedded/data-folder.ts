import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError, messageOf } from '../domain/common/errors.js';

/** Two servers on one SQLite file would corrupt it. Returns how to let the folder go. */
export async function claimDataFolder(folder: string): Promise<() => Promise<void>> {
  const lock = join(folder, 'dev.pid');
  const owner = Number(await readFile(lock, 'utf8').catch(() => ''));
  if (owner > 0 && owner !== process.pid && isAlive(owner)) {
    throw new InputError(
      `${folder} is in use by process ${owner}; stop it, choose another folder with --data, or delete ${lock} if that is not dishflow`,
    );
  }
  try {
    await mkdir(folder, { recursive: true });
    await rm(lock, { force: true });
    await writeFile(lock, String(process.pid), { flag: 'wx' });
  } catch (error) {
    throw new InputError(
      `${folder} cannot be used for data (${messageOf(error)}); choose another with --data`,
    );
  }
  return () => rm(lock, { force: true });
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}
