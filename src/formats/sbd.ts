/** The observatory's Scheduling Block Definitions, as observation plans. Their scripts are never touched. */
import { InputError } from '../domain/common/errors.js';
import { check, type Problem } from '../domain/common/validate.js';
import { MOST_SCANS, type ObservationPlan } from '../domain/observation/plan.js';
import type { SourceDocument } from './document.js';
import { inTodaysLayout, isOlder } from './sbd-older.js';
import { motionOf, pointingsOf, type BlockOptions } from './sbd-pointings.js';
import { settingsOf } from './sbd-receiver.js';
import { sbdSchema, type Sbd } from './sbd-schema.js';

type ScanPlan = ObservationPlan['scans'][number];
type Place = Problem['path'];

/** What converting a block has found, by where in it. */
interface Findings {
  problems: Problem[];
  warnings: Problem[];
}

export interface ConvertedPlan {
  plan: ObservationPlan;
  /** A start that is for a dry run alone. */
  rehearsalStart?: string;
  /** What the block asks for that dishflow does not do. */
  leftToOthers: string[];
  /** What was chosen where the block leaves it open, each with its line. */
  warnings: string[];
  /** Where a part of the plan came from. */
  placeOf(path: Place): Place;
}

const fieldsOf = (value: unknown): Record<string, unknown> =>
  Object(value) as Record<string, unknown>;
export const isSbd = (value: unknown): boolean =>
  !['scans', 'observations'].some((key) => key in fieldsOf(value)) &&
  (['dish_allocations', 'telescope', 'sbd_id'].some((key) => key in fieldsOf(value)) ||
    /sbd/i.test(String(fieldsOf(value).interface)));

const APPLIED_CONSTRAINTS = [
  'altitude',
  'lst',
  'sun_separation',
  'moon_separation',
  'jupiter_separation',
];

export function convertSbd(
  document: SourceDocument,
  fallbackName: string,
  options: BlockOptions,
): ConvertedPlan {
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
  const { block, placeOf: inFile } = isOlder(fieldsOf(document.value))
    ? inTodaysLayout(document)
    : { block: document.value, placeOf: (path: Place) => path };
  const once = (problems: Problem[]): Problem[] =>
    [...new Map(problems.map((problem) => [JSON.stringify(problem), problem])).values()].map(
      (problem) => ({ ...problem, path: inFile(problem.path) }),
    );
  const checked = check(sbdSchema, block);
  const sbd = 'value' in checked ? checked.value : document.refuse(once(checked.problems));
  const found: Findings = { problems: [], warnings: [] };
  const origins: number[] = [];
  const scans = sbd.dish_allocations.scan_sequence.flatMap((definition, index) => {
    const path = ['dish_allocations', 'scan_sequence', index];
    const made = scansFor(sbd, definition, path, options, found);
    if (origins.length + made.length > MOST_SCANS)
      document.refuse(
        once([
          {
            path,
            message: `with one for each pointing, it has over ${MOST_SCANS} scans by here; split it`,
          },
        ]),
      );
    origins.push(...made.map(() => index));
    return made;
  });
  if (found.problems.length > 0) document.refuse(once(found.problems));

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
      dishes: sbd.dish_allocations.dish_ids.map(String),
      scans,
      constraints: constraints ?? undefined,
    },
    leftToOthers: leftToOthers(sbd, options),
    warnings: once(found.warnings).map((warning) => document.describe(warning)),
    placeOf: ([key, index]) => {
      if (key === 'scans')
        return inFile(['dish_allocations', 'scan_sequence', origins[Number(index)] ?? 0]);
      return key === 'constraints' ? ['observing_constraints'] : ['dish_allocations'];
    },
  };
}

/** One scan for each pointing of the target's pattern, each of the full duration. */
function scansFor(
  sbd: Sbd,
  definition: Sbd['dish_allocations']['scan_sequence'][number],
  path: Place,
  options: BlockOptions,
  { problems, warnings }: Findings,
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

  try {
    const [{ pointings, notes }, { settings, notes: more }] = [
      pointingsOf(target, options),
      settingsOf(midcbf, target),
    ];
    warnings.push(...[...notes, ...more].map((message) => ({ path: ['targets', index], message })));
    return pointings.map((pointing, n, { length }) => ({
      ...pointing,
      ...settings,
      name: `${(target.name || wanted).slice(0, 80)}${length > 1 ? ` ${n + 1}/${length}` : ''}`,
      duration,
      band: midcbf.frequency_band,
      // It holds for the later pointings too.
      pointingCorrection: n === 0 ? (definition.pointing_correction ?? undefined) : undefined,
    }));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return refuse(error.message, ['targets', index]);
  }
}

function leftToOthers(sbd: Sbd, { properMotion }: BlockOptions): string[] {
  const inAScan = (key: string): boolean =>
    sbd.dish_allocations.scan_sequence.some((scan) => scan[key]);
  const moving = properMotion ? [] : sbd.targets.filter(motionOf);
  const limits = Object.entries(sbd.observing_constraints ?? {});
  return [
    sbd.activities && 'activities: its scripts are neither fetched nor run',
    'csp_configurations: all but the band and the SPFRx settings is for CSP',
    sbd.sdp_configurations && 'sdp_configurations: for SDP',
    sbd.targets.some((target) => target.radial_velocity) && 'radial_velocity: for CSP and SDP',
    sbd.targets.some((target) => target.tied_array_beams) && 'tied_array_beams: for CSP',
    inAScan('scan_intent') && 'scan_intent: for SDP',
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
