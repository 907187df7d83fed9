import { createRequire } from 'node:module';
import { jsonSchemaOf } from '../domain/contract/shapes.js';
import { problemShape } from './problem.js';
import type { Route } from './route.js';

const { version } = createRequire(import.meta.url)('../../package.json') as { version: string };

const TEXT = { schema: { type: 'string' } };
const KEY = {
  name: 'Idempotency-Key',
  in: 'header',
  description: 'Becomes the id. The same key and body give the same run.',
  schema: { type: 'string', minLength: 1, maxLength: 200 },
};

function operationOf(
  { method, path, summary, role, query, body, alsoTakes = [], status, returns, alsoGives }: Route,
  exampleDish: string,
) {
  const inPath = [...path.matchAll(/{(\w+)}/g)].map(([, name]) => ({
    name,
    in: 'path',
    required: true,
    ...TEXT,
    example: name === 'dish' ? exampleDish : undefined,
  }));
  const inQuery = Object.entries(query ? (jsonSchemaOf(query).properties as object) : {}).map(
    ([name, schema]: [string, unknown]) => ({ name, in: 'query', schema }),
  );
  const success = {
    description: summary,
    headers: status && { Location: TEXT },
    content:
      returns === 'events'
        ? { 'text/event-stream': TEXT }
        : {
            'application/json': { schema: jsonSchemaOf(returns) },
            ...(alsoGives && { [alsoGives]: TEXT }),
          },
  };
  return {
    operationId: `${method}${path.replace(/\W+(\w)?/g, (_all, letter = '') => String(letter).toUpperCase())}`,
    summary,
    security: role === 'anyone' ? [] : undefined,
    parameters: [...inPath, ...inQuery, ...(status === 202 ? [KEY] : [])],
    requestBody: body && {
      required: !body.safeParse({}).success,
      content: {
        'application/json': { schema: jsonSchemaOf(body) },
        ...Object.fromEntries(
          alsoTakes.map((type) => [
            type,
            type.startsWith('text/') ? TEXT : { schema: jsonSchemaOf(body) },
          ]),
        ),
      },
    },
    responses: {
      [status ?? 200]: success,
      '4XX': { $ref: '#/components/responses/Problem' },
      503: { $ref: '#/components/responses/Problem' },
    },
  };
}

export function openApiDocument(routes: Route[], exampleDish: string, secured: boolean): object {
  const paths: Record<string, object> = {};
  for (const route of routes)
    paths[route.path] = { ...paths[route.path], [route.method]: operationOf(route, exampleDish) };
  return {
    openapi: '3.1.0',
    info: { title: 'dishflow', version, description: 'Durable control of SKA-Mid radio dishes' },
    security: secured ? [{ token: [] }] : [],
    paths,
    components: {
      securitySchemes: { token: { type: 'http', scheme: 'bearer' } },
      responses: {
        Problem: {
          description: 'What is wrong, as in RFC 9457',
          content: { 'application/problem+json': { schema: jsonSchemaOf(problemShape) } },
        },
      },
    },
  };
}
