/** The feed (SPF) and the digitiser (SPFRx). */
import type { Response, Values } from '../domain/models/model.js';
import type { SpfMode, SpfModel, SpfrxMode, SpfrxModel } from '../domain/models/receivers.js';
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
  band: ConfiguredBand = 'NONE';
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
  readonly methods: Methods<SpfModel> = {
    SetOperateMode: () => this.goTo('OPERATE'),
    SetStandbyLPMode: () => this.goTo('STANDBY_LP'),
    SetMaintenanceMode: () => this.goTo('MAINTENANCE'),
  };

  constructor(timing: Timing) {
    super(timing, 'STANDBY_LP');
  }

  write(_variable: string, band: unknown): void {
    this.band = band as ConfiguredBand;
  }

  values(): Values<SpfModel> {
    const operating = this.mode === 'OPERATE';
    const working = this.healthState === 'DEGRADED' ? 'OPERATE_DEGRADED' : 'OPERATE_FULL';
    return {
      operatingMode: this.mode,
      healthState: this.healthState,
      powerState: operating ? 'FULL_POWER' : 'LOW_POWER',
      bandInFocus: this.band,
      ...forEachBand(() => (this.refusal() ? 'UNAVAILABLE' : operating ? working : 'STANDBY')),
    };
  }

  private goTo(mode: SpfMode): Response {
    this.agenda.after(this.timing.feedMode, 'mode', () => (this.mode = mode));
    return 'CommandActivated';
  }
}

export class Digitiser extends Receiver<SpfrxMode> implements Behaviour<SpfrxModel> {
  private configurationId = '';
  private kValue = 1;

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

  values(): Values<SpfrxModel> {
    const { mode } = this;
    const tuned = mode === 'OPERATE' || mode === 'CONFIGURE' ? mode : 'STANDBY';
    return {
      operatingMode: mode,
      healthState: this.healthState,
      configuredBand: this.band,
      configurationId: this.configurationId,
      kValue: this.kValue,
      ...forEachBand((band) =>
        mode === 'STARTUP' ? 'UNAVAILABLE' : band === this.band ? tuned : 'STANDBY',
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
