/** Reads an uploaded table off the main thread, which must stay free for a Stow. */
import { parentPort, workerData } from 'node:worker_threads';
import { parseTable, type TableOptions } from '../formats/table-file.js';
import { decodeText } from '../formats/text-file.js';

const { bytes, options } = workerData as { bytes: Uint8Array; options: TableOptions };
parentPort?.postMessage(parseTable(decodeText(bytes), options));
