/** Schemas for the durations and times that users type. */
import { z } from 'zod';
import { durationSeconds, momentFrom, timeFrom } from './durations.js';
import { between } from './validate.js';

export const duration = (least: number, most: number) =>
  z
    .union(
      [z.number(), z.string()],
      'must be seconds, or a duration such as 90s, 5m, 1h30m or 01:30:00',
    )
    .transform((typed) => durationSeconds(typed) ?? NaN)
    .pipe(
      z
        .number('must be seconds, or a duration such as 90s, 5m, 1h30m or 01:30:00')
        .pipe(between(least, most, 'seconds')),
    );

export const time = z
  .string()
  .refine(
    (typed) => timeFrom(typed, 0) !== undefined,
    'must be a time such as 2027-01-31T22:00:00Z, or +30s',
  );

export const moment = z
  .string()
  .refine(
    (typed) => momentFrom(typed, 0) !== undefined,
    'must be a time such as 2027-01-31T22:00:00Z, or -12h',
  );
