/** The log, newest first, and a form for notes. */
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { MOST_NOTE_CHARACTERS, whoOf, type LogEntry } from '../domain/log/rows.js';
import { Action } from './action.js';
import { call, freshKey, usePolled } from './api.js';
import { clock, Fresh, Table } from './parts.js';
import { usePeriod } from './period.js';

const MOST_ENTRIES = 500;
const TONES: Partial<Record<LogEntry['kind'], string>> = {
  alarm: 'bad',
  missing: 'bad',
  hold: 'doubtful',
  keeper: 'doubtful',
  note: 'good',
};

function Entries({ query }: { query: string }): VNode {
  return (
    <Fresh live={usePolled<LogEntry[]>(`log?limit=${MOST_ENTRIES}&${query}`, 3000)} seconds={15}>
      {(entries) => (
        <section class="log" aria-label="Entries">
          <Table
            headings={['UTC', 'Kind', 'Dish', 'Who', 'What', 'Run']}
            rows={entries
              .toReversed()
              .map((entry) => [
                <time title={entry.time}>{clock(entry.time)}</time>,
                <span class={TONES[entry.kind]}>{entry.kind}</span>,
                entry.dish && <a href={`#/dishes/${entry.dish}`}>{entry.dish}</a>,
                whoOf(entry),
                <p>{entry.text}</p>,
                <small>{entry.run}</small>,
              ])}
          />
          {entries.length === 0 && <p>There are no such entries.</p>}
          {entries.length === MOST_ENTRIES && (
            <p>These are only the latest {MOST_ENTRIES}. Choose an earlier end, a dish or a run.</p>
          )}
        </section>
      )}
    </Fresh>
  );
}

export function LogPage(): VNode {
  const [query, period] = usePeriod();
  const [about, setAbout] = useState<{ dish?: string; run?: string }>({});
  const [note, setNote] = useState({ text: '', key: '' });
  for (const [name, value] of Object.entries(about)) if (value) query.set(name, value);
  const filter = (name: 'dish' | 'run', label: string): VNode => (
    <label>
      {label}{' '}
      <input
        size={name === 'dish' ? 7 : 18}
        onChange={({ currentTarget }) =>
          setAbout({ ...about, [name]: currentTarget.value.trim() || undefined })
        }
      />
    </label>
  );
  const add = async (): Promise<string> => {
    await call('POST', 'log', JSON.stringify({ text: note.text, ...about }), note.key);
    setNote((now) => (now === note ? { text: '', key: '' } : now));
    return 'The note is in the log';
  };
  return (
    <>
      <div class="row">
        <h1>Log</h1> {period} {filter('dish', 'Dish')} {filter('run', 'Run')}
      </div>
      <label>
        A note{about.dish && ` about ${about.dish}`}
        {about.run && ` on ${about.run}`}
        <textarea
          rows={2}
          maxLength={MOST_NOTE_CHARACTERS}
          value={note.text}
          onInput={({ currentTarget }) =>
            setNote({ text: currentTarget.value, key: `${Date.now()}-${freshKey()}` })
          }
        />
      </label>
      <p>
        <Action label="Add note" disabled={!note.text.trim()} run={add} />
      </p>
      <Entries key={query.toString()} query={query.toString()} />
    </>
  );
}
