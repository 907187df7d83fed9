/** Chooses the time that a page is about: the last few hours, or those before some time. */
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';

const HOURS = [0.25, 1, 4, 12, 24, 168];
const nameOf = (hours: number): string =>
  hours < 1 ? `${60 * hours} minutes` : hours > 24 ? `${hours / 24} days` : `${hours} h`;

export function usePeriod(): [query: URLSearchParams, form: VNode] {
  const [hours, setHours] = useState(12);
  const [end, setEnd] = useState('');
  const until = Date.parse(`${end}Z`);
  const query = new URLSearchParams({ from: `-${hours}h` });
  if (until) {
    query.set('from', new Date(until - 3_600_000 * hours).toISOString());
    query.set('until', new Date(until).toISOString());
  }
  const form = (
    <>
      <label>
        The last{' '}
        <select
          value={hours}
          onChange={({ currentTarget }) => setHours(Number(currentTarget.value))}
        >
          {HOURS.map((each) => (
            <option value={each}>{nameOf(each)}</option>
          ))}
        </select>
      </label>
      <label>
        before now, or (UTC){' '}
        <input
          type="datetime-local"
          onChange={({ currentTarget }) => setEnd(currentTarget.value)}
        />
      </label>
    </>
  );
  return [query, form];
}
