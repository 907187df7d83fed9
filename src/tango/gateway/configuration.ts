/** SPFRx's configuration: the document that it takes, and the id that it lacks. */
import { z } from 'zod';

const flatSettings = z.looseObject({ receiver_band: z.string(), sub_band: z.string().optional() });

/** Undefined unless `flat` is dishflow's `Configuration` text. */
export function configurationDocument(dish: string, flat: string): string | undefined {
  try {
    const { receiver_band: band, sub_band, ...parameters } = flatSettings.parse(JSON.parse(flat));
    return JSON.stringify({
      dish: {
        receiver_band: band === '5b' ? '1' : band,
        sub_band,
        spfrx_processing_parameters: [{ dishes: [dish], sync_pps: false, ...parameters }],
      },
    });
  } catch {
    return undefined;
  }
}

export interface DigitiserState {
  operatingMode?: unknown;
  configuredBand?: unknown;
}

/** For this long after it accepts a configuration, SPFRx may still show the last one. */
const LINGERS_MS = 2000;

/** Shows a configuration's id only while SPFRx is known to be in that configuration. */
export class ConfigurationId {
  private latest?: { id: string; band: string; trustedFrom: number; confirmed?: true };

  get value(): string {
    return this.latest?.confirmed ? this.latest.id : '';
  }

  /** SPFRx has accepted it, so a repeat need not be sent. */
  has(id: string): boolean {
    return this.latest?.id === id;
  }

  forget(): void {
    this.latest = undefined;
  }

  accepted(id: string, band: string, before: DigitiserState, now: number): void {
    const couldPassForIt =
      before.operatingMode !== 'STANDBY' &&
      (before.operatingMode !== 'OPERATE' || before.configuredBand === band);
    this.latest = { id, band, trustedFrom: couldPassForIt ? now + LINGERS_MS : now };
  }

  /** `readAt` is when the reading was asked for. */
  see({ operatingMode, configuredBand }: DigitiserState, readAt: number): void {
    const { latest } = this;
    if (!latest || readAt < latest.trustedFrom) return;
    if (operatingMode === 'OPERATE' && configuredBand === latest.band) latest.confirmed = true;
    // A device that is slower than it should be passes through CONFIGURE only now.
    else if (operatingMode === 'CONFIGURE' && readAt < latest.trustedFrom + LINGERS_MS)
      delete latest.confirmed;
    else if (latest.confirmed) this.forget();
  }
}
