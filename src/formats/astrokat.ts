/** MeerKAT's observation files, as plans that loop. */
import { z } from 'zod';
import { unixFromIso } from '../domain/common/durations.js';
import { listOf } from '../domain/common/text.js';
import { between, type Problem } from '../domain/common/validate.js';
import { ARCSEC_PER_DEGREE } from '../domain/limits.js';
import type { ObservationPlan } from '../domain/observation/plan.js';
import type { SourceDocument } from './document.js';
import type { BlockOptions } from './sbd-pointings.js';
import type { ConvertedPlan } from './sbd.js';

type ScanPlan = ObservationPlan['scans'][number];

/** The nearest of ours to each of MeerKAT's. */
const BANDS: Partial<Record<string, string>> = { u: '1', uhf: '1', l: '2', s: '3' };
const USUAL_HORIZON = 20;
const FRAMES = ['radec', 'gal', 'azel', 'special'];
const TYPES = ['track', 'raster_scan', 'reference_pointing_scan'];
const OWN_KEYS = ['name', 'duration', 'cadence', 'type', ...FRAMES];
const OWN_SECTIONS = ['instrument', 'durations', 'horizon', 'observation_loop', ...TYPES];
const LEFT_TO: Partial<Record<string, string>> = {
  tags: 'for SDP',
  model: 'for SDP',
  nd: 'the noise diode is left as it is',
  noise_diode: 'the noise diode is left as it is',
  reference_pointing: 'no offsets are applied; a plan of our own can, with pointingCorrection',
};

const positive = z.number().positive();
const RANGE = 'must be a range of hours, such as 11.14-23.25 or 20:46-16:47';
const lst = z.string(RANGE).transform((typed, context) => {
  const [, start, end] = /^\s*([\d.:]+)\s*[-–]\s*([\d.:]+)\s*$/.exec(typed) ?? [];
  if (start && end) return { start, end };
  context.addIssue({ code: 'custom', message: RANGE });
  return z.NEVER;
});

const schema = z.looseObject({
  instrument: z.looseObject({ band: z.string().nullish() }).nullish(),
  durations: z
    .strictObject({ start_time: z.string().nullish(), obs_duration: z.number().nullish() })
    .nullish(),
  horizon: between(0, 90, 'degrees').default(USUAL_HORIZON),
  raster_scan: z
    .looseObject({
      num_scans: z.int().min(1).default(3),
      scan_duration: positive.default(30),
      scan_extent: positive.default(6),
      scan_spacing: positive.default(0.5),
      scan_in_azimuth: z.boolean().default(true),
    })
    .prefault({}),
  reference_pointing_scan: z.looseObject({ extent: positive.default(1) }).prefault({}),
  observation_loop: z
    .array(z.looseObject({ LST: lst.nullish(), target_list: z.array(z.string()).min(1) }))
    .min(1),
});
type Astrokat = z.output<typeof schema>;

export const isAstrokat = (value: unknown): boolean => 'observation_loop' in Object(value);

/** A flux model in brackets may have commas of its own. */
const keysIn = (line: string): Map<string, string> =>
  new Map(
    line
      .split(/,(?=\s*\w+\s*=)/)
      .map((part) => /^\s*([^=]*?)\s*(?:=\s*(.*?))?[\s,]*$/s.exec(part) ?? [])
      .map(([, key = '', value = '']) => [key.toLowerCase(), value]),
  );

function patternFor(type: string, file: Astrokat): Partial<ScanPlan> {
  const arcsec = (degrees: number): number => degrees * ARCSEC_PER_DEGREE;
  if (type === 'reference_pointing_scan')
    return { pattern: { type: 'cross-scan', offset: arcsec(file.reference_pointing_scan.extent) } };
  if (type !== 'raster_scan') return {};
  const { num_scans: rows, scan_extent, scan_spacing, scan_duration } = file.raster_scan;
  const [width, height] = [arcsec(scan_extent), arcsec(scan_spacing * (rows - 1))];
  const angle = file.raster_scan.scan_in_azimuth ? undefined : 90;
  // A fifth of each row's step goes on the turn.
  const duration = (scan_duration * (rows - 0.2)) / 0.8;
  return { pattern: { type: 'raster', width, height, rows, angle }, duration };
}

