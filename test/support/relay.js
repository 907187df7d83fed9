// A TCP relay in front of a server on loopback, to cut its connections, or let them go slow or silent.
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { Transform } from 'node:stream';

export async function startRelay(endpoint) {
  const links = new Set();
  let lagMs = 0;
  const lagging = () =>
    new Transform({
      transform: (chunk, _, pass) =>
        lagMs ? setTimeout(pass, lagMs, null, chunk) : pass(null, chunk),
    });
  const server = createServer({ noDelay: true }, (near) => {
    const link = [
      near,
      connect({ port: Number(endpoint.split(':').at(-1)), host: '127.0.0.1', noDelay: true }),
    ];
    links.add(link);
    link[0].pipe(link[1]).pipe(lagging()).pipe(link[0]);
    for (const socket of link) socket.on('error', () => undefined).on('close', () => end(link));
  });
  const end = (link) => links.delete(link) && link.forEach((socket) => socket.destroy());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    address: `127.0.0.1:${server.address().port}`,
    close: () => (links.forEach(end), server.close()),
    cut: () => links.forEach(end),
    /** Holds each answer back for so long. */
    lag: (ms) => (lagMs = ms),
    /** As when a cable is pulled: nothing arrives, and nobody is told. */
    silence: () => links.forEach((link) => link.forEach((socket) => socket.unpipe().resume())),
  };
}
