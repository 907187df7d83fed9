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
    // Spelt out, since \p{Cc} means nothing to most readers of a JSON Schema.
    // eslint-disable-next-line no-control-regex
    .regex(/^[^\x00-\x1f\x7f-\x9f]*$/, 'must not hold control characters')
    .refine((text) => !/\p{Cs}/u.test(text), 'must be valid Unicode');

export const workflowKey = printable(200)
  .refine((key) => new TextEncoder().encode(key).length <= 200, 'must be at most 200 bytes')
  .refine(
    (key) => !/^(array|dish|watchdog|wind):/.test(key),
    'must not begin with array:, dish:, watchdog: or wind:, which dishflow keeps for itself',
  );
