/** What the pages of an observation and of a campaign share. */
import type { VNode } from 'preact';
import type { CampaignReport, ObservationReport } from '../domain/observation/report.js';
import { call } from './api.js';
import { TimeBar } from './causes.js';
import { TemporalLink, Word } from './parts.js';

export const act = (path: string, body?: object) => async (): Promise<string> =>
  (await call<{ done: string }>('POST', path, JSON.stringify(body))).done;

export function Heading({
  report: { kind, id, name, status, reason, caller, time },
}: {
  report: ObservationReport | CampaignReport;
}): VNode {
  return (
    <>
      <h1>
        {name} <Word is={status} />{' '}
        <TemporalLink
          query={`${kind === 'campaign' ? 'Campaign' : 'Observation'}=${JSON.stringify(id)}`}
        />
      </h1>
      <p>
        {id}
        {caller && `, for ${caller}`}
        {reason && `: ${reason}`}
      </p>
      {time && <TimeBar time={time} />}
    </>
  );
}
