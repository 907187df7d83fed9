// Bundles the workflows at build time, so that a worker starts without webpack's time or memory.
import { chmod, rename, writeFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { bundleWorkflowCode, DefaultLogger } from '@temporalio/worker';

const built = (path) => fileURLToPath(new URL(`../dist/${path}`, import.meta.url));

const { code } = await bundleWorkflowCode({
  workflowsPath: built('workflows/index.js'),
  preloadModules: [built('domain/messages.js')],
  logger: new DefaultLogger('WARN'),
});
await writeFile(built('workflow-bundle.js.draft'), code);
await rename(built('workflow-bundle.js.draft'), built('workflow-bundle.js'));
await chmod(built('cli/main.js'), 0o755);
