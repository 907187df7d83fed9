/** Who gave an order, and by which way in. */

/** `temporal` is any other Temporal client, its web UI included. */
export const WAYS_IN = [
  'cli',
  'library',
  'http',
  'console',
  'tango',
  'temporal',
  'schedule',
  'campaign',
  'dishflow',
] as const;

export interface Origin {
  caller?: string;
  via: (typeof WAYS_IN)[number];
  /** The API took the name from a token. Any other name is only what the caller said. */
  proven?: boolean;
}

export const UNKNOWN_ORIGIN: Origin = { via: 'temporal' };
export const WIND_GUARD: Origin = { caller: 'the wind guard', via: 'dishflow' };
export const WATCHDOG: Origin = { caller: 'the watchdog', via: 'dishflow' };
export const KEEPER: Origin = { caller: 'the keeper', via: 'dishflow' };

/** A name that is given for one order is only stated, whatever was proven before. */
export const calledBy = (origin: Origin, caller?: string): Origin =>
  caller === undefined || caller === origin.caller ? origin : { caller, via: origin.via };

/** To end a sentence with. */
export const byWhom = ({ caller }: Origin): string => (caller ? ` (by ${caller})` : '');
