/** table check, azel, plan: all with no Temporal and no dish. */
import { parseTime } from '../../domain/common/durations.js';
import { InputError } from '../../domain/common/errors.js';
import {
  centreOf,
  dishNumbered,
  location,
  locationOf,
  skySettings,
  type SkySettings,
} from '../../domain/site.js';
import { isoFromTai, taiFromUnix } from '../../domain/common/time.js';
import { properMotion, withMotion, type GivenMotion } from '../../domain/track/course.js';
import { elementsAt, parseTarget } from '../../domain/track/target.js';
import { validate } from '../../domain/common/validate.js';
import { Catalogue } from '../../formats/catalogue.js';
import { readSiteFile } from '../../formats/site-file.js';
import { readTableFile, summaryOf, type TableOptions } from '../../formats/table-file.js';
import { ephemeris } from '../../sky/horizon.js';
import { ageWarning, hasOrbit, NO_ORBIT } from '../../sky/satellite.js';
import { EXIT, type Exit } from '../exit.js';
import { note, plain, printResult, type OutputOptions } from '../output.js';

export interface SkyOptions {
  catalogue?: string;
  dut1?: number;
  refraction?: string;
  properMotion?: string;
}

/** `1,2,3` as an object with these keys. */
export function numbersFor<Key extends string>(
  typed: string,
  flag: string,
  ...keys: Key[]
): Record<Key, number> {
  const numbers = typed
    .split(',')
    .map((part) => (part.trim() === '' ? NaN : Number(part.replace('−', '-'))));
  if (numbers.length !== keys.length || numbers.some(Number.isNaN))
    throw new InputError(`${flag} must be ${keys.join(',')}, as numbers`);
  return Object.fromEntries(keys.map((key, index) => [key, numbers[index]])) as Record<Key, number>;
}

export function skyOf({ dut1, refraction }: SkyOptions): SkySettings {
  const weather =
    refraction === undefined
      ? undefined
      : numbersFor(refraction, '--refraction', 'temperature', 'pressure', 'humidity');
  return validate(skySettings, { dut1, refraction: weather }, 'An option');
}

export function motionOf(
  { properMotion: typed }: SkyOptions,
  target?: string,
): GivenMotion | undefined {
  if (typed === undefined) return undefined;
  const axes =
    target !== undefined && parseTarget(target).frame === 'gal' ? ['l', 'b'] : ['ra', 'dec'];
  const keys = [...axes, 'epoch', 'parallax'].slice(0, Math.max(2, typed.split(',').length));
  return validate(properMotion, numbersFor(typed, '--proper-motion', ...keys), '--proper-motion');
}

export async function descriptionOf(
  target: string,
  { catalogue }: SkyOptions,
  around?: number,
): Promise<string> {
  return catalogue === undefined
    ? target
    : (await Catalogue.read(catalogue)).describe(target, around);
}

export async function azel(
  typed: string,
  options: OutputOptions &
    SkyOptions & { at: string; location?: string; site?: string; dish?: string },
): Promise<Exit> {
  const unix = parseTime(options.at, '--at');
  const description = await descriptionOf(typed, options, unix);
  const target = withMotion(parseTarget(description), motionOf(options, description));
  const sitePath = options.site ?? (process.env.DISHFLOW_SITE || undefined);
  const site = sitePath === undefined ? undefined : await readSiteFile(sitePath);
  if (options.dish !== undefined && (!site || options.location !== undefined))
    throw new InputError('--dish needs a site file, and goes in place of --location');
  const usual =
    site && options.dish
      ? locationOf(site, dishNumbered(options.dish.toUpperCase(), site))
      : centreOf(site);
  const place =
    options.location === undefined
      ? usual
      : validate(
          location,
          numbersFor(options.location, '--location', 'latitude', 'longitude', 'height'),
          '--location',
        );
  const { dut1 = site?.dut1, refraction = site?.refraction } = skyOf(options);
  if (!(unix > 0 && unix < Date.UTC(2200, 0) / 1000))
    throw new InputError('--at must be between 1970 and 2200');
  const tai = taiFromUnix(unix);
  const elements = target.frame === 'tle' && elementsAt(target, tai);
  if (elements && !hasOrbit(elements, tai)) throw new InputError(`${target.name} ${NO_ORBIT}`);
  const doubt = elements && ageWarning(elements, tai);
  if (doubt) note(plain(`Warning: ${target.name} ${doubt}`));
  const position = ephemeris(target, place, { dut1, refraction })(tai);
  printResult(
    options,
    position,
    ({ azimuth, elevation }) =>
      `azimuth ${azimuth.toFixed(6)}°  elevation ${elevation.toFixed(6)}°`,
  );
  return EXIT.done;
}

export async function tableCheck(
  file: string,
  options: OutputOptions & TableOptions,
): Promise<Exit> {
  const summary = summaryOf(await readTableFile(file, options));
  const { timeBase, warnings } = summary;
  const line = ([time, azimuth, elevation]: typeof summary.first): string =>
    `${timeBase === 'absolute' ? isoFromTai(time) : `${time} s`}  az ${azimuth}°  el ${elevation}°`;
  printResult(options, summary, ({ first, last }) =>
    [
      `${summary.points} points, with ${timeBase} times`,
      `  first  ${line(first)}`,
      `  last   ${line(last)}`,
      ...warnings.map((warning) => `Warning: ${plain(warning)}`),
    ].join('\n'),
  );
  return EXIT.done;
}
