import { connect } from 'node:net';
import { expect, test } from 'vitest';
import { cli, launch } from '../support/processes.js';
import { until } from '../support/rig.js';

const isListening = (address) =>
  new Promise((resolve) => {
    const [host, port] = address.split(':');
    const socket = connect({ host, port }, () => resolve(socket.destroy() && true));
    socket.on('error', () => resolve(false));
  });

test('dev keeps its state through a SIGKILL, and its Temporal server dies with it', async () => {
  const args = ['dev', '--fast', '--port', '0', '--data', 'kept', '--json'];
  const first = launch(args);
  const before = await first.ready();
  expect((await fetch(before.ui)).status).toBe(200);
  const run = await cli(['run', 'SKA001', 'SetMaintenanceMode', '--id', 'service', '--json'], {
    TEMPORAL_ADDRESS: before.temporal,
  });
  expect(await cli(args)).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/is in use by process/),
  });
  await first.end('SIGKILL');
  await until(async () => !(await isListening(before.temporal)));

  const second = launch(args);
  const env = { TEMPORAL_ADDRESS: (await second.ready()).temporal };
  expect((await cli(['show', 'service', '--json'], env)).json).toEqual(run.json);
  expect((await cli(['status', '--json'], env)).json[0].dishMode).toBe('MAINTENANCE');
  expect(await second.end('SIGTERM')).toBe(0);
  expect(await isListening(env.TEMPORAL_ADDRESS)).toBe(false);
});
