// npm run build:lambda [-- --site FILE] [--arch arm64] [--tls FOLDER] [--out FILE]: the Lambda function, as a zip.
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { mkdir, rm } from 'node:fs/promises';
import { dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { nodeFileTrace } from '@vercel/nft';
import { readSiteFile } from 'dishflow';
import { build } from 'esbuild';
import { zipSync } from 'fflate';

const MEGABYTE = 1024 * 1024;
const LIMITS = { zipped: 50 * MEGABYTE, unzipped: 250 * MEGABYTE };
const TARGETS = { x86_64: 'x86_64-unknown-linux-gnu', arm64: 'aarch64-unknown-linux-gnu' };
const root = fileURLToPath(new URL('..', import.meta.url));
const {
  values: { site, arch, tls, out },
} = parseArgs({
  options: {
    site: { type: 'string' },
    tls: { type: 'string' },
    arch: { type: 'string', default: 'x86_64' },
    out: { type: 'string', default: join(root, 'build/lambda.zip') },
  },
});
if (!Object.hasOwn(TARGETS, arch)) throw new Error('--arch must be x86_64 or arm64');

// One file loads several times faster than the thousands of node-opcua. Temporal's SDK starts a thread
// and a native module by path, so it stays as it is.
const bundle = join(root, 'dist/worker/lambda-bundle.js');
await build({
  entryPoints: [join(root, 'dist/worker/lambda.js')],
  outfile: bundle,
  bundle: true,
  platform: 'node',
  format: 'esm',
  keepNames: true,
  external: ['@temporalio/*', '@aws-lambda-powertools/*', 'proper-lockfile'],
  banner: {
    js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url), __filename = import.meta.filename, __dirname = import.meta.dirname;",
  },
  logLevel: 'error',
});

const thread = join(root, 'node_modules/@temporalio/worker/lib/workflow/workflow-worker-thread.js');
const { fileList } = await nodeFileTrace([bundle, thread], { base: root });
const needed = [...fileList].filter(
  (path) =>
    path.startsWith('node_modules/') &&
    !/\/releases\/|@swc\/core-|\.(map|d\.ts)$/.test(path) &&
    statSync(join(root, path)).isFile(),
);
const files = Object.fromEntries(
  [
    ...needed,
    'dist/workflow-bundle.js',
    `node_modules/@temporalio/core-bridge/releases/${TARGETS[arch]}/index.node`,
  ].map((path) => [path, readFileSync(join(root, path))]),
);
files['dist/worker/lambda.js'] = readFileSync(bundle);
files['package.json'] = Buffer.from('{"type": "module"}');
await rm(bundle);

if (site) {
  const { pki, ...rest } = await readSiteFile(site);
  files['site.json'] = Buffer.from(JSON.stringify(rest));
  // The function's disk is read-only, so its certificate and trust list are made beforehand.
  for (const entry of existsSync(pki)
    ? readdirSync(pki, { recursive: true, withFileTypes: true })
    : []) {
    const path = join(entry.parentPath, entry.name);
    if (entry.isFile()) files[join('pki', relative(pki, path))] = readFileSync(path);
  }
}

// Lambda's environment holds only 4 kB, which is too little for a key and two certificates.
for (const name of tls ? ['client.pem', 'client.key', 'ca.pem'] : [])
  files[`tls/${name}`] = readFileSync(join(tls, name));

const zip = zipSync(files);
const sizes = {
  zipped: zip.length,
  unzipped: Object.values(files).reduce((sum, { length }) => sum + length, 0),
};
for (const [form, size] of Object.entries(sizes))
  if (size > LIMITS[form])
    throw new Error(`The function is over Lambda's limit of ${LIMITS[form] / MEGABYTE} MB ${form}`);
await mkdir(dirname(out), { recursive: true });
writeFileSync(out, zip);
console.log(
  `${out}: ${(sizes.zipped / MEGABYTE).toFixed(1)} MB, and ${(sizes.unzipped / MEGABYTE).toFixed(1)} MB unzipped`,
);
console.log(`Deploy it with --parameter-overrides Architecture=${arch} MutualTls=${Boolean(tls)}`);
