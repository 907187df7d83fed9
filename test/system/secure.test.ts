import { expect, test } from 'vitest';
import { serversOf } from '../../src/domain/site.js';
import { outcome, useRig } from '../support/rig.js';

const PASSWORD = 'correct-horse-battery';
const SECURITY = [
  { mode: 'SignAndEncrypt', policy: 'Basic256Sha256' },
  { mode: 'Sign', policy: 'Basic256Sha256' },
  { mode: 'SignAndEncrypt', policy: 'Basic256' },
  { mode: 'Sign', policy: 'Basic256' },
];
const secrets = { RIGHT: PASSWORD, WRONG: 'not-the-password' };

const rig = useRig({
  dishes: 6,
  worker: false,
  security: { credentials: { user: 'lmc', password: PASSWORD } },
  editSite(site) {
    for (const server of serversOf(site))
      server.credentials = { user: 'lmc', password: { env: 'RIGHT' } };
    for (const [n, security] of SECURITY.entries())
      site.dishes[`SKA00${n + 2}`].ds.security = security;
    site.dishes.SKA006.ds.credentials.password = { env: 'WRONG' };
    return site;
  },
});

test('an unknown certificate is refused until trusted; then every mode works, and no secret leaks', async () => {
  const worker = await rig.spawnWorker({ ...secrets, DISHFLOW_LOG_LEVEL: 'debug' });
  const { dish, calls } = rig.fresh();
  const refused = await outcome(dish, 'SetStandbyFPMode');
  expect(refused.status).toBe('FAILED');
  expect(calls()).toEqual([]);

  const [, fingerprint] = /dishflow trust ([0-9a-f]{64})/.exec(refused.result[1]);
  const trusted = await rig.cli(['trust', fingerprint, '--site', rig.sitePath, '--json']);
  expect(trusted.json.map((offer) => offer.trusted)).toEqual([true, true, true]);
  const records = [];
  for (const each of [dish, ...SECURITY.map(() => rig.fresh().dish)])
    records.push(await each.run('SetStandbyFPMode'));

  const denied = await outcome(rig.fresh().dish, 'SetStandbyFPMode');
  expect(denied.result).toEqual([3, expect.stringMatching(/BadUserAccessDenied.*credentials/)]);

  const histories = await Promise.all(
    [...records, denied].map(({ id }) =>
      rig.dishflow.temporal.workflow.getHandle(id).fetchHistory(),
    ),
  );
  const stored = JSON.stringify(histories, (_key, value) =>
    value?.type === 'Buffer' ? Buffer.from(value.data).toString() : value,
  );
  const told = JSON.stringify([worker.stderr, denied, await rig.dishflow.site()]);
  for (const secret of Object.values(secrets))
    for (const form of [secret, btoa(secret).slice(0, 16)])
      expect(stored + told).not.toContain(form);
});
