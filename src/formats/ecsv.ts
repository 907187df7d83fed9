/** The header of astropy's ECSV, which gives each column's unit, and a Time's format and scale. */
import { z } from 'zod';
import { messageOf } from '../domain/common/errors.js';
import type { Line } from './cells.js';
import { SourceDocument } from './document.js';
import { wordsOf, type Refuse } from './table-words.js';

export const isEcsv = (text: string): boolean => /^"?# ?%ECSV/.test(text);

/** An ordered map comes as a list of maps with one key each. */
const anyMap = z.preprocess(
  (value): unknown => (Array.isArray(value) ? Object.assign({}, ...(value as object[])) : value),
  z.record(z.string(), z.unknown()),
);
const headerSchema = z.object({
  datatype: z.array(z.object({ name: z.string(), unit: z.string().nullish() })),
  meta: anyMap.nullish(),
});
const timeColumn = z.object({
  __class__: z.string().regex(/\.Time(Delta)?$/),
  format: z.string(),
  scale: z.string().nullish(),
});

/** The words that the header has for each column, by its name. */
export function ecsvWords(
  comments: Line[],
  refuse: Refuse,
): (heading: string, isTime: boolean) => string[] {
  const yaml = comments
    .slice(1)
    .map(({ text }) => text.replace(/^# ?/, ''))
    .join('\n');
  let header: z.output<typeof headerSchema>;
  try {
    header = new SourceDocument(`\n${yaml}`, 'its ECSV header').validate(headerSchema);
  } catch (error) {
    return refuse(messageOf(error));
  }
  const { datatype, meta } = header;
  const serialized = anyMap.safeParse(meta?.__serialized_columns__).data ?? {};
  const clocks = Object.entries(meta ?? {}).flatMap(([key, value]) =>
    /^(timesys|time_?(scale|zone|system|unit)|tz)$/i.test(key) ? wordsOf(String(value)) : [],
  );
  return (heading, isTime) => {
    const column =
      datatype.find(({ name }) => name === heading) ??
      refuse(`its ECSV header does not describe the column "${heading.slice(0, 40)}"`);
    // A unit such as "10 s" or "deg / s" must not pass for its last word.
    const unit = /^[\p{L}°]*$/u.test(column.unit ?? '')
      ? wordsOf(column.unit ?? '')
      : [column.unit ?? ''];
    const time = timeColumn.safeParse(serialized[heading]).data;
    if (!time) return [...unit, ...(isTime ? clocks : [])];
    if (time.__class__.endsWith('Delta'))
      return ['relative', time.format === 'jd' ? 'd' : time.format];
    // Unix time is UTC, whatever scale the Time was held in.
    return time.format.startsWith('unix')
      ? wordsOf(time.format)
      : [...wordsOf(time.format), ...wordsOf(time.scale ?? '')];
  };
}
