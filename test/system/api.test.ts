import { request } from 'node:http';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startApi } from '../../src/api/index.js';
import { readSiteFile } from '../../src/client/index.js';
import { dishStatus, observationReport, trackRecord } from '../../src/domain/contract/shapes.js';
import { until, useRig } from '../support/rig.js';
import { POLAR } from '../support/tracks.js';

const rig = useRig({ dishes: 6 });
const TOKENS = [
  { name: 'night shift', role: 'operator', token: 'operator-0123456789' },
  { name: 'wall', role: 'viewer', token: 'viewer-0123456789' },
];
let open, guarded;

beforeAll(async () => {
  const options = { dishflow: rig.dishflow, site: await readSiteFile(rig.sitePath) };
  [open, guarded] = await Promise.all([
    startApi(options),
    startApi({ ...options, tokens: TOKENS }),
  ]);
});
afterAll(() => Promise.all([open.stop(), guarded.stop()]));

const send = (method, path, body, headers, { url } = open) =>
  fetch(url + path, {
    method,
    headers,
    body: typeof body === 'object' ? JSON.stringify(body) : body,
  });
const get = async (path) => (await send('GET', path)).json();
const ended = async (path) => (await until(async () => (await get(path)).endedAt), get(path));
/** fetch will not send a false Host, or announce a body that it does not have. */
const statusOfRaw = (path, headers) =>
  new Promise((resolve) => {
    const sent = request(open.url + path, { method: 'POST', headers }, ({ statusCode }) =>
      resolve(statusCode, sent.destroy()),
    );
    sent.on('error', () => undefined).flushHeaders();
  });

test('a command is accepted with a location, once for each key', async () => {
  const { name, methods } = rig.fresh();
  const post = (kValue) =>
    send(
      'POST',
      `/dishes/${name.toLowerCase()}/commands/setkvalue`,
      { kValue },
      { 'Idempotency-Key': 'k/1 é' },
    );
  const [first, again] = [await post(5), await post(5)];
  expect([first.status, again.status, (await post(6)).status]).toEqual([202, 202, 409]);
  expect(trackRecord.parse(await ended(first.headers.get('location')))).toMatchObject({
    command: 'SetKValue',
    status: 'COMPLETED',
  });
  expect(methods('SPFRx')).toEqual(['SetKValue']);
  expect(dishStatus.parse(await get(`/dishes/${name}`)).kValue).toBe(5);

  await rig.dishflow.dish(name).run('InterlockAck');
  await until(async () => (await get(`/dishes/${name}/commands`)).items.length === 2);
  const page = await get(`/dishes/${name}/commands?limit=1`);
  const next = await get(`/dishes/${name}/commands?limit=1&cursor=${page.next}`);
  expect([...page.items, ...next.items].map(({ command }) => command)).toEqual([
    'InterlockAck',
    'SetKValue',
  ]);
});

test.each([
  ['POST', '/dishes/SKA006/commands/Slew', { azimuth: 1 }, 400, /elevation: missing/],
  ['POST', '/dishes/SKA006/commands/Slew', '{', 400, /not JSON/],
  ['POST', '/dishes/SKA006/commands/Fly', {}, 404, /Unknown command/],
  ['GET', '/dishes/SKA999', undefined, 404, /Unknown dish/],
  ['GET', '/commands/none', undefined, 404, /no command/],
  ['GET', '/observations?cursor=junk', undefined, 400, /cursor/],
  ['DELETE', '/dishes', undefined, 405, /only GET/],
  ['GET', '/tables/..%2F..%2Fetc%2Fhostname', undefined, 404, /id of a stored table/],
  ['POST', '/dishes/SKA006/track', { table: '/etc/hostname' }, 400, /id of a stored table/],
  [
    'POST',
    '/observations',
    { name: 'x', dishes: 'all', band: 1, scans: [{ table: '/etc/hostname' }] },
    400,
    /cannot name a file/,
  ],
  [
    'POST',
    '/campaigns',
    { name: 'x', observations: [{ file: '/etc/hostname' }] },
    400,
    /cannot name a file/,
  ],
  ['POST', '/tables', '0,10,45\n0,10,45', 400, /line 2/],
])('%s %s is a problem document', async (method, path, body, status, detail) => {
  const response = await send(method, path, body);
  expect(response.headers.get('content-type')).toBe('application/problem+json');
  expect(await response.json()).toMatchObject({ status, detail: expect.stringMatching(detail) });
});

