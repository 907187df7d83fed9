// Bundles the console, and the workflows, so that a worker starts without webpack's time or memory.
import { chmod, readFile, rename, writeFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { bundleWorkflowCode, DefaultLogger } from '@temporalio/worker';
import { build } from 'esbuild';

const source = (path) => fileURLToPath(new URL(`../src/${path}`, import.meta.url));
const built = (path) => fileURLToPath(new URL(`../dist/${path}`, import.meta.url));

const { code } = await bundleWorkflowCode({
  workflowsPath: built('workflows/index.js'),
  workflowInterceptorModules: ['task-lease', 'checkpoint', 'logbook'].map((name) =>
    built(`workflows/common/${name}.js`),
  ),
  preloadModules: ['contract/messages', 'command/abilities'].map((name) =>
    built(`domain/${name}.js`),
  ),
  logger: new DefaultLogger('WARN'),
});
await writeFile(built('workflow-bundle.js.draft'), code);
await rename(built('workflow-bundle.js.draft'), built('workflow-bundle.js'));
await chmod(built('cli/main.js'), 0o755);

await build({
  entryPoints: [source('console/main.tsx'), source('console/index.html')],
  loader: { '.html': 'copy' },
  outdir: built('console'),
  bundle: true,
  minify: true,
  format: 'esm',
});

const licence = await readFile(
  new URL('../node_modules/@temporalio/lambda-worker/LICENSE', import.meta.url),
  'utf8',
);
await build({
  entryPoints: [source('worker/lambda-library.ts')],
  outfile: built('worker/lambda-library.js'),
  bundle: true,
  platform: 'node',
  format: 'esm',
  external: [
    '@temporalio/worker',
    '@temporalio/common',
    '@temporalio/envconfig',
    '@aws-lambda-powertools/*',
  ],
  banner: {
    js: `/*! @temporalio/lambda-worker\n${licence}*/\nimport { createRequire } from 'node:module';\nconst require = createRequire(import.meta.url);`,
  },
});
