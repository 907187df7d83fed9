/** Checks the messages of an observation of release 0.1.0. It is shared like `contract/messages`. */
import { z } from 'zod';
import { END_MODES } from '../vocabulary.js';
import type { DishTerms, News, Order } from './orders.js';

const id = z.string().min(1).max(1000);

// A scan is checked when its observation starts, and a bad one only fails the step that uses it.
const scan = z.looseObject({
  name: z.string(),
  course: z.looseObject({ duration: z.number() }),
  tuning: z.looseObject({}),
});
const order = z.object({
  step: z.int(),
  scan: scan.optional(),
  start: z.number().optional(),
  finish: z.boolean().optional(),
});
const dishTerms = z.object({
  dish: id,
  observation: id,
  since: z.number(),
  stowedSince: z.number(),
  endMode: z.enum(END_MODES),
  patience: z.number().positive(),
  lead: z.number().positive().optional(),
  lookEvery: z.number().positive().optional(),
  order,
});
const gap = z.looseObject({ reason: z.string() });
const news = z.object({
  dish: id,
  from: id,
  step: z.int(),
  state: z.enum(['on-source', 'scanned', 'left']),
  result: z
    .looseObject({ onSourceSeconds: z.number(), gapSeconds: z.number(), gaps: z.array(gap) })
    .optional(),
  reason: z.string().optional(),
  cause: z.enum(['wind', 'person', 'fault']).optional(),
});

export const readOrder = (message: unknown) => order.safeParse(message).data as Order | undefined;
export const readDishTerms = (message: unknown) =>
  dishTerms.safeParse(message).data as DishTerms | undefined;
export const readNews = (message: unknown) => news.safeParse(message).data as News | undefined;
