import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parseAllDocuments } from 'yaml';
import { scratchFile } from '../support/processes.js';
import { run } from './tools.js';

test('cfn-lint accepts the SAM template', async () => {
  expect(
    await run(['cfn-lint', 'deploy/aws/template.yaml'], {
      env: { AWS_EC2_METADATA_DISABLED: 'true' },
    }),
  ).toBe('');
});

test('hadolint accepts the Dockerfile', async () => {
  expect(await run(['hadolint', 'deploy/Dockerfile'])).toBe('');
});

test("the Compose file fits Compose's schema", async () => {
  expect(
    await run([
      'check-jsonschema',
      '--builtin-schema',
      'vendor.compose-spec',
      'deploy/compose/compose.yaml',
    ]),
  ).toMatch(/^ok/);
});

test('promtool accepts the alert rules', async () => {
  expect(await run(['promtool', 'check', 'rules', 'deploy/alerts.yaml'])).toMatch(
    /SUCCESS: 12 rules/,
  );
});

test("the Helm chart lints, and renders what Kubernetes' schemas accept", async () => {
  const chart = [
    'deploy/helm/dishflow',
    '--set',
    'site=dishes: {}',
    '--set',
    'workers.north.nodeSelector.zone=north',
    '--set',
    'secrets.pki[0].secret.name=pki',
    '--set',
    'gateway.enabled=true,tango.enabled=true',
  ];
  expect(await run(['helm', 'lint', '--strict', ...chart])).toMatch(/0 chart\(s\) failed/);
  const rendered = scratchFile('rendered.yaml', await run(['helm', 'template', ...chart]));
  expect((await run(['kubernetes-validate', '--strict', rendered])).match(/^INFO/gm)).toHaveLength(
    10,
  );
  const workers = parseAllDocuments(readFileSync(rendered, 'utf8'))
    .map((document) => document.toJS())
    .filter(({ kind, metadata }) => kind === 'Deployment' && metadata.name.includes('-worker-'));
  expect(workers.map(({ spec }) => spec.strategy)).toEqual(Array(2).fill({ type: 'Recreate' }));
  expect(await run(['helm', 'template', ...chart, '--set', 'autoscaling.enabled=true'])).toMatch(
    /kind: ScaledObject[^]*taskQueue: "north"/,
  );
});
