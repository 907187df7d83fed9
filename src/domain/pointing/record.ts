/** The pointing record: where each dish pointed, and when it was not on source. */
import type { SkySettings } from '../site.js';
import type { Cause } from '../time/spans.js';
import type { Target } from '../track/target.js';
import type { StaticOffsets } from '../track/track-record.js';

/** Names a record in the store. An id can be used again, so its first run is named too. */
export interface RecordKey {
  id: string;
  runId: string;
}

/** The time of one try at a scan, in TAI. A track is scan 1. */
export interface Window {
  scan: number;
  from: number;
  until: number;
  sky?: SkySettings & { target: Target };
}

/** One reading of a controller, by its own clock. A desired position that it does not give is NaN. */
export interface Sample {
  tai: number;
  azimuth: number;
  elevation: number;
  desiredAzimuth: number;
  desiredElevation: number;
  onSource: boolean;
  staticOffsets: StaticOffsets;
}

/** A sample as users are given it. Angles are degrees, and offsets are arcseconds. */
export interface PointingSample extends Omit<Sample, 'desiredAzimuth' | 'desiredElevation'> {
  dish: string;
  /** 0 outside a scan. */
  scan: number;
  time: string;
  desiredAzimuth: number | null;
  desiredElevation: number | null;
  /** The achieved position, from the scan's target. Null where there is none. */
  fromTarget: StaticOffsets | null;
  /** By which that target was raised. */
  refraction: number | null;
}

/** Time within a scan for which a dish was not seen on source. Times are ISO 8601, in UTC. */
export interface Flag {
  dish: string;
  scan: number;
  from: string;
  until: string;
  reason: string;
  /** `onSource` for time that the report counts. */
  cause: Cause;
  /** It was on source before and after, so the report counts this time. */
  unwatched?: true;
  /** The scan's pointing solution did not come. The report counts this time too. */
  uncorrected?: true;
  /** The whole subarray had stopped, and made the scan later. It is no part of the scan's length. */
  stoppage?: true;
}

/** A time for which there should be samples, and none are in the store. */
export interface Hole {
  from: string;
  until: string;
}

/** In order of dish and time, with those that touch and have one reason joined. */
export function joinFlags(flags: readonly Flag[]): Flag[] {
  const key = ({ dish, from, until }: Flag): string => `${dish} ${from} ${until}`;
  const joined: Flag[] = [];
  for (const flag of [...flags].sort((a, b) => (key(a) < key(b) ? -1 : 1))) {
    const last = joined.at(-1);
    const isSame =
      last?.dish === flag.dish &&
      last.scan === flag.scan &&
      last.reason === flag.reason &&
      last.cause === flag.cause;
    if (!isSame || flag.from > last.until) joined.push({ ...flag });
    else if (flag.until > last.until) last.until = flag.until;
  }
  return joined;
}

/** With a longer `lookEvery`, nothing watches the dishes between two looks, and workers can sleep. */
export const isWatched = (lookEvery = 0): boolean => lookEvery <= 10;

/** 10 Hz for up to 16 dishes, falling to a little over 1 Hz for 144 or more. */
export const sampleEveryMs = (dishCount: number): number =>
  Math.min(900, Math.max(100, Math.round(6.25 * dishCount)));
