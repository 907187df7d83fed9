import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** The observatory's public files, where a copy lies beside the checkout. */
export const publicFile = (name) =>
  fileURLToPath(new URL(`../../../shared/data/${name}`, import.meta.url));
export const noPublicData = !existsSync(publicFile(''));
