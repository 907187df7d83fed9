import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { formatDuration } from '../domain/common/durations.js';
import { messageOf } from '../domain/common/errors.js';
import type { DryRun } from '../domain/observation/dry-run.js';
import { Action } from './action.js';
import { call, freshKey, part } from './api.js';
import { Elevations } from './elevations.js';
import { clock, Table } from './parts.js';

const EXAMPLE = `name: pointing-check
dishes: all
minDishes: 80%
band: "2"
scans:
  - { target: "Sigma Oct, radec, 21:08:46.9, -88:57:23", duration: 60s }
`;

function Timeline({
  dryRun: { observations, problems, warnings, leftToOthers, couldStartAt },
}: {
  dryRun: DryRun;
}): VNode {
  const range = (from: number, to: number): string => `${from.toFixed(1)}° to ${to.toFixed(1)}°`;
  const rows = observations.flatMap(({ name, scans }) =>
    scans.map((scan) => [
      name,
      `${scan.scan}. ${scan.name}`,
      scan.band,
      formatDuration(scan.setUpSeconds),
      formatDuration(scan.slewSeconds),
      clock(scan.start),
      clock(scan.end),
      range(scan.elevation.least, scan.elevation.most),
      range(scan.azimuth.first, scan.azimuth.last),
    ]),
  );
  return (
    <section aria-live="polite">
      <h2>Dry run</h2>
      <ul>
        {problems.map((problem) => (
          <li class="bad">✕ {problem}</li>
        ))}
        {couldStartAt && <li>The sky allows it from {couldStartAt}</li>}
        {warnings.map((warning) => (
          <li class="doubtful">▲ {warning}</li>
        ))}
        {leftToOthers.map((note) => (
          <li>Left to others: {note}</li>
        ))}
        {problems.length === 0 && <li class="good">✓ No problems</li>}
      </ul>
      {rows.length > 0 && <Elevations observations={observations} />}
      {observations.length === 1 && (
        <p>{Math.round(100 * (observations[0]?.onSourceShare ?? 0))}% of the time is on source.</p>
      )}
      {rows.length > 0 && (
        <Table
          headings={[
            'Observation',
            'Scan',
            'Band',
            'Set-up',
            'Slew',
            'Start (UTC)',
            'End',
            'Elevation',
            'Azimuth',
          ]}
          rows={rows}
        />
      )}
    </section>
  );
}

/** Only the very text that has passed a dry run can be submitted. */
export function SubmitPage(): VNode {
  const [text, setText] = useState(EXAMPLE);
  const [start, setStart] = useState('');
  const [tried, setTried] = useState<{ of: string; dryRun: DryRun; key: string }>();
  const query = start.trim() && `?start=${part(start.trim())}`;
  const dryRun = tried?.of === query + text ? tried.dryRun : undefined;

  const refused = (error: unknown): DryRun => ({
    kind: 'observation',
    ok: false,
    problems: messageOf(error).split('\n'),
    warnings: [],
    leftToOthers: [],
    observations: [],
  });
  const rehearse = async (): Promise<void> =>
    setTried({
      of: query + text,
      key: freshKey(),
      dryRun: await call<DryRun>('POST', `dry-runs${query}`, text).catch(refused),
    });
  // One dry run makes one observation, however often it is submitted.
  const submit = async (): Promise<string> => {
    const name = dryRun?.observations[0]?.name.replace(/[^\w.+-]+/g, '-').slice(0, 60);
    const key = `${dryRun?.kind === 'observation' && name ? name : 'campaign'}-${tried?.key ?? ''}`;
    const path = `${dryRun?.kind ?? ''}s${query}`;
    location.hash = (await call<{ location: string }>('POST', path, text, key)).location;
    return 'Submitted';
  };
  return (
    <>
      <h1>Submit a plan</h1>
      <label>
        An observation, a campaign or a Scheduling Block Definition, in YAML or JSON
        <textarea
          class="code"
          rows={14}
          spellcheck={false}
          value={text}
          onInput={({ currentTarget }) => setText(currentTarget.value)}
        />
      </label>
      <p class="row">
        <label>
          From a file{' '}
          <input
            type="file"
            onChange={({ currentTarget }) => void currentTarget.files?.[0]?.text().then(setText)}
          />
        </label>
        <label>
          Start{' '}
          <input
            placeholder="now, +30s or ISO 8601"
            value={start}
            onInput={({ currentTarget }) => setStart(currentTarget.value)}
          />
        </label>
        <button type="button" onClick={() => void rehearse()}>
          Dry run
        </button>
        <Action label="Submit" disabled={!dryRun?.ok} run={submit} />
      </p>
      {dryRun && <Timeline dryRun={dryRun} />}
    </>
  );
}
