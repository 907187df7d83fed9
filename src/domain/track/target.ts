/** Sky targets, and katpoint's descriptions of them. */
import { InputError } from '../common/errors.js';
import { listOf, suggestion } from '../common/text.js';
import { degreesFrom } from './angles.js';

export const BODIES = [
  'Sun',
  'Moon',
  'Mercury',
  'Venus',
  'Mars',
  'Jupiter',
  'Saturn',
  'Uranus',
  'Neptune',
] as const;
export type Body = (typeof BODIES)[number];

const FRAMES = ['radec', 'gal', 'azel', 'special'] as const;
const OTHER_FRAMES = ['tle', 'xephem', 'star'];

/** Longitude and latitude are degrees in the target's own frame. */
export type Target = { name: string } & (
  | { frame: 'radec' | 'gal' | 'azel'; longitude: number; latitude: number }
  | { frame: 'special'; body: Body }
);

const COORDINATES = {
  radec: ['right ascension', 'declination'],
  gal: ['galactic longitude', 'galactic latitude'],
  azel: ['azimuth', 'elevation'],
} as const;

const firstWord = (field = ''): string => field.trim().toLowerCase().split(/\s+/)[0] ?? '';
export const namesAFrame = (field?: string): boolean =>
  [...FRAMES, ...OTHER_FRAMES].includes(firstWord(field));

/** The preferred name, which katpoint marks with `*`, comes first. */
export function aliasesIn(field: string): string[] {
  const names = field
    .split('|')
    .map((name) => name.trim())
    .filter(Boolean);
  const preferred = names.filter((name) => name.startsWith('*'));
  return [...new Set([...preferred, ...names])].map((name) => name.replace(/^\*\s*/, ''));
}

/** `names, tags, longitude, latitude, flux model`. The names and the flux model may be left out. */
export function parseTarget(description: string): Target {
  const refuse = (why: string): never => {
    throw new InputError(`The target "${description.slice(0, 80)}" ${why}`);
  };
  const fields = description.split(',').map((field) => field.trim());
  if (namesAFrame(fields[0]) && !namesAFrame(fields[1])) fields.unshift('');
  const [names = '', tags, first = '', second = '', flux = ''] = fields;
  const [name] = aliasesIn(names);
  const body = BODIES.find((known) => known.toLowerCase() === name?.toLowerCase());
  const frame =
    tags === undefined && body ? 'special' : FRAMES.find((known) => known === firstWord(tags));

  if (!frame) {
    return refuse(
      tags === undefined
        ? 'has no position; write it as "3C273, radec, 12:29:06.7, 02:03:08.6", or name a catalogue that has it'
        : `is of type "${firstWord(tags)}"${suggestion(firstWord(tags), FRAMES)}, and dishflow supports ${listOf(FRAMES)}`,
    );
  }
  if (frame === 'special')
    return body ? { name: body, frame, body } : refuse(`is not ${listOf(BODIES, 'or')}`);
  const epoch = /\b(B\d{4}|J(?!2000\b)\d{4}|FK4)\b/i.exec(tags ?? '')?.[0];
  if (epoch) refuse(`is in ${epoch} coordinates; give its J2000 position`);
  if (/^\d/.test(flux)) refuse('has too many numbers; write decimals with a point, not a comma');

  const [longitudeName, latitudeName] = COORDINATES[frame];
  const longitude = degreesFrom(first, frame === 'radec' ? 'hours' : 'degrees') ?? NaN;
  const latitude = degreesFrom(second, 'degrees') ?? NaN;
  if (!(Math.abs(longitude) <= 360)) refuse(`has no valid ${longitudeName}`);
  if (!(Math.abs(latitude) <= 90)) refuse(`has no valid ${latitudeName}`);
  return {
    name: (name ?? `${frame} ${first} ${second}`).slice(0, 100),
    frame,
    longitude,
    latitude,
  };
}
