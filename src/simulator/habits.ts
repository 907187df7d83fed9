/** The ways in which a real controller differs from an ideal one. Each is a switch. */
import { InputError } from '../domain/common/errors.js';
import { listOf, suggestion } from '../domain/common/text.js';

/** `attested`: the observatory's code or tests, or the OPC UA standard, show it. */
// prettier-ignore
export const HABITS = {
  'late-horn':              { attested: true,  does: 'TakeAuth answers at once, and calls get NoCmdAuth until the horn ends' },
  'late-authority':         { attested: false, does: 'the status reads NoAuthority until the horn ends' },
  'bad-while-starting':     { attested: true,  does: 'reads and calls give BadInvalidState during a restart' },
  'vanishing-nodes':        { attested: false, does: 'the nodes vanish during a restart, and come back with other ids' },
  'late-namespace':         { attested: false, does: 'the server has no namespace for the controller during a restart' },
  'moving-namespace':       { attested: false, does: "the namespace's index changes with each restart" },
  'bad-value':              { attested: true,  does: 'TimeSynced has Bad quality, and one warning flag Uncertain' },
  'slow-unstow':            { attested: true,  does: 'the pins are slow to retract, and Stow is refused meanwhile' },
  'ramping-set-point':      { attested: true,  does: 'p_Set ramps with the axis in a stow, and AutoStowActive is never set' },
  'lagging-status':         { attested: false, does: 'the status lags each call' },
  'slew-before-track':      { attested: true,  does: 'after TrackStart, DscState is Slew, then Standstill, and only then Track' },
  'reset-leaves-one':       { attested: true,  does: 'after Reset, the end index reads 1' },
  'lagging-end-index':      { attested: true,  does: 'after an Append, the end index reads 48 short for a while' },
  'short-append':           { attested: false, does: 'an accepted Append of 1,000 points loses its last 48' },
  'late-settling':          { attested: false, does: 'Standstill comes while the servo is closing, and FiPos trails the indexer' },
  'flickering-on-source':   { attested: false, does: 'OnSource drops out for 7% of the time' },
  'tiltmeter-names':        { attested: true,  does: 'TiltOnType is Off, TiltmeterOne, TiltmeterTwo' },
  'append-is-zero':         { attested: true,  does: 'Append is 0 and New is 1' },
  'hidden-load-mode':       { attested: false, does: 'LoadModeType is not published' },
  'paged-browse':           { attested: false, does: 'Browse gives one reference at a time' },
  'operation-limit':        { attested: false, does: 'a request may have at most 50 operations' },
  'wind-stamped-on-change': { attested: true,  does: "the wind's timestamp is its last change, by a clock that is 5 minutes slow" },
  'starts-stowed':          { attested: true,  does: 'the dish is found stowed' },
  'plc-signatures':         { attested: true,  does: 'SessionID comes first in DeActivate; Move2Band needs no drive, nor TrackStart a table' },
  'long-lead':              { attested: true,  does: 'a new table is not followed until 10.1 s after it was loaded' },
  'enumerations-by-id':     { attested: true,  does: 'the enumerations cannot be browsed, only read at their NodeIds' },
  'few-sessions':           { attested: false, does: 'the controller allows 5 sessions, and the next gets BadTooManySessions' },
} as const;

export type Habit = keyof typeof HABITS;
export const HABIT_NAMES = Object.keys(HABITS) as Habit[];

export const PROFILES = {
  ideal: [],
  plc: HABIT_NAMES.filter((habit) => HABITS[habit].attested),
} satisfies Record<string, Habit[]>;
export type Profile = keyof typeof PROFILES;

export interface HabitOptions {
  /** `plc` has every attested habit. */
  profile?: Profile;
  /** To switch on, beside the profile's. */
  habits?: readonly Habit[];
  /** To switch off. */
  without?: readonly Habit[];
}

export function habitsOf({
  profile = 'ideal',
  habits = [],
  without = [],
}: HabitOptions): ReadonlySet<Habit> {
  mustBeAmong(Object.keys(PROFILES), 'profile', profile);
  for (const habit of [...habits, ...without]) mustBeAmong(HABIT_NAMES, 'habit', habit);
  return new Set([...PROFILES[profile], ...habits].filter((habit) => !without.includes(habit)));
}

function mustBeAmong(known: string[], kind: string, name: string): void {
  if (known.includes(name)) return;
  const hint = suggestion(name, known) || `; use ${listOf(known, 'or')}`;
  throw new InputError(`The simulator has no ${kind} "${name.slice(0, 64)}"${hint}`);
}
