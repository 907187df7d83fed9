import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import getPort from 'get-port';
import { LOOPBACK } from '../domain/common/hosts.js';

/** A port on loopback for a server that may take seconds to start: `wanted`, if that is free. */
export async function freePort(wanted?: number): Promise<number> {
  const port = await getPort({ host: LOOPBACK, port: wanted });
  if (process.platform === 'linux') await reserve(port);
  return port;
}

/** For a minute after a connection has closed on it, a port goes only to those who ask for it by number. */
async function reserve(port: number): Promise<void> {
  const server = createServer((socket) => socket.on('error', () => undefined).end());
  await once(server.listen(port, LOOPBACK), 'listening');
  await once(connect(port, LOOPBACK).resume(), 'close');
  await once(server.close(), 'close');
}
