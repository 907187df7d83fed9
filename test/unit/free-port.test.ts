import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, test } from 'vitest';
import { freePort } from '../../src/simulator/free-port.js';
import { startSimulator } from '../../src/simulator/index.js';

async function portServedFor(wanted) {
  const server = createServer();
  await once(server.listen(wanted, '127.0.0.1'), 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

test.runIf(process.platform === 'linux')('a free port is kept for whoever chose it', async () => {
  const chosen = await Promise.all(Array.from({ length: 50 }, () => freePort()));
  const given = [];
  for (let count = 0; count < 2000; count++) given.push(await portServedFor(0));
  expect(given.filter((port) => chosen.includes(port))).toEqual([]);
  expect(await Promise.all(chosen.map(portServedFor))).toEqual(chosen);
});

test('a simulator whose port is taken says which ports it wanted', async ({ onTestFinished }) => {
  const other = createServer();
  await once(other.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void other.close());
  const { port } = other.address();
  await expect(startSimulator({ port })).rejects.toThrow(`Nothing can be served on ${port}, `);
});
