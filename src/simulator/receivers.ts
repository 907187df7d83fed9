/** The feed (SPF), the digitiser (SPFRx) and the down-converter (B5DC). */
import type { Response, Values } from '../domain/models/model.js';
import {
  LNAS,
  OSCILLATOR_FREQUENCIES,
  type B5dcModel,
  type DigitiserValues,
  type FeedValues,
  type SpfMode,
  type SpfModel,
  type SpfrxMode,
  type SpfrxModel,
} from '../domain/models/receivers.js';
import { digitiserBand } from '../domain/dish/state.js';
import { taiNow } from '../domain/common/time.js';
import {
  BANDS,
  isBand,
  type Band,
  type ConfiguredBand,
  type HealthState,
} from '../domain/vocabulary.js';
import { Agenda } from './agenda.js';
import type { Behaviour, Methods } from './behaviour.js';
import type { Timing } from './timing.js';

const forEachBand = <Value>(valueOf: (band: Band) => Value): Record<Band, Value> =>
  Object.fromEntries(BANDS.map((band) => [band, valueOf(band)])) as Record<Band, Value>;

abstract class Receiver<Mode extends string> {
  healthState: HealthState = 'OK';
  band: Exclude<ConfiguredBand, 'B6'> = 'NONE';
  mode: Mode | 'STARTUP';
  protected readonly agenda = new Agenda(taiNow());

  constructor(
    protected readonly timing: Timing,
    private readonly idleMode: Mode,
  ) {
    this.mode = idleMode;
  }

  catchUp(now: number): void {
    this.agenda.catchUp(now);
  }

  refusal(): Response | false {
    return (this.mode === 'STARTUP' || this.mode === 'ERROR') && 'CommandRejected';
  }

  restart(): void {
    this.mode = 'STARTUP';
    this.band = 'NONE';
    this.agenda.after(this.timing.boot, 'mode', () => (this.mode = this.idleMode));
  }
}

export class Feed extends Receiver<SpfMode> implements Behaviour<SpfModel> {
  private readonly lnas = Object.fromEntries(LNAS.map((name) => [name, true])) as FeedValues;

  readonly methods: Methods<SpfModel> = {
    SetOperateMode: () => this.goTo('OPERATE'),
    SetStandbyLPMode: () => this.goTo('STANDBY_LP'),
    SetMaintenanceMode: () => this.goTo('MAINTENANCE'),
  };

  constructor(timing: Timing) {
    super(timing, 'STANDBY_LP');
  }

  write(variable: string, value: unknown): void {
    if (variable === 'bandInFocus') this.band = value as Band;
    else Object.assign(this.lnas, { [variable]: value });
  }

  values(): Values<SpfModel> {
    const operating = this.mode === 'OPERATE';
    const working = this.healthState === 'DEGRADED' ? 'OPERATE_DEGRADED' : 'OPERATE_FULL';
    return {
      operatingMode: this.mode,
      healthState: this.healthState,
      powerState: operating ? 'FULL_POWER' : 'LOW_POWER',
      bandInFocus: this.band,
      lastRefusal: '',
      ...this.lnas,
      ...forEachBand(() => (this.refusal() ? 'UNAVAILABLE' : operating ? working : 'STANDBY')),
    };
  }

  private goTo(mode: SpfMode): Response {
    this.agenda.after(this.timing.feedMode, 'mode', () => (this.mode = mode));
    return 'CommandActivated';
  }
}

const AT_POWER_UP = {
  attenuation1PolHX: 0,
  attenuation1PolVY: 0,
  attenuation2PolHX: 0,
  attenuation2PolVY: 0,
  noiseDiodeMode: 'OFF',
  periodicNoiseDiodePars: [0, 0, 0],
  pseudoRandomNoiseDiodePars: [0, 0, 0],
  spectralInversion: false,
} as const satisfies Partial<DigitiserValues>;

/** Made up: the real attenuators' step is not known. */
const inSteps = (decibels: number): number => Math.round(decibels * 4) / 4;

export class Digitiser extends Receiver<SpfrxMode> implements Behaviour<SpfrxModel> {
  private configurationId = '';
  private kValue = 1;
  private adjusted: Pick<DigitiserValues, keyof typeof AT_POWER_UP> = { ...AT_POWER_UP };

