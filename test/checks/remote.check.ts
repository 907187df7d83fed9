import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { createServer } from 'node:tls';
import { expect, onTestFinished, test } from 'vitest';
import { freePort } from '../../src/simulator/free-port.js';
import { scratch, scratchFile } from '../support/processes.js';
import { until, useRig } from '../support/rig.js';
import { PATH, run } from './tools.js';

const rig = useRig({ dishes: 2, worker: false });

test("tables go through S3, on moto's server", async () => {
  const port = await freePort();
  const moto = spawn('moto_server', ['--host', '127.0.0.1', '--port', port], {
    env: { ...process.env, PATH },
    stdio: 'ignore',
  });
  onTestFinished(() => moto.kill());
  const bucket = `http://127.0.0.1:${port}/tracks`;
  await until(() =>
    fetch(bucket, { method: 'PUT' }).then(
      ({ ok }) => ok,
      () => false,
    ),
  );
  const env = {
    DISHFLOW_STORE: 's3://tracks/tables',
    AWS_ENDPOINT_URL: `http://127.0.0.1:${port}`,
    AWS_REGION: 'us-east-1',
    AWS_ACCESS_KEY_ID: 'local',
    AWS_SECRET_ACCESS_KEY: 'local',
    AWS_EC2_METADATA_DISABLED: 'true',
  };
  const worker = await rig.spawnWorker(env);
  onTestFinished(() => worker.end());
  const track = (contents, more) =>
    rig.cli(
      ['track', 'SKA001', '--band', '2', '--table', scratchFile('t.csv', contents), '--json'],
      { ...env, ...more },
    );

  for (let round = 0; round < 2; round++)
    expect((await track('0,10,50\n1,11,50')).json).toMatchObject({
      status: 'COMPLETED',
      points: 2,
    });
  expect((await (await fetch(bucket)).text()).match(/<Key>tables\/\w{64}\.table</g)).toHaveLength(
    1,
  );
  const [{ id }] = (await rig.dishflow.dish('SKA001').commands()).slice(-1);
  expect((await rig.cli(['pointing', id, '--json'], env)).json.length).toBeGreaterThan(5);
  expect((await rig.cli(['prune', '--older-than', '0', '--json'], env)).json).toMatchObject({
    tables: 1,
    records: 2,
  });
  // The log has an age of its own.
  expect(new Set((await (await fetch(bucket)).text()).match(/<Key>\w+\/\w+\//g))).toEqual(
    new Set(['<Key>tables/dishes/', '<Key>tables/log/']),
  );
  expect(
    (await track('0,20,50\n1,21,50', { DISHFLOW_STORE: 's3://tracks/other' })).json.result[1],
  ).toMatch(/missing from the store s3:\/\/tracks\/tables/);
  expect((await track('0,20,50\n1,21,50', { DISHFLOW_STORE: 's3://absent' })).json.error).toMatch(
    /table store s3:\/\/absent cannot be used/,
  );
});

test('client and worker reach Temporal through mutual TLS, and not without it', async () => {
  const openssl = (...args) =>
    run(['openssl', 'req', '-x509', '-newkey', 'rsa:2048', '-nodes', '-days', '1', ...args], {
      cwd: scratch,
    });
  await openssl('-subj', '/CN=authority', '-keyout', 'ca.key', '-out', 'ca.pem');
  await openssl(
    '-subj',
    '/CN=temporal',
    '-keyout',
    'own.key',
    '-out',
    'own.pem',
    '-CA',
    'ca.pem',
    '-CAkey',
    'ca.key',
    '-addext',
    'subjectAltName=DNS:temporal.test',
    '-addext',
    'basicConstraints=CA:FALSE',
  );
  const [ca, cert, key] = ['ca.pem', 'own.pem', 'own.key'].map((name) => join(scratch, name));

  // The development server has no TLS of its own, so it is put behind a front that has.
  const options = {
    ca: readFileSync(ca),
    cert: readFileSync(cert),
    key: readFileSync(key),
    requestCert: true,
    ALPNProtocols: ['h2'],
  };
  const front = createServer(options, (outer) => {
    const inner = connect(Number(rig.server.address.split(':')[1]), '127.0.0.1');
    outer
      .on('error', () => inner.destroy())
      .pipe(inner)
      .on('error', () => outer.destroy())
      .pipe(outer);
  });
  await once(front.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void front.close());

  const anonymous = {
    TEMPORAL_ADDRESS: `127.0.0.1:${front.address().port}`,
    TEMPORAL_TLS_SERVER_CA_CERT_PATH: ca,
    TEMPORAL_TLS_SERVER_NAME: 'temporal.test',
  };
  const known = {
    ...anonymous,
    TEMPORAL_TLS_CLIENT_CERT_PATH: cert,
    TEMPORAL_TLS_CLIENT_KEY_PATH: key,
  };
  const worker = await rig.spawnWorker(known);
  onTestFinished(() => worker.end());
  expect((await rig.cli(['run', 'SKA002', 'SetStandbyFPMode', '--json'], known)).json.status).toBe(
    'COMPLETED',
  );
  expect((await rig.cli(['run', 'SKA002', 'SetStandbyLPMode'], anonymous)).code).toBe(3);
});
