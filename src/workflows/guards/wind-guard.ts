import {
  CancellationScope,
  continueAsNew,
  defineSignal,
  log,
  setCurrentDetails,
  setHandler,
  upsertMemo,
  workflowInfo,
} from '@temporalio/workflow';
import { escapeMarkdown } from '../../domain/common/text.js';
import { readExcess } from '../../domain/contract/messages.js';
import type { Excess, WindReport } from '../../domain/guards/wind.js';
import { WIND_GUARD } from '../../domain/log/origin.js';
import type { EntryRow } from '../../domain/log/rows.js';
import { historyIsLong } from '../common/checkpoint.js';
import { postLog, writeLog } from '../common/logbook.js';
import { sending, watching } from '../common/steps.js';
import { unless } from '../common/suspender.js';

const REPORTS_PER_RUN = 50;

/** Stows every dish while the wind holds them. It sees a summary three times a minute, not samples. */
export function WindGuard(
  last: WindReport | null = null,
  heldSince: number | null = null,
): Promise<void> {
  let missed: Excess | undefined;
  setHandler(defineSignal<[unknown]>('missed'), (message) => void (missed = readExcess(message)), {
    description: 'From a worker: it stowed dishes for a wind that this guard did not see',
  });
  const isBehind = (): boolean => !!missed && missed.at > (last?.window.exceeded?.at ?? 0);

  return CancellationScope.nonCancellable(async () => {
    for (let reports = 0; reports < REPORTS_PER_RUN; reports++) {
      let report = undefined as WindReport | null | undefined;
      await unless(
        isBehind,
        async () => (report = await watching('Watch the wind').watchWind(last)),
      );
      if (missed && isBehind()) report = await watching('Take in a wind').watchWind(last, missed);
      if (!report) return;
      const { state, hold, mean, gust } = report.status;
      // Commands read the hold from the memo, so it is published before any dish is stowed.
      const since = hold === null ? undefined : (last?.heldSince ?? report.reportedAt);
      report = { ...report, heldSince: since };
      upsertMemo({ wind: report });
      if (!since !== !last?.heldSince) postLog([holdRow(report, reports)]);
      setCurrentDetails(
        escapeMarkdown(`${state}: mean ${mean ?? '?'} m/s, gust ${gust ?? '?'} m/s. ${hold ?? ''}`),
      );
      if (state !== last?.status.state) log.info(`The wind is ${state}`, { mean, gust, hold });
      last = report;

      const again = heldSince !== null;
      heldSince = hold === null ? null : (heldSince ?? Date.now());
      if (heldSince !== null) await sending('Stow every dish').stowForWind(heldSince, again);
      const isFresh = mean !== null && gust !== null && state !== 'STALE';
      writeLog(isFresh ? [{ at: report.reportedAt, mean, gust }] : []);
      if (historyIsLong()) break;
    }
    await continueAsNew<typeof WindGuard>(last, heldSince);
  });
}

function holdRow({ status: { hold }, reportedAt }: WindReport, count: number): EntryRow {
  const { runId, taskQueue } = workflowInfo();
  return {
    id: `${runId} ${count}`,
    at: reportedAt,
    kind: 'hold',
    origin: WIND_GUARD,
    text: `The wind hold ${hold === null ? 'ends' : `begins: ${hold}`}`,
    hold: { cause: 'wind', of: taskQueue, begins: hold !== null },
  };
}
