/**
 * Checks the messages that workflows receive, since any Temporal client can send one.
 *
 * Loading zod anew for each workflow would cost more than a whole command, so the bundle loads this
 * module once and shares it. Temporal freezes what a shared module exports, and a frozen schema
 * cannot parse: export functions only.
 */
import { z } from 'zod';
import type { Release, Ticket } from './arbitration.js';
import type { Interruption } from './contract.js';

const id = z.string().min(1).max(1000);
const sessionId = z.int().min(0);

const ticket = z.object({
  id,
  command: z.string().max(1000),
  submittedAt: z.number().optional(),
  reserves: z.object({ kind: z.enum(['track', 'observation']), holder: id }).optional(),
});

const changes = z
  .object({
    settings: z
      .object({
        ignoreSpf: z.boolean(),
        ignoreSpfrx: z.boolean(),
        powerLimitKw: z.number(),
        interpolation: z.enum(['Spline', 'Newton']),
        onSourceThreshold: z.number().nullable(),
        timeLimit: z.number().positive(),
      })
      .partial(),
    pointingModels: z.record(z.string(), z.record(z.string(), z.number())),
    maintenance: z.boolean(),
    scanId: z.string().nullable(),
    table: z.object({ endIndex: z.int(), lastTime: z.number() }).nullable(),
    trackWanted: z.boolean(),
  })
  .partial();

const release = z.object({
  id,
  at: z.number(),
  onTime: z.boolean(),
  sessionId: sessionId.nullable().optional(),
  stowed: z.union([z.boolean(), z.literal('surprise')]).optional(),
  changes: changes.optional(),
});

const claim = ticket.required({ submittedAt: true });
const session = z.object({ id, replacement: sessionId.optional() });
const interruption = z.object({
  by: z.enum(['stow', 'abort', 'track-stop']),
  reason: z.string().max(2000),
});

export const readId = (message: unknown): string | undefined => id.safeParse(message).data;
export const readTicket = (message: unknown): Ticket | undefined => ticket.safeParse(message).data;
export const readClaim = (message: unknown): z.output<typeof claim> | undefined =>
  claim.safeParse(message).data;
export const readRelease = (message: unknown): Release | undefined =>
  release.safeParse(message).data;
export const readSession = (message: unknown): z.output<typeof session> | undefined =>
  session.safeParse(message).data;
export const readInterruption = (message: unknown): Interruption | undefined =>
  interruption.safeParse(message).data;
