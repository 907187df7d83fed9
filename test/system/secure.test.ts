import { X509Certificate } from 'node:crypto';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { serversOf } from '../../src/domain/site.js';
import { Monitor } from '../../src/monitor/index.js';
import { newIdentity, Pki } from '../../src/opcua/pki.js';
import { hangUp, openSession } from '../../src/opcua/session.js';
import { startSimulator } from '../../src/simulator/index.js';
import { scratch } from '../support/processes.js';
import { startRelay } from '../support/relay.js';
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

test('a certificate stays trusted while it is being trusted again', async () => {
  const pki = new Pki(join(scratch, 'again'));
  const certificate = new X509Certificate((await newIdentity('urn:server')).getCertificate());
  await pki.trust(certificate);
  const repeat = async (step) => {
    const answers = [];
    while (answers.length < 200) answers.push(await step());
    return answers;
  };
  const [answers] = await Promise.all([
    repeat(() => pki.trusts(certificate)),
    repeat(() => pki.trust(certificate)),
  ]);
  expect(answers).not.toContain(false);
});

test('an expired certificate is warned of, refused unless accepted, and no bar to a direct stow', async () => {
  async function trusting(validDays) {
    const simulator = await startSimulator({ fast: true, security: { validDays } });
    const site = { ...simulator.site, pki: join(scratch, 'expiring') };
    const monitor = new Monitor(site);
    onTestFinished(() => monitor.close().then(simulator.stop));
    await monitor.certificates([(await monitor.certificates())[0].fingerprint]);
    return { simulator, site, monitor };
  }
  expect((await (await trusting(10)).monitor.diagnose('SKA001'))[0].warnings).toEqual([
    expect.stringMatching(/its certificate expires in 9 days/),
  ]);

  const { simulator, site, monitor } = await trusting(-2);
  expect((await monitor.diagnose('SKA001'))[0].problems).toEqual([
    expect.stringMatching(/expired on .*acceptExpired/),
  ]);
  await monitor.stow('SKA001');
  expect(simulator.dish('SKA001').mount.pins).toBe('Deployed');
  site.dishes.SKA001.ds.security.acceptExpired = true;
  const lenient = new Monitor(site);
  onTestFinished(() => lenient.close());
  expect((await lenient.diagnose('SKA001'))[0]).toMatchObject({
    problems: [],
    warnings: [expect.stringMatching(/expired on/)],
  });
});

test('a handshake gets through a link that is too slow for all its steps to fit one deadline', async () => {
  const simulator = await startSimulator({ fast: true });
  const relay = await startRelay(simulator.site.dishes.SKA001.ds.endpoint);
  onTestFinished(() => (relay.close(), simulator.stop()));
  relay.lag(750);
  const server = { endpoint: `opc.tcp://${relay.address}` };
  const { client, limits } = await openSession(server, new Pki(join(scratch, 'slow')), []);
  await hangUp(client);
  expect(limits.read).toBeGreaterThan(0);
});