  readonly methods: Methods<SpfrxModel> = {
    SetStandbyMode: () => {
      this.agenda.after(0, 'mode', () => Object.assign(this, { mode: 'STANDBY', band: 'NONE' }));
      return 'CommandActivated';
    },
    ConfigureBand1: ({ ConfigurationId }) => this.configure('B1', ConfigurationId),
    ConfigureBand2: ({ ConfigurationId }) => this.configure('B2', ConfigurationId),
    ConfigureBand3: ({ ConfigurationId }) => this.configure('B3', ConfigurationId),
    ConfigureBand4: ({ ConfigurationId }) => this.configure('B4', ConfigurationId),
    ConfigureBand5a: ({ ConfigurationId }) => this.configure('B5a', ConfigurationId),
    ConfigureBand: ({ Band, ConfigurationId }) =>
      isBand(Band) && Band !== 'B5b'
        ? this.configure(Band, ConfigurationId)
        : 'ParameterOutOfRange',
    SetKValue: ({ KValue }) => {
      if (KValue < 1 || KValue > 2222) return 'ParameterOutOfRange';
      this.kValue = KValue;
      return 'CommandDone';
    },
  };

  constructor(timing: Timing) {
    super(timing, 'STANDBY');
  }

  override restart(): void {
    super.restart();
    this.adjusted = { ...AT_POWER_UP };
  }

  write(variable: string, value: unknown): void {
    const total = /^attenuationPol(..)$/.exec(variable)?.[1];
    const set = (name: string, to: unknown): unknown =>
      Object.assign(this.adjusted, { [name]: to });
    if (typeof value !== 'number') set(variable, value);
    else if (!total) set(variable, inSteps(value));
    else {
      set(`attenuation1Pol${total}`, inSteps(value / 2));
      set(`attenuation2Pol${total}`, inSteps(value) - inSteps(value / 2));
    }
  }

  values(): Values<SpfrxModel> {
    const { mode, adjusted } = this;
    // Band 5b comes to the digitiser as band 1.
    const isTunedTo = (band: Band): boolean => digitiserBand(band) === this.band;
    const tuned = mode === 'OPERATE' || mode === 'CONFIGURE' ? mode : 'STANDBY';
    return {
      operatingMode: mode,
      healthState: this.healthState,
      configuredBand: this.band,
      configurationId: this.configurationId,
      kValue: this.kValue,
      lastRefusal: '',
      ...adjusted,
      attenuationPolHX: adjusted.attenuation1PolHX + adjusted.attenuation2PolHX,
      attenuationPolVY: adjusted.attenuation1PolVY + adjusted.attenuation2PolVY,
      isKLocked: mode === 'OPERATE',
      dataFiberCheck: mode === 'OPERATE',
      ...forEachBand((band) =>
        mode === 'STARTUP' ? 'UNAVAILABLE' : isTunedTo(band) ? tuned : 'STANDBY',
      ),
    };
  }

  private configure(band: Band, configurationId: string): Response {
    this.agenda.after(this.timing.staleDigitiser, 'mode', () => {
      Object.assign(this, { mode: 'CONFIGURE', band });
      this.agenda.after(this.timing.configure, 'mode', () =>
        Object.assign(this, { mode: 'OPERATE', configurationId }),
      );
    });
    return 'CommandActivated';
  }
}

const UNTUNED = { rfcmFrequency: 11.1, rfcmHAttenuation: 0, rfcmVAttenuation: 0 };

export class DownConverter implements Behaviour<B5dcModel> {
  lock: Values<B5dcModel>['rfcmPllLock'] = 'LOCKED';
  private readonly agenda = new Agenda(taiNow());
  private set = { ...UNTUNED };

  readonly methods: Methods<B5dcModel> = {
    SetFrequency: ({ Frequency }) =>
      this.change('rfcmFrequency', OSCILLATOR_FREQUENCIES[Frequency - 1]),
    SetHPolAttenuation: ({ Decibels }) => this.change('rfcmHAttenuation', Decibels),
    SetVPolAttenuation: ({ Decibels }) => this.change('rfcmVAttenuation', Decibels),
  };

  constructor(private readonly timing: Timing) {}

  catchUp(now: number): void {
    this.agenda.catchUp(now);
  }

  refusal(): false {
    return false;
  }

  restart(): void {
    this.set = { ...UNTUNED };
  }

  /** The powers and temperatures are made up. */
  values(): Values<B5dcModel> {
    return {
      ...this.set,
      rfcmPllLock: this.lock,
      clkPhotodiodeCurrent: 1,
      hPolRfPowerIn: -20,
      vPolRfPowerIn: -20,
      hPolRfPowerOut: -this.set.rfcmHAttenuation,
      vPolRfPowerOut: -this.set.rfcmVAttenuation,
      rfTemperature: 25,
      rfcmPsuPcbTemperature: 30,
      lastRefusal: '',
    };
  }

  private change(name: keyof typeof UNTUNED, value = Infinity): Response {
    if (value > 31) return 'ParameterOutOfRange';
    this.agenda.after(this.timing.feedMode, name, () => (this.set[name] = value));
    return 'CommandActivated';
  }
}
