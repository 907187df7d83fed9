/** A Scheduling Block's target and pointing pattern, as the scans of a plan. */
import { z } from 'zod';
import { InputError } from '../domain/common/errors.js';
import { listOf } from '../domain/common/text.js';
import { validate } from '../domain/common/validate.js';
import type { ObservationPlan } from '../domain/observation/plan.js';
import { FIVE_POINTS, type Axes } from '../domain/track/pattern.js';
import { parseTarget, type Target } from '../domain/track/target.js';
import { displaced } from '../sky/vectors.js';
import { ANGLE_UNITS, quantity, TIME_UNITS, type SbdTarget } from './sbd-schema.js';

export type Pointing = Pick<
  ObservationPlan['scans'][number],
  'target' | 'pattern' | 'properMotion'
>;
type Pattern = NonNullable<Pointing['pattern']>;

export interface BlockOptions {
  /** Apply the proper motions and parallaxes that its targets give. */
  properMotion?: boolean;
  /** The axes of all its offsets and patterns. */
  offsetAxes?: Axes;
  /** For an astrokat file, in place of its own. */
  band?: string;
}

const OLDER_KINDS: Partial<Record<string, string>> = {
  equatorial: 'icrs',
  horizontal: 'altaz',
  sso: 'special',
};
const UNIT_MARKS: Partial<Record<string, string>> = { hourangle: 'h', deg: 'd', degree: 'd' };

function centreOf({ name, target_id: id, reference_coordinate: at }: SbdTarget): Target {
  const label = (name || id).replace(/[,|*]/g, ' ');
  const kind = OLDER_KINDS[at.kind.toLowerCase()] ?? at.kind.toLowerCase();
  const system = at.reference_frame?.toLowerCase() ?? kind;
  if (![kind, 'special', ...(kind === 'icrs' ? ['fk5'] : [])].includes(system))
    throw new InputError(
      `its reference frame "${at.reference_frame ?? ''}" is not supported; give its ICRS position`,
    );
  const angle = (given: string | number | null | undefined, index: number): string => {
    const unit = Array.isArray(at.unit) ? at.unit[index] : at.unit;
    const mark = unit ? UNIT_MARKS[unit] : '';
    if (mark === undefined)
      throw new InputError(`its unit "${unit ?? ''}" is not hourangle or deg`);
    if (String(given).includes(','))
      throw new InputError('a coordinate has a decimal comma; write it with a point');
    return /^[\d+-][\d:. ]*$/.test(String(given)) ? `${given ?? ''}${mark}` : String(given ?? '');
  };
  const placed = (frame: string, ...angles: Parameters<typeof angle>[0][]): Target =>
    parseTarget([label, frame, ...angles.map(angle)].join(', '));
  if (kind === 'icrs') return placed('radec', at.ra_str ?? at.ra, at.dec_str ?? at.dec);
  if (kind === 'galactic') return placed('gal', at.l, at.b);
  if (kind === 'altaz') return placed('azel', at.az, at.el);
  if (kind === 'special') return parseTarget(`${at.name ?? label}, special`);
  throw new InputError(
    `the coordinate frame "${at.kind}" is not supported, only icrs, galactic, altaz and special`,
  );
}

export function motionOf({ reference_coordinate: at }: SbdTarget): Pointing['properMotion'] {
  const astrometry = { epoch: at.epoch ?? undefined, parallax: at.parallax ?? undefined };
  if (![at.pm_ra, at.pm_dec, at.pm_l, at.pm_b, at.parallax].some(Boolean)) return undefined;
  return at.kind.toLowerCase() === 'galactic'
    ? { l: at.pm_l ?? 0, b: at.pm_b ?? 0, ...astrometry }
    : { ra: at.pm_ra ?? 0, dec: at.pm_dec ?? 0, ...astrometry };
}

const number = z
  .number()
  .nullish()
  .transform((value) => value ?? 0);
const rows = z.int().min(1).default(1);
const oneWay = z.boolean().default(false);
const seconds = (usual: number) =>
  quantity(TIME_UNITS, 's')
    .nullish()
    .transform((value) => value ?? usual);
const RATE_UNITS = Object.fromEntries(
  Object.entries(ANGLE_UNITS).map(([unit, size]) => [`${unit}/s`, size]),
);
const rate = (usual: number) =>
  quantity(RATE_UNITS, 'deg/s')
    .nullish()
    .transform((value) => value ?? usual);
const arcsec = (degrees: number): number => Number((3600 * degrees).toFixed(6));

const offset = (crossElevation: number, elevation: number): Pattern => ({
  type: 'offset',
  crossElevation,
  elevation,
});

/** Each gives one pattern for each scan. `axes` are those that it has by default, on a fixed target. */
const shape = <Fields extends z.ZodRawShape>(
  axes: Axes,
  fields: Fields,
  patterns: (given: z.output<z.ZodObject<Fields>>) => Pattern[],
) => ({
  axes,
  read: ({ kind, interface: _schema, ...given }: Record<string, unknown>) =>
    patterns(validate(z.strictObject(fields), given, `its ${String(kind)}`)),
});

