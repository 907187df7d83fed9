/** Reads the pointing record of a track or an observation from the store. It needs no worker. */
import { timeFrom } from '../domain/common/durations.js';
import { InputError, NotFound } from '../domain/common/errors.js';
import { time } from '../domain/common/fields.js';
import { dishName } from '../domain/common/names.js';
import { rounded } from '../domain/common/numbers.js';
import { someOf } from '../domain/common/text.js';
import { isoFromTai, taiFromUnix } from '../domain/common/time.js';
import { validate } from '../domain/common/validate.js';
import { ARCSEC_PER_DEGREE } from '../domain/limits.js';
import type { Flag, Hole, PointingSample, Sample, Window } from '../domain/pointing/record.js';
import type { Location } from '../domain/site.js';
import { ephemeris } from '../sky/horizon.js';
import { offsetFrom } from '../sky/vectors.js';
import type { StoredRecord } from '../store/pointing-store.js';
import { TableStore } from '../store/table-store.js';
import { describeIfAny } from '../temporal/service.js';
import { explained, type ClientService } from './errors.js';

export interface PointingOptions {
  /** All of them by default. */
  dishes?: readonly string[];
  /** ISO 8601. */
  from?: string;
  until?: string;
  /** Seconds. At most one sample of a dish is given for each such step. */
  every?: number;
}

const RECORDED = ['Observation', 'FollowTrack'];

export class PointingRecord {
  private constructor(
    readonly id: string,
    private readonly stored: StoredRecord | undefined,
    private readonly isRunning: boolean,
  ) {}

  /** With no Temporal: the latest record that has this id, in a folder or an `s3://` store. */
  static async fromStore(id: string, place?: string): Promise<PointingRecord | undefined> {
    const stored = await new TableStore(place).pointing.open(id);
    return stored && new PointingRecord(id, stored, false);
  }

  /** @internal */
  static async open(service: ClientService, id: string): Promise<PointingRecord> {
    const description = await explained(service, describeIfAny(service, id));
    if (description && !RECORDED.includes(description.type))
      throw new InputError(
        `"${id}" is a ${description.type} workflow, and only a track or an observation has a pointing record; "dishflow observations" lists those`,
      );
    const runId = description?.raw.workflowExecutionInfo?.firstRunId ?? undefined;
    const stored = await service.store.pointing.open(id, runId);
    const isRunning = description?.status.name === 'RUNNING';
    if (stored ?? isRunning) return new PointingRecord(id, stored, isRunning);
    throw new NotFound(
      description
        ? `The store ${service.store.place} has no pointing record of "${id}"; it may have been pruned or never have begun, or the workers have another DISHFLOW_STORE`
        : `There is no track or observation with the id "${id}"; "dishflow observations" lists them`,
    );
  }

  /** What its reader must know: that some flags or samples may be missing. Undefined for a whole record. */
  get caveat(): string | undefined {
    const holes = this.holes.map(({ from, until }) => `from ${from} to ${until}`);
    const unclosed = this.isRunning
      ? 'it is still running, so its latest time is not accounted for yet'
      : 'its record was never closed, so some flags may be missing';
    const caveats = [
      ...(this.stored?.isClosed ? [] : [unclosed]),
      ...(holes.length > 0 ? [`it has no samples ${someOf(holes)}`] : []),
    ];
    return caveats.join('; ') || undefined;
  }

  /** The times within its legs of which the store has no samples. */
  get holes(): Hole[] {
    return this.stored?.holes ?? [];
  }

  /** When each dish was not seen on source within a scan. */
  async flags(): Promise<Flag[]> {
    return (await this.stored?.flags()) ?? [];
  }

  /** In order of time. */
  async *samples(options: PointingOptions = {}): AsyncGenerator<PointingSample> {
    const dishes = (options.dishes ?? []).map((typed) =>
      validate(dishName, typed, 'The dish name'),
    );
    const [from = 0, until = Infinity] = (['from', 'until'] as const).map((edge) =>
      taiOf(options[edge], edge),
    );
    const { every = 0 } = options;
    const lastStep = new Map<string, number>();
    for await (const { windows, ...chunk } of this.stored?.chunks({ dishes, from, until }) ?? []) {
      const rows = chunk.dishes.flatMap(({ dish, location, samples }) => {
        const describe = describing(dish, location, windows);
        return samples.flatMap((sample) => {
          const step = every > 0 ? Math.floor(sample.tai / every) : sample.tai;
          if (sample.tai < from || sample.tai > until || lastStep.get(dish) === step) return [];
          lastStep.set(dish, step);
          return describe(sample);
        });
      });
      yield* rows.sort((a, b) => a.tai - b.tai);
    }
    const absent = dishes.find((dish) => !lastStep.has(dish));
    if (absent && !this.isRunning && from === 0 && until === Infinity)
      throw new NotFound(`The record of "${this.id}" has no samples of ${absent}`);
  }
}

function taiOf(typed: string | undefined, edge: string): number | undefined {
  if (typed === undefined) return undefined;
  return taiFromUnix(timeFrom(validate(time, typed, `"${edge}"`), Date.now() / 1000) ?? NaN);
}

function describing(dish: string, location: Location, windows: Window[]) {
  const targets = windows.map(({ sky }) => sky && ephemeris(sky.target, location, sky));
  const unbent = windows.map(
    ({ sky }) => sky && ephemeris(sky.target, location, { dut1: sky.dut1 }),
  );
  const known = (value: number): number | null => (Number.isNaN(value) ? null : value);
  return (sample: Sample): PointingSample => {
    const index = windows.findIndex(({ from, until }) => from <= sample.tai && sample.tai <= until);
    const centre = targets[index]?.(sample.tai);
    const [across = 0, up = 0] = centre ? offsetFrom(centre, sample) : [];
    const isBent = centre && windows[index]?.sky?.refraction;
    const raised = isBent ? centre.elevation - (unbent[index]?.(sample.tai).elevation ?? 0) : 0;
    return {
      dish,
      scan: windows[index]?.scan ?? 0,
      time: isoFromTai(sample.tai),
      ...sample,
      desiredAzimuth: known(sample.desiredAzimuth),
      desiredElevation: known(sample.desiredElevation),
      fromTarget: centre
        ? {
            crossElevation: rounded(across * ARCSEC_PER_DEGREE),
            elevation: rounded(up * ARCSEC_PER_DEGREE),
          }
        : null,
      refraction: centre ? rounded(raised * ARCSEC_PER_DEGREE) : null,
    };
  };
}
