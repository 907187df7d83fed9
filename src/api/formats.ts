/** Answers that come as JSON or as CSV. */
import { z } from 'zod';
import type { Call } from './route.js';

export const formatQuery = z.object({
  format: z.enum(['json', 'csv']).optional().describe('Or by the Accept header'),
});

export function isCsv(call: Call, usual: 'json' | 'csv'): boolean {
  const accepted = /text\/(csv)|application\/(json)/.exec(call.http.req.header('accept') ?? '');
  return (call.query(formatQuery).format ?? accepted?.[1] ?? accepted?.[2] ?? usual) === 'csv';
}

/** The first piece is read before the answer begins, so that an error can still be one. */
export async function streamed(pieces: AsyncGenerator<string>, csv: boolean, caveat?: string) {
  let next = await pieces.next();
  const body = new ReadableStream<Uint8Array>({
    async pull(controller) {
      if (next.done) return controller.close();
      controller.enqueue(Buffer.from(next.value));
      next = await pieces.next();
    },
    cancel: async () => void (await pieces.return(undefined)),
  });
  const type = csv ? 'text/csv; charset=utf-8' : 'application/json';
  return new Response(body, {
    headers: { 'Content-Type': type, ...(caveat && { 'Dishflow-Caveat': caveat }) },
  });
}
