/**
 * Whether a dish may move is declared, not inferred. A dish has holds, each with one rule for how it
 * ends, and `refusalOf` says what a request may do under them. Times are Unix milliseconds.
 */

export const HOLD_KINDS = ['maintenance', 'local', 'stow', 'wind'] as const;
export type HoldKind = (typeof HOLD_KINDS)[number];

export interface Hold {
  since: number;
  reason: string;
  /** One that has ended is kept, as it still stands against some of what was submitted before it. */
  ended?: true;
  /** `since` is when word of it came. Its command has yet to say when it was submitted. */
  provisional?: true;
}

/** All that decides what a dish may be asked to do. */
export interface Standing {
  /** The latest of each kind. The wind's is the guard's to keep, and is added by whoever asks. */
  holds: Partial<Record<HoldKind, Hold>>;
  /** Until it ends, it stands against the later entries of campaigns, and the later runs of schedules. */
  lastAbort?: Hold;
  /** A stow that is owed, and that no workflow is left to make. It waits for the end of `after`. */
  stowDue?: { since: number; reason: string; after?: string };
  /** When the dish was last known to be out of stow; null once it is known to be in. */
  outOfStowAt: number | null;
}

export const FRESH_STANDING: Standing = { holds: {}, outOfStowAt: 0 };

export interface Request {
  kind:
    | 'command'
    | 'track'
    | 'observation'
    | 'abort'
    | 'acknowledgement'
    | 'clearance'
    | 'maintenance'
    /** A person named this dish. */
    | 'named stow'
    /** For the whole array, or by the watchdog. */
    | 'automatic stow'
    | 'wind stow';
  /** It can move the dish, or take it out of stow. */
  moves: boolean;
  /** For an observation, when it joined its campaign, or when its schedule was made. */
  submittedAt: number;
  /** For an observation, when it first wanted this dish, which may be long after that. */
  wantedFrom?: number;
}

export const isStow = ({ kind }: Pick<Request, 'kind'>): boolean => kind.endsWith('stow');

export const stands = (hold?: Hold): hold is Hold => hold !== undefined && !hold.ended;

const cameBefore = (time: number, hold: Hold): boolean => !hold.provisional && time < hold.since;

/** A person's word outlasts whatever was ordered before it, until a person takes it back. */
const isOverruled = ({ submittedAt, wantedFrom = submittedAt }: Request, word: Hold): boolean =>
  cameBefore(word.ended ? wantedFrom : submittedAt, word);

interface Rule {
  ends: string;
  refuses(request: Request, hold: Hold): boolean;
}

const RULES: Record<HoldKind, Rule> = {
  maintenance: {
    ends: 'a SetStowMode that names the dish',
    refuses(request, hold) {
      if (hold.ended) return false;
      if (request.kind === 'named stow') return cameBefore(request.submittedAt, hold);
      return request.moves || isStow(request);
    },
  },
  local: {
    ends: 'a later command or track for the dish, ClearLocalHold, or adding it to an observation',
    refuses(request, hold) {
      if (request.kind === 'observation') return !hold.ended;
      return (request.moves || isStow(request)) && cameBefore(request.submittedAt, hold);
    },
  },
  stow: {
    ends: 'a request to move that is submitted after it',
    refuses(request, hold) {
      if (isStow(request) || request.kind === 'maintenance') return false;
      return isOverruled(request, hold);
    },
  },
  wind: {
    ends: 'calmSeconds of fresh, low readings',
    refuses: ({ moves }, hold) => moves && !hold.ended,
  },
};

export const howItEnds = (kind: HoldKind): string => RULES[kind].ends;

export interface Refusal {
  by: HoldKind | 'abort';
  reason: string;
  /** It was in order when it was submitted, and so is aborted rather than rejected. */
  overtaken: boolean;
}

export function describeHold(kind: HoldKind, { reason, ended }: Hold): string {
  if (ended) return `a ${kind} hold began after it was submitted (${reason}); submit it again`;
  const mode = kind === 'maintenance' ? 'is in dishMode MAINTENANCE, and ' : '';
  return `the dish ${mode}has a ${kind} hold (${reason}), which ends with ${howItEnds(kind)}`;
}

