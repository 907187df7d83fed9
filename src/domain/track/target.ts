/** Sky targets, and katpoint's descriptions of them. */
import { InputError } from '../common/errors.js';
import { listOf, suggestion } from '../common/text.js';
import { unixFromTai } from '../common/time.js';
import { degreesFrom, inPlainType, pairIn, type Axis } from './angles.js';
import { byEpoch, faultIn, type Elements } from './elements.js';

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

const FRAMES = ['radec', 'gal', 'azel', 'special', 'tle'] as const;
const OTHER_FRAMES = ['xephem', 'star'];

/** Milliarcseconds a year on the sky, along the frame's own axes, from a Julian `epoch`. */
export interface ProperMotion {
  longitude: number;
  latitude: number;
  epoch: number;
  /** Milliarcseconds. */
  parallax: number;
}

/** Longitude and latitude are degrees in the target's own frame. */
export type Target = { name: string } & (
  | { frame: 'radec' | 'gal' | 'azel'; longitude: number; latitude: number; motion?: ProperMotion }
  | { frame: 'special'; body: Body }
  | { frame: 'tle'; elements: Elements; otherElements?: Elements[] }
);
export type Satellite = Extract<Target, { frame: 'tle' }>;

/** Of the epoch that is nearest. */
export const elementsAt = ({ elements, otherElements = [] }: Satellite, tai: number): Elements =>
  byEpoch([elements, ...otherElements], unixFromTai(tai))[0] ?? elements;

const AXES = {
  radec: [
    { name: 'right ascension', usual: 'hours', labels: /^(r\.?a\.?|α) ?(\(?J2000\)?)?$/i },
    {
      name: 'declination',
      usual: 'degrees',
      isLatitude: true,
      labels: /^(decl?\.?|δ) ?(\(?J2000\)?)?$/i,
    },
  ],
  gal: [
    { name: 'galactic longitude', usual: 'degrees', labels: /^(l|ℓ|glon)$/i },
    { name: 'galactic latitude', usual: 'degrees', isLatitude: true, labels: /^(b|glat)$/i },
  ],
  azel: [
    { name: 'azimuth', usual: 'degrees', labels: /^az(imuth)?$/i },
    { name: 'elevation', usual: 'degrees', isLatitude: true, labels: /^(el(evation)?|alt)$/i },
  ],
} as const satisfies Record<string, readonly [Axis, Axis]>;

/** A word that puts coordinates in another epoch or frame than J2000. */
export const OTHER_EPOCH =
  /(?<![\w.+-])(B\d{4}(\.\d+)?|J?(?!2000(\.0+)?(?![\d.]))(19|20)\d\d(\.\d+)?|FK4|apparent|of.?date|JNow|CIRS|TETE|ecliptic)(?![\w+-])/i;

/** A note that is nothing but such a word. */
const EPOCH_NOTE =
  /^\s*((epoch|equinox)\W+[BJ]?(?!2000)\d{4}|B\d{4}|FK4|apparent|of.?date|JNow)[.\d\s]*$/i;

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

const THREE_LINES =
  /^(?:tle\s*,\s*)?(?:(?:0 )?([^\n]*?)(?:,\s*tle\s*,?)?\s*\n\s*)?(1 [^\n,]*?),?\s*\n\s*(2 [^\n]*)$/;
