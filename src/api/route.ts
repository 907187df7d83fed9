/** A route is a row of data. The router and the OpenAPI document both follow from the rows. */
import { unescape } from 'node:querystring';
import type { Context } from 'hono';
import { z } from 'zod';
import type { Dishflow, Site, SubmitOptions } from '../client/index.js';
import { InputError, messageOf } from '../domain/common/errors.js';
import { printable } from '../domain/common/names.js';
import { validate } from '../domain/common/validate.js';
import type { Origin } from '../domain/log/origin.js';
import { decodeText, MEGABYTE } from '../formats/text-file.js';
import type { Monitor } from '../monitor/index.js';
import type { Caller, Role } from './access.js';
import { Refusal } from './problem.js';
import type { Streams } from './streams.js';

export interface Services {
  dishflow: Dishflow;
  monitor: Monitor;
  site: Site;
  streams: Streams;
}

export interface Route {
  method: 'get' | 'post' | 'put' | 'delete';
  /** With `{name}` for a parameter. */
  path: string;
  summary: string;
  /** By default a viewer may GET, and all else needs an operator. */
  role?: Role | 'anyone';
  query?: z.ZodObject;
  body?: z.ZodType;
  /** Other media types that the body may have, as text. */
  alsoTakes?: string[];
  /** 200 by default. A 202 takes an Idempotency-Key, and has a Location. */
  status?: 201 | 202;
  returns: z.ZodType | 'events';
  /** Another media type that the answer may have, as text. */
  alsoGives?: string;
  handle(call: Call): unknown;
}

export const MOST_BODY_BYTES = MEGABYTE;

export const acceptedShape = z.object({
  id: z.string(),
  location: z.string(),
  temporalUi: z.string().optional(),
});
export const doneShape = z.object({ done: z.string() });
export const pageQuery = z.object({
  limit: z.coerce.number().int().min(1).max(100).default(20),
  cursor: z.string().optional(),
});
export const pageOf = (item: z.ZodType): z.ZodType =>
  z.object({ items: z.array(item), next: z.string().nullable() });

/** A header cannot hold every letter, so it may be percent-encoded. */
const statedName = (header = ''): string | undefined =>
  header ? validate(printable(200), unescape(header), 'The header Dishflow-Caller') : undefined;

/** One request, as a handler sees it. */
export class Call {
  constructor(
    readonly http: Context,
    readonly caller: Caller,
    private readonly services: Services,
  ) {}

  param(name: string): string {
    return this.http.req.param(name) ?? '';
  }

  query<Schema extends z.ZodType>(schema: Schema): z.output<Schema> {
    return validate(schema, this.http.req.query(), 'The query');
  }

  /** The connection, for this caller's orders. With a token, the name is the token's, whatever is stated. */
  get dishflow(): Dishflow {
    const { name } = this.caller;
    const { req } = this.http;
    const via = req.header('dishflow-via') === 'console' ? 'console' : 'http';
    const origin: Origin =
      name === null
        ? { caller: statedName(req.header('dishflow-caller')), via }
        : { caller: name, via, proven: true };
    return this.services.dishflow.as(origin);
  }

  get submitOptions(): SubmitOptions {
    // The header's standard form is a quoted string.
    return { id: this.http.req.header('idempotency-key')?.replace(/^"(.*)"$/, '$1') };
  }

  async bytes(most = MOST_BODY_BYTES): Promise<Buffer> {
    const tooLarge = new Refusal(413, `The body is over the limit of ${most / MEGABYTE} MB`, {
      Connection: 'close',
    });
    if (Number(this.http.req.header('content-length')) > most) throw tooLarge;
    const chunks: Uint8Array[] = [];
    let size = 0;
    for await (const chunk of (this.http.req.raw.body?.values({ preventCancel: true }) ??
      []) as AsyncIterable<Uint8Array>) {
      if ((size += chunk.length) > most) throw tooLarge;
      chunks.push(chunk);
    }
    return Buffer.concat(chunks);
  }

  async text(): Promise<string> {
    return decodeText(await this.bytes());
  }

  /** An empty body is an empty object. */
  async json(): Promise<object> {
    const text = await this.text();
    let value: unknown;
    try {
      value = JSON.parse(text.trim() || '{}');
    } catch (error) {
      throw new InputError(`The body is not JSON (${messageOf(error).slice(0, 200)})`);
    }
    if (typeof value !== 'object' || value === null || Array.isArray(value))
      throw new InputError('The body must be a JSON object');
    return value;
  }

  accepted(collection: string, id: string): z.output<typeof acceptedShape> {
    const location = `/${collection}/${encodeURIComponent(id)}`;
    this.http.header('Location', location);
    return { id, location, temporalUi: this.services.dishflow.linkTo(id) };
  }
}