const SHAPES = {
  SinglePointParameters: shape(
    'sky',
    { offset_x_arcsec: number, offset_y_arcsec: number },
    (given) => [offset(given.offset_x_arcsec, given.offset_y_arcsec)],
  ),
  PointedMosaicParameters: shape(
    'sky',
    {
      offsets: z.array(z.object({ x: number, y: number })).nullish(),
      units: z.enum(Object.keys(ANGLE_UNITS) as (keyof typeof ANGLE_UNITS)[]).nullish(),
    },
    ({ offsets, units }) =>
      (offsets?.length ? offsets : [{ x: 0, y: 0 }]).map(({ x, y }) => {
        const unit = ANGLE_UNITS[units ?? 'arcsec'];
        return offset(arcsec(x * unit), arcsec(y * unit));
      }),
  ),
  FivePointParameters: shape('dish', { offset_arcsec: number }, ({ offset_arcsec: step }) =>
    FIVE_POINTS.map(([x, y]) => offset(x * step, y * step)),
  ),
  CrossScanParameters: shape('dish', { offset_arcsec: number }, (given) => [
    { type: 'cross-scan', offset: given.offset_arcsec },
  ]),
  RasterParameters: shape(
    'sky',
    {
      row_length_arcsec: number,
      row_offset_arcsec: number,
      n_rows: rows,
      pa: number,
      unidirectional: oneWay,
    },
    (given) => [
      {
        type: 'raster',
        width: given.row_length_arcsec,
        height: given.row_offset_arcsec * (given.n_rows - 1),
        rows: given.n_rows,
        angle: given.pa,
        oneWay: given.unidirectional,
      },
    ],
  ),
  StarRasterParameters: shape(
    'sky',
    { row_length_arcsec: number, n_rows: rows, row_offset_angle: number, unidirectional: oneWay },
    (given) => [
      {
        type: 'star-raster',
        length: given.row_length_arcsec,
        rows: given.n_rows,
        step: given.row_offset_angle || undefined,
        oneWay: given.unidirectional,
      },
    ],
  ),
  SpiralParameters: shape(
    'dish',
    {
      scan_extent: quantity(ANGLE_UNITS, 'deg').nullish(),
      track_time: seconds(10),
      cycle_track_time: seconds(30),
      slow_time: seconds(6),
      sample_time: seconds(0.25),
      scan_speed: rate(0.1),
      slew_speed: rate(-1),
      twist_factor: z.number().default(1),
      high_el_slowdown_factor: z.number().optional(),
    },
    ({ scan_speed: speed, slew_speed: slew, ...given }) => [
      {
        type: 'holography',
        diameter: arcsec(given.scan_extent ?? 10),
        speed: arcsec(speed),
        // Below zero, it is a multiple of the scanning speed.
        rimSpeed: arcsec(slew < 0 ? -slew * speed : slew),
        twist: given.twist_factor,
        slowTime: Math.max(0.1, given.slow_time),
        trackTime: given.track_time,
        firstTrackTime: given.cycle_track_time,
      },
    ],
  ),
};

/** `notes` say what was chosen where the block leaves it open. */
export function pointingsOf(
  target: SbdTarget,
  options: BlockOptions,
): { pointings: Pointing[]; notes: string[] } {
  const centre = centreOf(target);
  const { active = 'SinglePointParameters', parameters = [] } = target.pointing_pattern ?? {};
  if (!Object.hasOwn(SHAPES, active))
    throw new InputError(
      `the pointing pattern ${active} is not supported, only ${listOf(Object.keys(SHAPES))}`,
    );
  const { axes: usual, read } = SHAPES[active as keyof typeof SHAPES];
  const given = parameters.find(({ kind }) => kind === active);
  if (!given && active !== 'SinglePointParameters')
    throw new InputError(`its active pattern ${active} has no parameters`);
  const patterns = read(given ?? { kind: active });

  const isFixed = centre.frame === 'radec' || centre.frame === 'gal';
  const axes =
    centre.frame === 'azel' ? 'dish' : (options.offsetAxes ?? (isFixed ? usual : 'dish'));
  const properMotion = options.properMotion && isFixed ? motionOf(target) : undefined;
  const at = (x = 0, y = 0): string =>
    'longitude' in centre
      ? [
          centre.name,
          centre.frame,
          ...displaced(centre.longitude, centre.latitude, x / 3600, y / 3600).map((angle) =>
            angle.toFixed(9),
          ),
        ].join(', ')
      : `${centre.name}, special`;
  const isStill = (pattern: Pattern): boolean =>
    pattern.type === 'offset' && !pattern.crossElevation && !pattern.elevation;
  const pointings = patterns.map((pattern): Pointing => {
    if (pattern.type === 'offset' && axes === 'sky' && isFixed)
      return { target: at(pattern.crossElevation, pattern.elevation), properMotion };
    const isPlain = isStill(pattern) && active !== 'FivePointParameters';
    return {
      target: at(),
      properMotion,
      pattern: isPlain ? undefined : { ...pattern, ...(axes === 'sky' && { axes }) },
    };
  });

  const [chosen, other] =
    axes === 'sky'
      ? ["the sky's axes, east and north", 'dish']
      : ["the dish's axes, cross-elevation and elevation", 'sky'];
  const isOpen = centre.frame !== 'azel' && !options.offsetAxes && !patterns.every(isStill);
  return {
    pointings,
    notes: [
      isOpen &&
        `its offsets are taken along ${chosen}; --offset-axes ${axes} confirms that, and --offset-axes ${other} changes it`,
      motionOf(target) &&
        !properMotion &&
        `its proper motion and parallax are not applied${isFixed ? '; --proper-motion applies them' : ''}`,
      active === 'SpiralParameters' &&
        'every dish follows its spiral, as a block names no reference dishes; its sample_time and high_el_slowdown_factor are not applied',
    ].filter((note) => typeof note === 'string'),
  };
}