const FROM_SIMBAD = /^(ICRS|FK5|FK4|Gal) coord\. \(([^)]*)\) ?: ?([^([]*)/i;

/** What was pasted, as a description on one line. Any other text is returned as it is. */
export function asDescription(pasted: string): string {
  const text = pasted.trim();
  const [, name = '', first, second] = THREE_LINES.exec(text) ?? [];
  if (first && second) return `${name.replaceAll(',', ' ')}, tle, ${first}, ${second}`;
  const [, system = '', epoch = '', position] = FROM_SIMBAD.exec(text) ?? [];
  if (position)
    return `${/gal/i.test(system) ? 'gal' : 'radec'} ${system} ${epoch.replace(/\w+=/g, '')}, ${position.trim()}`;
  // Plain numbers could be in any frame, but hours are a right ascension.
  const isBare = /^((R\.?A\.?|α) ?=? ?)?\d\d? ?[:h ] ?\d\d?[:m ][^,]*(,[^,]*\d[^,]*)?$/i.test(
    inPlainType(text),
  );
  const oneLine = text.replace(/[\t\r\n]+/g, ' ');
  if (isBare && !namesAFrame(text.split(',')[1]) && (text.includes(',') || pairIn(text)))
    return `radec, ${oneLine}`;
  return oneLine === text ? pasted : oneLine;
}

/** `names, tags, longitude, latitude, flux model, notes`. The names and the last two may be left out. */
export function parseTarget(typed: string): Target {
  const description = asDescription(typed);
  const refuse = (why: string): never => {
    throw new InputError(`The target "${description.slice(0, 80)}" ${why}`);
  };
  const fields = description.split(',').map((field) => field.trim());
  if (namesAFrame(fields[0]) && !namesAFrame(fields[1])) fields.unshift('');
  const [names = '', tags, ...rest] = fields;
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

  // Only a flux model may follow, or an empty place for one, and then notes. Neither bears on pointing.
  const mustEndAfter = (count: number): void => {
    const tail = rest.slice(count).join(', ');
    const notes = /^(?:\([-+\d.,e\s]*\))?\s*(?:,(.*))?$/is.exec(tail);
    const epoch = notes?.[1]?.split(',').find((note) => EPOCH_NOTE.test(note));
    if (notes && !epoch) return;
    const extra = (epoch ?? tail).trim();
    if (count > 0 && /^[+−-]?\d/.test(extra))
      refuse(
        'has too many numbers, as a decimal comma would give; write decimals with a point, and a flux model in brackets',
      );
    refuse(
      `has the extra field "${extra.slice(0, 40)}", which is not understood; only a flux model in brackets may follow, and then notes`,
    );
  };
  if (frame === 'special') {
    mustEndAfter(0);
    return body ? { name: body, frame, body } : refuse(`is not ${listOf(BODIES, 'or')}`);
  }
  if (frame === 'tle') {
    const lineAt = (index: number): string => rest[index]?.replaceAll('\u00a0', ' ') ?? '';
    const sets: [Elements, ...Elements[]] = [[lineAt(0), lineAt(1)]];
    while (lineAt(2 * sets.length).startsWith('1 '))
      sets.push([lineAt(2 * sets.length), lineAt(2 * sets.length + 1)]);
    const [elements, ...others] = sets;
    const fault = sets.map(faultIn).find(Boolean);
    if (fault) refuse(`cannot be followed: ${fault}`);
    if (others.some(([line]) => line.slice(2, 7) !== elements[0].slice(2, 7)))
      refuse('has the elements of more than one satellite');
    mustEndAfter(2 * sets.length);
    return {
      name: (name ?? `satellite ${elements[0].slice(2, 7)}`).slice(0, 100),
      frame,
      elements,
      ...(others.length > 0 && { otherElements: others }),
    };
  }

  const epoch = OTHER_EPOCH.exec(tags ?? '')?.[0];
  if (epoch) refuse(`is in ${epoch} coordinates; give its J2000 position`);
  const other = tags
    ?.toLowerCase()
    .split(/\s+/)
    .find((tag) => tag !== frame && /^(radec|gal|azel|rad(ians?)?|hours?)$/.test(tag));
  if (other) refuse(`has the tag "${other}", which would change what its numbers mean`);
  const pair = /^(\(|$)/.test(rest[1] ?? '') ? pairIn(rest[0] ?? '') : undefined;
  const texts = pair ?? [rest[0] ?? '', rest[1] ?? ''];
  mustEndAfter(pair ? 1 : 2);
  if (/, \d+([: ]\d+){2},\d+\s*$/.test(description) && rest.length < 3)
    refuse(
      'has one coordinate with a decimal comma, or two with no space between; write decimals with a point',
    );

  const [longitude = 0, latitude = 0] = AXES[frame].map((axis: Axis, index) => {
    const degrees = degreesFrom(texts[index] ?? '', axis);
    const most = axis.isLatitude ? 90 : 360;
    if (typeof degrees === 'number' && Math.abs(degrees) <= most) return degrees;
    return refuse(
      `has no valid ${axis.name}: ${typeof degrees === 'string' ? degrees : `it is beyond ${most}°`}`,
    );
  });
  return {
    name: (name ?? `${frame} ${texts.join(' ')}`).slice(0, 100),
    frame,
    longitude,
    latitude,
  };
}
