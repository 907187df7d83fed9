import { z } from 'zod';
import { Refusal } from '../problem.js';
import type { Route, Services } from '../route.js';

const ok = z.object({ status: z.literal('ok') });
const READY_MS = 2000;

export function serviceRoutes({ dishflow }: Services): Route[] {
  const { temporal } = dishflow;
  return [
    {
      method: 'get',
      path: '/health',
      summary: 'The server is running',
      role: 'anyone',
      returns: ok,
      handle: () => ({ status: 'ok' }),
    },
    {
      method: 'get',
      path: '/ready',
      summary: 'Temporal answers, so work can be submitted',
      role: 'anyone',
      returns: ok,
      handle: () =>
        temporal
          .withDeadline(Date.now() + READY_MS, () => temporal.workflowService.getSystemInfo({}))
          .then(
            () => ({ status: 'ok' }),
            () => Promise.reject(new Refusal(503, 'Temporal cannot be reached')),
          ),
    },
    {
      method: 'get',
      path: '/me',
      summary: "The caller, and the address of Temporal's web UI",
      returns: z.object({
        name: z.string().nullable(),
        role: z.enum(['viewer', 'operator']),
        temporalUi: z.string().optional(),
      }),
      handle: ({ caller }) => ({ ...caller, temporalUi: dishflow.linkTo() }),
    },
  ];
}
