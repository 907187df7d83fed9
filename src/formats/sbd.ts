/** The observatory's Scheduling Block Definitions, as observation plans. Their scripts are never touched. */
import { messageOf } from '../domain/common/errors.js';
import type { ObservationPlan } from '../domain/observation/plan.js';
import { FIVE_POINTS } from '../domain/track/pattern.js';
import { parseTarget, type Target } from '../domain/track/target.js';
import type { Problem } from '../domain/common/validate.js';
import { displaced } from '../sky/vectors.js';
import { ANGLE_UNITS, sbdSchema, type Sbd, type SbdTarget } from './sbd-schema.js';
import type { SourceDocument } from './document.js';

type ScanPlan = ObservationPlan['scans'][number];
type Pointing = Pick<ScanPlan, 'target' | 'pattern'>;
type Place = Problem['path'];

export interface ConvertedBlock {
  plan: ObservationPlan;
  /** What the block asks for that dishflow does not do. */
  leftToOthers: string[];
  /** Where a part of the plan came from. */
  placeOf(path: Place): Place;
}

const fieldsOf = (value: unknown): Record<string, unknown> =>
  Object(value) as Record<string, unknown>;
export const isSbd = (value: unknown): boolean =>
  ['dish_allocations', 'telescope', 'interface', 'sbd_id'].some((key) => key in fieldsOf(value));

const APPLIED_CONSTRAINTS = [
  'altitude',
  'lst',
  'sun_separation',
  'moon_separation',
  'jupiter_separation',
];

export function convertSbd(document: SourceDocument, fallbackName: string): ConvertedBlock {
  const { telescope, mccs_allocation: stations } = fieldsOf(document.value);
  if ((telescope ?? 'ska_mid') !== 'ska_mid' || stations) {
    const kind =
      telescope === 'ska_low' || stations
        ? 'an SKA-Low block (ska_low)'
        : `for the telescope ${JSON.stringify(telescope)}`;
    document.refuse([
      { path: ['telescope'], message: `this is ${kind}, and dishflow drives SKA-Mid dishes only` },
    ]);
  }
  const sbd = document.validate(sbdSchema);
  const problems: Problem[] = [];
  const origins: number[] = [];
  const scans = sbd.dish_allocations.scan_sequence.flatMap((definition, index) => {
    const made = scansFor(sbd, definition, ['dish_allocations', 'scan_sequence', index], problems);
    origins.push(...made.map(() => index));
    return made;
  });
  if (problems.length > 0)
    document.refuse([
      ...new Map(problems.map((problem) => [JSON.stringify(problem), problem])).values(),
    ]);

  const limits = sbd.observing_constraints;
  const constraints = limits && {
    elevation: { min: limits.altitude?.min ?? undefined, max: limits.altitude?.max ?? undefined },
    lst: limits.lst ?? undefined,
    separation: {
      Sun: limits.sun_separation?.min ?? undefined,
      Moon: limits.moon_separation?.min ?? undefined,
      Jupiter: limits.jupiter_separation?.min ?? undefined,
    },
  };
  return {
    plan: {
      name: (sbd.name || sbd.sbd_id || fallbackName).slice(0, 100),
      dishes: sbd.dish_allocations.dish_ids,
      scans,
      constraints: constraints ?? undefined,
    },
    leftToOthers: leftToOthers(sbd),
    placeOf: ([key, index]) => {
      if (key === 'scans')
        return ['dish_allocations', 'scan_sequence', origins[Number(index)] ?? 0];
      return key === 'constraints' ? ['observing_constraints'] : ['dish_allocations'];
    },
  };
}

/** One scan for each pointing of the target's pattern, each of the full duration. */
function scansFor(
  sbd: Sbd,
  definition: Sbd['dish_allocations']['scan_sequence'][number],
  path: Place,
  problems: Problem[],
): ScanPlan[] {
  const refuse = (message: string, at: Place): [] => (problems.push({ path: at, message }), []);
  const {
    target_ref: wanted,
    csp_configuration_ref: setup,
    scan_duration_ms: milliseconds,
    scan_duration: seconds,
  } = definition;
  const index = sbd.targets.findIndex(({ target_id: id }) => id === wanted);
  const target = sbd.targets[index];
  const midcbf = sbd.csp_configurations.find(({ config_id: id }) => id === setup)?.midcbf;
  const duration = milliseconds ? milliseconds / 1000 : seconds;
  if (!target) return refuse(`there is no target "${wanted}"`, [...path, 'target_ref']);
  if (!midcbf)
    return refuse(`there is no CSP configuration "${setup}"`, [...path, 'csp_configuration_ref']);
  if (!duration) return refuse('the scan has no duration', path);
  if (Math.abs(duration - (seconds ?? duration)) > 0.01)
    return refuse('scan_duration and scan_duration_ms disagree', path);

  const parameters = Object.entries({ ...midcbf.spfrx, ...target.spfrx })
    .filter(([, value]) => value !== null)
    .map(([key, value]) => [key.replace(/^(attenuation_\d)_([xy])$/, '$1_pol_$2'), value] as const);
  const receiver =
    parameters.length > 0 || midcbf.band5b_subband
      ? {
          sub_band: midcbf.band5b_subband ?? undefined,
          spfrx_processing_parameters: Object.fromEntries(parameters),
        }
      : undefined;
  try {
    return pointingsOf(target).map((pointing, n, { length }) => ({
      ...pointing,
      name: `${(target.name || wanted).slice(0, 80)}${length > 1 ? ` ${n + 1}/${length}` : ''}`,
      duration,
      band: midcbf.frequency_band,
      receiver,
    }));
  } catch (error) {
    return refuse(messageOf(error), ['targets', index]);
  }
}

