import { CancellationScope, defineSignal, proxyActivities, setHandler } from '@temporalio/workflow';
import type { Activities } from '../../activities/index.js';
import { readFiles } from '../../domain/contract/messages.js';
import type { TextFile } from '../../domain/contract/names.js';

const { writeFiles } = proxyActivities<Activities>({
  summary: 'Write to the store',
  startToCloseTimeout: '1m',
  retry: { initialInterval: '500ms', maximumInterval: '10s' },
});

/** Keeps files for as long as the store is down, and writes them in the order in which they came. */
export function WriteLater(): Promise<void> {
  const batches: TextFile[][] = [];
  setHandler(
    defineSignal<[unknown]>('files'),
    (message) => void batches.push(readFiles(message) ?? []),
    { description: 'Files that the store did not take' },
  );
  return CancellationScope.nonCancellable(async () => {
    for (let files = batches.shift(); files; files = batches.shift()) await writeFiles(files);
  });
}