/** Or why it cannot be one. */
function scanOf(keys: Map<string, string>, file: Astrokat): ScanPlan | string {
  const [frame, other] = FRAMES.filter((each) => keys.has(each));
  if (!frame || other)
    return `a target needs one of ${listOf(FRAMES, 'or')}, as in radec=4:08:20 -65:45:09`;
  const type = keys.get('type')?.toLowerCase() ?? 'track';
  if (!TYPES.includes(type))
    return `type=${type.slice(0, 40)} is not supported; dishflow has ${listOf(TYPES)}`;
  const [place = '', name = '', cadence] = [keys.get(frame), keys.get('name'), keys.get('cadence')];
  const pair = place.split(/\s+/);
  const position = pair.length === 2 ? pair.join(', ') : place;
  return {
    target: frame === 'special' ? `${place || name}, special` : `${name}, ${frame}, ${position}`,
    duration: keys.get('duration'),
    // astrokat writes a negative number for none.
    cadence: Number(cadence) <= 0 ? undefined : cadence,
    ...patternFor(type, file),
  };
}

export function convertAstrokat(
  document: SourceDocument,
  name: string,
  options: BlockOptions,
): ConvertedPlan {
  const file = document.validate(schema);
  const { instrument, durations, observation_loop: loops } = file;
  const targets = loops.flatMap(({ LST, target_list }, loop) =>
    target_list.map((line, index) => {
      const keys = keysIn(line);
      const path = ['observation_loop', loop, 'target_list', index];
      return { keys, path, scan: scanOf(keys, file), lst: loops[1] && (LST ?? undefined) };
    }),
  );
  const problems: Problem[] = targets.flatMap(({ keys, path, scan }) => {
    const stranger = [...keys.keys()].find((key) => !OWN_KEYS.includes(key) && !LEFT_TO[key]);
    if (stranger !== undefined)
      return { path, message: `"${stranger.slice(0, 40)}" is not understood` };
    return typeof scan === 'string' ? { path, message: scan } : [];
  });
  const band = options.band ?? BANDS[instrument?.band?.toLowerCase() ?? ''];
  if (!band) problems.push({ path: ['instrument'], message: 'has no band u, l or s; give --band' });
  const start = durations?.start_time ?? undefined;
  if (start !== undefined && unixFromIso(start) === undefined)
    problems.push({
      path: ['durations', 'start_time'],
      message: 'must be a date and time, in UTC',
    });
  if (problems.length > 0) document.refuse(problems);

  const isPast = (unixFromIso(start ?? '') ?? Infinity) < Date.now() / 1000;
  const [first, last] = [loops[0]?.LST, loops.at(-1)?.LST];
  const isBounded = first && last && first.start !== last.end;
  const crossed = targets.find(({ keys }) => keys.get('type') === 'reference_pointing_scan');
  const warnings = [
    ...(isPast
      ? [
          {
            path: ['durations', 'start_time'],
            message: 'is past, so only a dry run with no --start goes by it',
          },
        ]
      : []),
    ...(crossed
      ? [
          {
            path: crossed.path,
            message: 'the dish sweeps along the cross, and does not stop at points on it',
          },
        ]
      : []),
  ];
  const others = [
    ...Object.keys(document.value as object).filter((key) => !OWN_SECTIONS.includes(key)),
    ...loops.flatMap((loop) => Object.keys(loop).filter((key) => !/^(LST|target_list)$/.test(key))),
    ...targets.flatMap(({ keys }) => [...keys.keys()].filter((key) => LEFT_TO[key])),
  ];
  return {
    plan: {
      name: name.slice(0, 100),
      dishes: 'all',
      band,
      start: isPast ? undefined : start,
      duration: (durations?.obs_duration ?? 0) > 0 ? (durations?.obs_duration ?? 0) : undefined,
      scans: targets.map(({ scan, lst }) => ({ ...(scan as ScanPlan), lst })),
      constraints: {
        elevation: { min: file.horizon },
        lst: isBounded ? { start: first.start, end: last.end } : undefined,
      },
      skipUnobservable: true,
    },
    rehearsalStart: isPast ? start : undefined,
    leftToOthers: [
      ...Object.keys(instrument ?? {}).flatMap((key) =>
        key === 'band' ? [] : `instrument.${key}: for the correlator and the digitisers`,
      ),
      ...[...new Set(others)].map((key) => `${key.slice(0, 40)}: ${LEFT_TO[key] ?? 'not used'}`),
    ],
    warnings: warnings.map((warning) => document.describe(warning)),
    placeOf: ([key, index]) => {
      if (key === 'scans' && index !== undefined) return targets[Number(index)]?.path ?? [];
      if (key === 'constraints' && index === 'lst') return ['observation_loop', 0, 'LST'];
      return [{ duration: 'durations', band: 'instrument' }[String(key)] ?? 'observation_loop'];
    },
  };
}
