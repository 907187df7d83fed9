import type { VNode } from 'preact';
import type { DishReport, ObservationReport, ScanReport } from '../domain/observation/report.js';
import { Action } from './action.js';
import { part, useSnapshots } from './api.js';
import { Fresh, Progress, Table, TemporalLink, Word } from './parts.js';
import { PathPlot } from './path-plot.js';
import { act, Heading } from './run-parts.js';
import { TimeAxis } from './time-axis.js';

function Cell({ dish, scan }: { dish: DishReport; scan: ScanReport }): VNode {
  const cell = dish.scans[scan.scan - 1];
  if (cell?.reason)
    return (
      <span class={cell.onSourceSeconds > 0 ? 'doubtful' : 'bad'} title={cell.reason}>
        {cell.onSourceSeconds > 0 ? '▲' : '✕'} {cell.onSourceSeconds.toFixed(1)} s
      </span>
    );
  if (scan.status === 'PREPARING' || scan.status === 'TRACKING') return <Word is={dish.status} />;
  return cell ? <span class="good">✓ {cell.onSourceSeconds.toFixed(1)} s</span> : <>–</>;
}

const dropOuts = ({ scans, reason }: DishReport): string =>
  [...new Set([...scans.flatMap((cell) => cell?.reason ?? []), ...(reason ? [reason] : [])])].join(
    '; ',
  );

/** It names the scan, as another may have begun by the time that the operator confirms. */
function Skip({ path, report }: { path: string; report: ObservationReport }): VNode {
  const { scan, name } =
    report.scans.find(({ status }) => status !== 'COMPLETED' && status !== 'SKIPPED') ?? {};
  return (
    <Action
      label="Skip scan"
      confirm={`Skip scan ${scan ?? ''} (${name ?? ''})?`}
      disabled={!scan}
      run={act(`${path}/skip`, { scan })}
    />
  );
}

export function ObservationPage({ id }: { id: string }): VNode {
  const path = `observations/${part(id)}`;
  return (
    <Fresh live={useSnapshots<ObservationReport>(`${path}/events`)}>
      {(report) => (
        <>
          <Heading report={report} />
          {!report.endedAt && (
            <p class="row">
              <Action
                label="Pause"
                disabled={report.status === 'PAUSED'}
                run={act(`${path}/pause`)}
              />
              <Action
                label="Resume"
                disabled={report.status !== 'PAUSED'}
                run={act(`${path}/resume`)}
              />
              <Skip path={path} report={report} />
              <Action
                label="Cancel"
                confirm={`Cancel ${report.name}?`}
                run={act(`${path}/cancel`)}
              />
            </p>
          )}
          {report.warnings?.map((warning) => (
            <p class="doubtful">▲ {warning}</p>
          ))}
          <TimeAxis report={report} />
          <div class="beside">
            <Table
              headings={[
                'Dish',
                'Status',
                ...report.scans.map((scan) => (
                  <>
                    {scan.scan}. {scan.name}
                    <br />
                    band {scan.band}, {scan.seconds} s<br />
                    <Word is={scan.status} />
                  </>
                )),
                'Why it lost time',
                '',
              ]}
              rows={report.dishes.map((dish) => [
                <a href={`#/dishes/${dish.dish}`}>{dish.dish}</a>,
                <Word is={dish.status} />,
                ...report.scans.map((scan) => <Cell dish={dish} scan={scan} />),
                dropOuts(dish),
                <TemporalLink
                  query={`Dish="${dish.dish}" AND Observation=${JSON.stringify(id)}`}
                />,
              ])}
            />
            <PathPlot report={report} />
          </div>
          <h2>Progress</h2>
          <Progress entries={report.progress} />
        </>
      )}
    </Fresh>
  );
}
