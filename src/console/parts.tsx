/** What every page uses. A state is always a word or a symbol too, never a colour alone. */
import { createContext, type ComponentChildren, type VNode } from 'preact';
import { useContext } from 'preact/hooks';
import type { ProgressEntry } from '../domain/command/record.js';
import { part, useNow, type Live } from './api.js';

export interface Me {
  name: string | null;
  role: 'viewer' | 'operator';
  temporalUi?: string;
}

export const Session = createContext<Me>({ name: null, role: 'viewer' });

const TONES = {
  good: /^(COMPLETED|OK|TRACK|TRACKING|ON_SOURCE|OPERATE|CALM|CONNECTED)$/,
  bad: /^(FAILED|REJECTED|UNREACHABLE|INCOMPATIBLE|HIGH|DROPPED)$/,
  doubtful:
    /^(ABORTED|DEGRADED|UNKNOWN|STALE|CALMING|MAINTENANCE|SUSPENDED|PAUSED|INTERRUPTED|EXPIRED|SKIPPED)$/,
};

export const toneOf = (word: string): string =>
  Object.entries(TONES).find(([, words]) => words.test(word))?.[0] ?? 'plain';
export const Word = ({ is }: { is: string }): VNode => (
  <span class={`word ${toneOf(is)}`}>{is}</span>
);
export const clock = (iso = ''): string => iso.slice(11, 19);

export function TemporalLink({
  id,
  query,
  children,
}: {
  id?: string;
  query?: string;
  children?: ComponentChildren;
}): VNode | null {
  const { temporalUi } = useContext(Session);
  if (!temporalUi) return null;
  const href = `${temporalUi}${id === undefined ? '' : `/${part(id)}`}${query === undefined ? '' : `?query=${part(query)}`}`;
  return (
    <a href={href} target="_blank" rel="noreferrer">
      {children ?? 'Temporal'} ↗
    </a>
  );
}

/** Shows live data, and says so plainly when it has stopped being live. */
export function Fresh<Data>({
  live,
  seconds = 5,
  children,
}: {
  live: Live<Data>;
  seconds?: number;
  children: (data: Data) => VNode;
}): VNode {
  const { data, at, problem } = live;
  const age = Math.round((useNow() - at) / 1000);
  const hasEnded = typeof data === 'object' && data !== null && 'endedAt' in data;
  const stale = !hasEnded && (age > seconds || problem !== undefined);
  return (
    <>
      {stale && (
        <p role="alert" class="banner">
          ⚠ {data ? `STALE: this is ${Math.max(0, age)} s old.` : 'No data.'} {problem}
        </p>
      )}
      <div class={stale ? 'stale' : ''}>
        {data === undefined ? !stale && <p>Loading…</p> : children(data)}
      </div>
    </>
  );
}

export function Table({
  headings,
  rows,
}: {
  headings: ComponentChildren[];
  rows: ComponentChildren[][];
}): VNode {
  return (
    <div class="scroll">
      <table>
        <thead>
          <tr>
            {headings.map((heading) => (
              <th scope="col">{heading}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((cells) => (
            <tr>
              {cells.map((cell) => (
                <td>{cell}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

export const Progress = ({ entries }: { entries: ProgressEntry[] }): VNode => (
  <ol class="progress">
    {entries.map(({ time, message }) => (
      <li>
        <time>{clock(time)}</time> {message}
      </li>
    ))}
  </ol>
);
