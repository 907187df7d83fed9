/** `dishflow/api`: the HTTP API, and the console that is served with it. */
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { getRequestListener } from '@hono/node-server';
import { Hono } from 'hono';
import { InputError, type Dishflow, type Site } from '../client/index.js';
import { DishflowError, messageOf } from '../domain/common/errors.js';
import { isLoopback, LOOPBACK } from '../domain/common/hosts.js';
import { Monitor } from '../monitor/index.js';
import { Access, type Token } from './access.js';
import { openApiDocument } from './openapi.js';
import { problemFor, Refusal } from './problem.js';
import { Call, type Services } from './route.js';
import { dishRoutes } from './routes/dishes.js';
import { logRoutes } from './routes/log.js';
import { observingRoutes } from './routes/observing.js';
import { recordRoutes } from './routes/records.js';
import { serviceRoutes } from './routes/service.js';
import { tableRoutes } from './routes/tables.js';
import { Streams } from './streams.js';

export { readTokens, type Token } from './access.js';

export interface ApiOptions {
  dishflow: Dishflow;
  site: Site;
  /** Loopback by default. Any other needs tokens. */
  host?: string;
  /** A free one by default. */
  port?: number;
  tokens?: Token[];
}

export interface RunningApi {
  url: string;
  stop(): Promise<void>;
}

const CONSOLE_FILES = {
  '/': ['index.html', 'text/html'],
  '/console.js': ['main.js', 'text/javascript'],
  '/console.css': ['main.css', 'text/css'],
} as const;

const HEADERS = {
  'Content-Security-Policy':
    "default-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'X-Content-Type-Options': 'nosniff',
  'Referrer-Policy': 'same-origin',
  'Cache-Control': 'no-store',
};

export function checkBinding(host: string, tokens: Token[] = []): void {
  if (!isLoopback(host) && tokens.length === 0)
    throw new InputError(
      `Anyone who can reach ${host} could move the dishes, so that address needs tokens; give them with --tokens`,
    );
}

function createApp(services: Services, access: Access): Hono {
  const routes = [
    serviceRoutes,
    dishRoutes,
    tableRoutes,
    observingRoutes,
    recordRoutes,
    logRoutes,
  ].flatMap((make) => make(services));
  const document = openApiDocument(
    routes,
    Object.keys(services.site.dishes)[0] ?? '',
    access.hasTokens,
  );
  const app = new Hono();
  app.onError(problemFor);
  app.use(async ({ req }, next) => {
    access.checkSource(req.raw);
    await next();
  });
  app.get('/openapi.json', (http) => http.json(document));
  for (const [path, [file, type]] of Object.entries(CONSOLE_FILES))
    app.get(path, async (http) =>
      http.body(
        await readFile(new URL(`../../dist/console/${file}`, import.meta.url), 'utf8'),
        200,
        { 'Content-Type': `${type}; charset=utf-8` },
      ),
    );

  const patternOf = (path: string): string => path.replace(/{(\w+)}/g, ':$1');
  for (const route of routes) {
    const { method, path, status, role = method === 'get' ? 'viewer' : 'operator' } = route;
    app.on(method, patternOf(path), async (http) => {
      const caller =
        role === 'anyone'
          ? ({ name: null, role: 'viewer' } as const)
          : access.identify(http.req.raw, role);
      // The answer to HEAD has no body, so nobody would ever close the stream.
      if (route.returns === 'events' && http.req.method === 'HEAD') return http.body(null);
      const answer = await route.handle(new Call(http, caller, services));
      return answer instanceof Response ? answer : http.json(answer as object, status ?? 200);
    });
  }
  for (const path of new Set(routes.map((route) => route.path))) {
    const Allow = routes
      .flatMap((route) => (route.path === path ? route.method.toUpperCase() : []))
      .join(', ');
    app.all(patternOf(path), () =>
      problemFor(new Refusal(405, `This takes only ${Allow}`, { Allow })),
    );
  }
  app.notFound(() =>
    problemFor(new Refusal(404, 'There is no such route; /openapi.json lists them')),
  );
  return app;
}

export async function startApi({
  dishflow,
  site,
  host = LOOPBACK,
  port = 0,
  tokens,
}: ApiOptions): Promise<RunningApi> {
  checkBinding(host, tokens);
  const services = { dishflow, site, monitor: new Monitor(site), streams: new Streams() };
  const listener = getRequestListener(createApp(services, new Access(tokens)).fetch, {
    overrideGlobalObjects: false,
  });
  const server = createServer({ requestTimeout: 60_000 }, (request, response) => {
    for (const [name, value] of Object.entries(HEADERS)) response.setHeader(name, value);
    void listener(request, response);
  });
  await once(server.listen(port, host), 'listening').catch((error: unknown) => {
    throw new DishflowError(
      `The API cannot listen on ${host}:${port} (${messageOf(error)}); choose another with --port, or 0 for any`,
    );
  });
  void services.monitor.warmUp();
  return {
    url: `http://${host.includes(':') ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`,
    async stop() {
      services.streams.close();
      const closed = once(server.close(), 'close');
      setTimeout(() => server.closeAllConnections(), 2000).unref();
      await closed;
      await services.monitor.close();
    },
  };
}