/** Why a request may not go ahead, if it may not. Every motion is put to this first. */
export function refusalOf({ holds, lastAbort }: Standing, request: Request): Refusal | undefined {
  for (const kind of HOLD_KINDS) {
    const hold = holds[kind];
    if (!hold || !RULES[kind].refuses(request, hold)) continue;
    const overtaken = kind !== 'wind' && cameBefore(request.submittedAt, hold);
    return { by: kind, reason: describeHold(kind, hold), overtaken };
  }
  const outlastsAbort = isStow(request) || ['abort', 'maintenance'].includes(request.kind);
  if (!lastAbort || outlastsAbort || !isOverruled(request, lastAbort)) return undefined;
  const isLaterRun = (request.wantedFrom ?? 0) >= lastAbort.since;
  const remedy = isLaterRun ? '; to give the dish back, run ClearLocalHold' : '';
  return { by: 'abort', reason: lastAbort.reason + remedy, overtaken: true };
}

/** A stow hold dates from the latest order to stow; the others from when they first began. */
export function withHold(standing: Standing, kind: HoldKind, hold: Hold): Standing {
  const known = standing.holds[kind];
  const isNews = kind === 'stow' ? hold.since > (known?.since ?? -1) : !stands(known);
  return isNews ? { ...standing, holds: { ...standing.holds, [kind]: hold } } : standing;
}

export const withWind = (standing: Standing, reason?: string | null): Standing =>
  reason ? withHold(standing, 'wind', { since: 0, reason }) : standing;

export function withoutHold(standing: Standing, kind: HoldKind): Standing {
  const hold = standing.holds[kind];
  if (!stands(hold)) return standing;
  return { ...standing, holds: { ...standing.holds, [kind]: { ...hold, ended: true } } };
}

export const withoutStowDue = ({ stowDue: _due, ...standing }: Standing): Standing => standing;

export const withoutAbort = ({ lastAbort, ...standing }: Standing): Standing =>
  lastAbort ? { ...standing, lastAbort: { ...lastAbort, ended: true } } : standing;

/** What a reading of the dish showed. */
export interface DishReading {
  at: number;
  stowed?: boolean;
  /** Why a person is taken to be at the dish. */
  person?: string;
}

export const STOWED_FROM_OUTSIDE = 'it was stowed from outside dishflow';

/** Whoever submitted something this recently could see the dish as it is now. */
const RECENT_MS = 10_000;

export function afterReading(standing: Standing, { at, stowed, person }: DishReading): Standing {
  const held = person ? withHold(standing, 'local', { since: at, reason: person }) : standing;
  // A stow must not come by surprise, after a person has let go.
  const seen = person ? withoutStowDue(held) : held;
  const { outOfStowAt } = seen;
  if (stowed === undefined || at < (outOfStowAt ?? 0)) return seen;
  if (!stowed) return { ...seen, outOfStowAt: at };
  if (outOfStowAt === null) return seen;
  // Nobody told us of this stow, so it is dated as early as it can safely be.
  const since = Math.max(outOfStowAt, at - RECENT_MS);
  return { ...withHold(seen, 'stow', { since, reason: STOWED_FROM_OUTSIDE }), outOfStowAt: null };
}

/** The holds that end when a request goes ahead; for a stow, when it is done. */
export function afterGoingAhead(standing: Standing, request: Request): Standing {
  const { kind, moves, submittedAt } = request;
  const isLater = (hold?: Hold): boolean => !!hold && submittedAt >= hold.since;
  const isOperators = ['command', 'clearance', 'track', 'abort', 'named stow'].includes(kind);
  let next = standing;
  if (isOperators && isLater(next.holds.local)) next = withoutHold(next, 'local');
  if (kind === 'named stow' && isLater(next.holds.maintenance))
    next = withoutHold(next, 'maintenance');
  if ((moves || kind === 'clearance') && isLater(next.lastAbort)) next = withoutAbort(next);
  if (isStow(request)) return { ...withoutStowDue(next), outOfStowAt: null };
  return moves ? withoutHold(withoutStowDue(next), 'stow') : next;
}
