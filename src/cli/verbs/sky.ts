/** table check, azel, plan: all with no Temporal and no dish. */
import { parseTime } from '../../domain/common/durations.js';
import { InputError } from '../../domain/common/errors.js';
import { centreOf, location, skySettings, type SkySettings } from '../../domain/site.js';
import { isoFromTai, taiFromUnix } from '../../domain/common/time.js';
import { parseTarget } from '../../domain/track/target.js';
import { validate } from '../../domain/common/validate.js';
import { Catalogue } from '../../formats/catalogue.js';
import { readSiteFile } from '../../formats/site-file.js';
import { readTableFile, summaryOf, type TableOptions } from '../../formats/table-file.js';
import { ephemeris } from '../../sky/horizon.js';
import { EXIT, type Exit } from '../exit.js';
import { printResult, type OutputOptions } from '../output.js';

export interface SkyOptions {
  catalogue?: string;
  dut1?: number;
  refraction?: string;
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

export async function descriptionOf(target: string, { catalogue }: SkyOptions): Promise<string> {
  return catalogue === undefined ? target : (await Catalogue.read(catalogue)).describe(target);
}

export async function azel(
  typed: string,
  options: OutputOptions & SkyOptions & { at: string; location?: string; site?: string },
): Promise<Exit> {
  const target = parseTarget(await descriptionOf(typed, options));
  const site = options.site === undefined ? undefined : await readSiteFile(options.site);
  const place =
    options.location === undefined
      ? centreOf(site)
      : validate(
          location,
          numbersFor(options.location, '--location', 'latitude', 'longitude', 'height'),
          '--location',
        );
  const { dut1 = site?.dut1, refraction } = skyOf(options);
  const unix = parseTime(options.at, '--at');
  if (!(unix > 0 && unix < Date.UTC(2200, 0) / 1000))
    throw new InputError('--at must be between 1970 and 2200');
  const position = ephemeris(target, place, { dut1, refraction })(taiFromUnix(unix));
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
      ...warnings.map((warning) => `Warning: ${warning}`),
    ].join('\n'),
  );
  return EXIT.done;
}