test('a table is stored, planned and observed, with progress as events', async () => {
  const { name } = rig.fresh();
  const table = await (await send('POST', '/tables', 't;az;el\n0;10;50\n1;10,1;50')).json();
  const plan = `name: "<b>x</b>"\ndishes: [${name}]\nband: 2\nscans: [{ table: "${table.id}" }, { target: "${POLAR}", duration: 600 }]`;
  expect(await (await send('POST', '/dry-runs', plan)).json()).toMatchObject({
    ok: true,
    observations: [{ scans: { length: 2 } }],
  });
  const location = (await send('POST', '/observations', plan)).headers.get('location');
  const events = (await send('GET', `${location}/events`)).text();
  await until(async () => (await get(location)).scans.length > 0);
  expect(await (await send('POST', `${location}/skip`, { scan: 2 })).json()).toEqual({
    done: 'Scan 2 is skipped',
  });
  const last = JSON.parse((await events).trim().split('data: ').at(-1));
  expect(observationReport.parse(last)).toMatchObject({
    status: 'COMPLETED',
    dishes: [{ onSourceSeconds: 1 }],
  });
  expect((await send('POST', `${location}/pause`)).status).toBe(409);
});

test('many viewers share one session, and past the limit are refused', async () => {
  const { name } = rig.fresh();
  await get(`/dishes/${name}`);
  const sessions = rig.simulator.sessionCount();
  const viewers = await Promise.all(
    Array.from({ length: 100 }, () => send('GET', `/dishes/${name}/events`)),
  );
  expect((await send('GET', '/events')).status).toBe(429);
  expect(rig.simulator.sessionCount()).toBe(sessions);
  await Promise.all(viewers.map(({ body }) => body.cancel()));
  await until(async () => {
    const { status, body } = await send('GET', '/events');
    await body.cancel();
    return status === 200;
  });
});

test('another origin, a rebound name and an outsize body are refused', async () => {
  const { name, calls } = rig.fresh();
  const path = `/dishes/${name}/commands/SetStowMode`;
  for (const headers of [
    { Origin: 'https://other.example' },
    { Origin: 'null' },
    { Origin: 'http://127.0.0.1:1' },
    { 'Sec-Fetch-Site': 'cross-site' },
    { Host: 'rebound.example', Origin: 'http://rebound.example' },
  ])
    expect(await statusOfRaw(path, headers)).toBe(403);
  expect(await statusOfRaw(path, { 'Content-Length': 2e6 })).toBe(413);
  expect(calls()).toEqual([]);
});

test("tokens give roles, and the caller's name is kept", async () => {
  const { name } = rig.fresh();
  const as = (token, method, path) =>
    send(method, path, undefined, token && { Authorization: `Bearer ${token}` }, guarded);
  const path = `/dishes/${name}/commands/InterlockAck`;
  const answers = [
    await as(undefined, 'GET', '/ready'),
    await as(undefined, 'GET', '/dishes'),
    await as('wrong', 'POST', path),
    await as(TOKENS[1].token, 'GET', `/dishes/${name}`),
    await as(TOKENS[1].token, 'POST', path),
    await as(TOKENS[0].token, 'POST', path),
  ];
  expect(answers.map(({ status }) => status)).toEqual([200, 401, 401, 200, 403, 202]);
  expect((await ended(answers[5].headers.get('location'))).caller).toBe('night shift');
  expect(await rig.cli(['serve', '--host', '0.0.0.0'])).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/needs tokens/),
  });
});
