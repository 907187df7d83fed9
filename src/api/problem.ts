/** Errors, as RFC 9457 problem details. */
import { STATUS_CODES } from 'node:http';
import { z } from 'zod';
import { NoWorkerError, TemporalUnreachable } from '../client/index.js';
import {
  DishflowError,
  IdTaken,
  InputError,
  NotFound,
  StoreUnreachable,
} from '../domain/common/errors.js';

export const problemShape = z.object({
  type: z.string(),
  title: z.string(),
  status: z.int(),
  detail: z.string(),
});

export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly headers: Record<string, string> = {},
  ) {
    super(message);
  }
}

function statusOf(error: unknown): number {
  if (error instanceof Refusal) return error.status;
  if (error instanceof NotFound) return 404;
  if (error instanceof IdTaken) return 409;
  if (error instanceof InputError) return 400;
  if ([TemporalUnreachable, NoWorkerError, StoreUnreachable].some((kind) => error instanceof kind))
    return 503;
  return error instanceof DishflowError ? 409 : 500;
}

export function problemFor(error: Error): Response {
  const status = statusOf(error);
  if (status === 500)
    process.stderr.write(
      `${JSON.stringify({ level: 'error', time: new Date(), msg: 'A request failed', error: error.stack })}\n`,
    );
  const detail =
    status === 500 ? "Something went wrong in dishflow; the server's log says what" : error.message;
  return new Response(
    JSON.stringify({ type: 'about:blank', title: STATUS_CODES[status], status, detail }),
    {
      status,
      headers: {
        'Content-Type': 'application/problem+json',
        ...(error instanceof Refusal && error.headers),
      },
    },
  );
}
