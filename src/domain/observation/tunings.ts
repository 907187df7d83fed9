/** What each scan asks of the receivers, and what of that will not be done. */
import type { Problem } from '../common/validate.js';
import type { Site } from '../site.js';
import type { Tuning } from '../track/approach.js';
import { inQuanta } from './noise-diode.js';
import type { ParsedObservation } from './plan.js';

type Tunable = Pick<ParsedObservation, 'scans' | 'band' | 'receiver' | 'noiseDiode'>;

export interface Tunings {
  tunings: Tuning[];
  /** For each scan, its place among them. */
  places: number[];
  warnings: Problem[];
}

const NO_SUB_BAND =
  'no sub-band was chosen for band 5b, so the down-converter is left as it is; give receiver: { sub_band: 1, 2 or 3 }';

export function tuningsOf(plan: Tunable, site: Partial<Site>): Tunings {
  const found: Tunings = { tunings: [], places: [], warnings: [] };
  const known = new Map<string, number>();
  const usual = JSON.stringify(plan.receiver);
  for (const [index, scan] of plan.scans.entries()) {
    const { band = plan.band ?? '1', noiseDiode = plan.noiseDiode } = scan;
    const own = JSON.stringify(scan.receiver);
    const key = JSON.stringify([band, own === usual ? null : own, noiseDiode]);
    if (!known.has(key)) {
      const warn = (message: string): void => {
        if (!found.warnings.some((told) => told.message === message))
          found.warnings.push({ path: ['scans', index], message });
      };
      known.set(
        key,
        found.tunings.push(
          tuningOf({ band, receiver: scan.receiver ?? plan.receiver }, noiseDiode, site, warn),
        ) - 1,
      );
    }
    found.places.push(known.get(key) ?? 0);
  }
  return found;
}

function tuningOf(
  { band, receiver }: Tuning,
  diode: Tunable['noiseDiode'],
  site: Partial<Site>,
  warn: (message: string) => void,
): Tuning {
  const lacksSubBand = band === '5b' && !receiver;
  if (lacksSubBand) warn(NO_SUB_BAND);
  const setting =
    diode &&
    (lacksSubBand ? 'it is set along with the sub-band' : inQuanta(diode, site.noiseDiodeQuantum));
  if (typeof setting === 'string') warn(`the noise diode is left alone, as ${setting}`);
  if (typeof setting !== 'object') return { band, receiver };
  const parameters = [receiver?.spfrx_processing_parameters ?? [], { noise_diode: setting }].flat();
  return { band, receiver: { ...receiver, spfrx_processing_parameters: parameters } };
}