function centreOf({ name, target_id: id, reference_coordinate: at }: SbdTarget): Target {
  const label = (name || id).replace(/[,|*]/g, ' ');
  const frame = at.kind.toLowerCase();
  if (frame === 'icrs')
    return parseTarget(
      `${label}, radec, ${at.ra_str ?? at.ra ?? ''}, ${at.dec_str ?? at.dec ?? ''}`,
    );
  if (frame === 'galactic') return parseTarget(`${label}, gal, ${at.l ?? ''}, ${at.b ?? ''}`);
  if (frame === 'special') return parseTarget(`${at.name ?? label}, special`);
  throw new Error(
    `the coordinate frame "${at.kind}" is not supported, only icrs, galactic and special`,
  );
}

/** A sky offset, in degrees, is along the target's own axes. A moving body has none, so there it is on the dish's. */
function pointingAt(centre: Target, x = 0, y = 0): Pointing {
  if (centre.frame === 'special') {
    const pattern =
      x || y
        ? ({ type: 'offset', crossElevation: x * 3600, elevation: y * 3600 } as const)
        : undefined;
    return { target: `${centre.body}, special`, pattern };
  }
  const angles = displaced(centre.longitude, centre.latitude, x, y).map((angle) =>
    angle.toFixed(9),
  );
  return { target: [centre.name, centre.frame, ...angles].join(', ') };
}

function pointingsOf(target: SbdTarget): Pointing[] {
  const centre = centreOf(target);
  const { active = 'SinglePointParameters', parameters = [] } = target.pointing_pattern ?? {};
  const given = parameters.find(({ kind }) => kind === active);
  switch (active) {
    case 'SinglePointParameters':
      return [
        pointingAt(
          centre,
          (given?.offset_x_arcsec ?? 0) / 3600,
          (given?.offset_y_arcsec ?? 0) / 3600,
        ),
      ];
    case 'PointedMosaicParameters': {
      const unit = (ANGLE_UNITS as Partial<Record<string, number>>)[given?.units ?? 'arcsec'];
      if (!given?.offsets?.length || typeof unit !== 'number')
        throw new Error('its mosaic needs offsets, in arcsec, arcmin, deg or rad');
      return given.offsets.map(({ x, y }) => pointingAt(centre, x * unit, y * unit));
    }
    case 'FivePointParameters': {
      const offset = given?.offset_arcsec;
      if (typeof offset !== 'number')
        throw new Error('its five-point pattern has no offset_arcsec');
      return FIVE_POINTS.map(([x, y]) => ({
        ...pointingAt(centre),
        pattern: { type: 'offset', crossElevation: x * offset, elevation: y * offset },
      }));
    }
    default:
      throw new Error(
        `the pointing pattern ${active} is not supported, only single-point, mosaic and five-point`,
      );
  }
}

function leftToOthers(sbd: Sbd): string[] {
  const inAScan = (key: string): boolean =>
    sbd.dish_allocations.scan_sequence.some((scan) => scan[key]);
  const moving = sbd.targets.filter(
    ({ reference_coordinate: at }) => at.pm_ra || at.pm_dec || at.parallax,
  );
  const limits = Object.entries(sbd.observing_constraints ?? {});
  return [
    sbd.activities && 'activities: its scripts are neither fetched nor run',
    'csp_configurations: all but the band and the SPFRx settings is for CSP',
    sbd.sdp_configurations && 'sdp_configurations: for SDP',
    sbd.targets.some((target) => target.radial_velocity) && 'radial_velocity: for CSP and SDP',
    sbd.targets.some((target) => target.tied_array_beams) && 'tied_array_beams: for CSP',
    inAScan('scan_intent') && 'scan_intent: for SDP',
    inAScan('pointing_correction') &&
      "pointing_correction: for TMC; each dish's static offsets stay as they are",
    ...moving.map(
      ({ target_id: id }) => `target ${id}: its proper motion and parallax are not applied`,
    ),
    ...limits.map(
      ([key, value]) =>
        value && !APPLIED_CONSTRAINTS.includes(key) && `observing_constraints.${key}: not checked`,
    ),
    ...limits.map(
      ([key, value]) =>
        key.endsWith('_separation') &&
        fieldsOf(value).max &&
        `observing_constraints.${key}.max: not checked`,
    ),
  ].filter((entry) => typeof entry === 'string');
}
