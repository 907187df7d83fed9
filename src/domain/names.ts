/** Names and ids that users choose. */
import { z } from 'zod';

export const dishName = z
  .string()
  .trim()
  .regex(/^[A-Za-z][\w-]{0,31}$/, 'a dish name is a letter and up to 31 letters, digits, - or _')
  .toUpperCase();

export const printable = (most: number): z.ZodString =>
  z
    .string()
    .min(1, 'must not be empty')
    .max(most, `must be at most ${most} characters`)
    .regex(/^\P{Cc}*$/u, 'must not hold control characters');

export const workflowKey = printable(200).refine(
  (key) => !/^(array|dish|watchdog|wind):/.test(key),
  'must not begin with array:, dish:, watchdog: or wind:, which dishflow keeps for itself',
);
