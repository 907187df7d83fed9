/** Watches many dishes in one activity, and writes what it sees to the store. It sends them nothing. */
import { setTimeout as sleep } from 'node:timers/promises';
import { Context } from '@temporalio/activity';
import type { RecorderState } from '../../domain/checkpoint/states.js';
import { millisecondsFromTai, taiFromUnix } from '../../domain/common/time.js';
import type { TextFile } from '../../domain/contract/names.js';
import type { Flag, RecordKey, Window } from '../../domain/pointing/record.js';
import { addErrors, NO_ERRORS, type WatchResult } from '../../domain/pointing/sample-runs.js';
import { within } from '../../opcua/deadline.js';
import { bytesOf, problemWith } from '../../store/backlog.js';
import { accountFiles, samplesFile } from '../../store/pointing-store.js';
import { signalIfRunning } from '../../temporal/service.js';
import { writeLater } from '../../temporal/write-later.js';
import type { Dependencies } from '../common/dependencies.js';
import { DishSampler, type WatchedDish } from './dish-sampler.js';

export interface WatchJob {
  record: RecordKey;
  dishes: WatchedDish[];
  /** The scans that it may reach into. */
  windows: Window[];
  everyMs: number;
  /** Unix milliseconds. It takes one last sample of each dish at that time, or now if that is past. */
  until: number;
  /** No other watch follows at once, so the last samples are worth waiting for. */
  isLast: boolean;
}

const FLUSH_MS = 10_000;
const CALLS_APART_MS = 250;
const HEARTBEAT_MS = 500;
const EDGE_MS = 240;
/** A flag that flickers makes many runs, and they all go into the history. */
const MOST_RUNS = 3000;
const LAST_SAMPLE_MS = { hurried: 300, least: 4000, perDish: 25 };

export function watchingActivities(dependencies: Dependencies) {
  const { service, store, backlog } = dependencies;

  async function writeFiles(files: TextFile[]): Promise<void> {
    for (const file of files) await store.backend.write(file.name, bytesOf(file));
  }

  async function watchDishes(job: WatchJob): Promise<WatchResult> {
    const context = Context.current();
    const samplers = job.dishes.map((dish) => new DishSampler(dependencies, dish, job.windows));
    /** Only as far as the samples have been handed on. If this worker is lost, the workflow goes by this. */
    let stored: WatchResult = { runs: {}, errors: NO_ERRORS };
    let flushing = Promise.resolve();

    function flush(): Promise<void> {
      const dishes = samplers.map(({ dish, location, samples }) => ({
        dish,
        location,
        samples: samples.splice(0),
      }));
      const runs = structuredClone(
        Object.fromEntries(samplers.map((each) => [each.dish, each.runs])),
      );
      const errors = samplers.map((each) => each.errors).reduce(addErrors, NO_ERRORS);
      flushing = flushing.then(async () => {
        const file = samplesFile(job.record, service.taskQueue, { windows: job.windows, dishes });
        const problem = file && (await backlog.write(file)).problem;
        stored = { runs, errors, storeProblem: problem ?? stored.storeProblem };
      });
      return flushing;
    }

    function call(): void {
      const troubled = samplers.filter(({ needsLook }) => needsLook);
      for (const each of troubled) each.needsLook = false;
      const dishes = troubled.map(({ dish }) => dish);
      // Trouble that lasts is reported again.
      if (dishes.length > 0)
        signalIfRunning(service, job.record.id, 'look', dishes).catch(() => undefined);
    }

    // Without a sample just before each end of a scan, the scan could not be told from the moves beside it.
    const edges = (job.everyMs > EDGE_MS ? job.windows : []).flatMap(({ from, until }) =>
      [from, until].map((time) => millisecondsFromTai(time) - EDGE_MS),
    );
    const isCutShort = (): boolean =>
      context.cancellationSignal.aborted ||
      samplers.reduce((sum, { runs }) => sum + runs.length, 0) > MOST_RUNS;
    const timers = [
      setInterval(() => context.heartbeat(stored), HEARTBEAT_MS),
      setInterval(() => void flush(), FLUSH_MS),
      setInterval(call, Math.max(job.everyMs, CALLS_APART_MS)),
    ];
    try {
      while (Date.now() < job.until && !isCutShort()) {
        for (const sampler of samplers) void sampler.look();
        const tick = job.everyMs * (Math.floor((Date.now() + 5) / job.everyMs) + 1);
        const edge = edges.find((time) => time > Date.now() + 5) ?? Infinity;
        await sleep(Math.min(tick, edge, job.until) - Date.now());
      }
      const { hurried, least, perDish } = LAST_SAMPLE_MS;
      const isWhole = Date.now() >= job.until;
      const isPatient = job.isLast && isWhole;
      const after = taiFromUnix(job.until / 1000);
      const last = Promise.all(
        samplers.map((each) => (isPatient ? each.lookAfter(after) : each.look())),
      );
      const patienceMs = isPatient ? least + perDish * samplers.length : hurried;
      await within(patienceMs, last, () => new Error()).catch(() => undefined);
      call();
      await flush();
      return { ...stored, isWhole };
    } finally {
      timers.forEach(clearInterval);
      for (const sampler of samplers) sampler.stop();
    }
  }

  return {
    watchDishes,

    writeFiles,

    /** Says why, if they had to be left with Temporal. A record is never closed ahead of its flags. */
    async keepFlags(
      record: RecordKey,
      flags: Flag[],
      closes: boolean,
      { watched = [], isBehind }: Pick<RecorderState, 'watched' | 'isBehind'> = {},
    ): Promise<string | undefined> {
      const files = accountFiles(record, flags, watched, closes);
      const problem = isBehind ? undefined : await problemWith(writeFiles(files));
      if (problem ?? isBehind) await writeLater(service, files);
      return problem;
    },
  };
}
