/** A device's behaviour, with a journal of its calls and faults that tests can inject. */
import { setTimeout as sleep } from 'node:timers/promises';
import type {
  DeviceModel,
  MethodName,
  Response,
  Values,
  VariableName,
} from '../domain/models/model.js';
import { taiNow } from '../domain/common/time.js';
import type { DeviceName } from '../domain/vocabulary.js';
import type { Behaviour, Reply } from './behaviour.js';

export interface JournalEntry {
  time: string;
  dish: string;
  device: DeviceName;
  method: string;
  args: Record<string, unknown>;
  response: Response;
}

export interface Fault<Method extends string = string> {
  /**
   * - `refuse`: answer with `response`, and do nothing.
   * - `hang`: hold the call back, to arrive only if it is released.
   * - `lose-reply`: apply the call, and never answer.
   * - `drop-before`, `drop-after`: cut every connection, before or after applying the call.
   */
  kind: 'refuse' | 'hang' | 'lose-reply' | 'drop-before' | 'drop-after';
  /** Any method, when left out. */
  method?: Method;
  response?: Response;
  /** Matching calls to let through first. */
  skip?: number;
  /** Calls to affect; 1 by default. */
  times?: number;
}

export interface InjectedFault {
  /** Resolves when the fault first meets a call. */
  met: Promise<void>;
  /** Ends the fault, and lets the calls that it holds arrive. */
  release(): void;
}

interface ArmedFault extends Fault {
  skip: number;
  times: number;
  meet(): void;
  released: Promise<void>;
}

export interface Surroundings {
  dish: string;
  record(entry: JournalEntry): void;
  dropConnections(): void;
  /** Its program is starting again. */
  restarting(): void;
}

const QUALITIES = {
  Good: 'Good',
  Uncertain: 'UncertainLastUsableValue',
  Bad: 'BadSensorFailure',
} as const;
export type Quality = keyof typeof QUALITIES;

export type FullReply = Exclude<Reply, string>;

const NEVER = new Promise<never>(() => undefined);

export class SimulatedDevice<M extends DeviceModel, B extends Behaviour<M> = Behaviour<M>> {
  /** While false, every read and call of this device fails, and others on its server still work. */
  reachable = true;
  /** Seconds for which a write is accepted, and has yet to take effect. */
  writeDelay = 0;
  /** Of each variable; Good where it is left out. */
  readonly quality: Partial<Record<VariableName<M>, Quality>> = {};
  private faults: ArmedFault[] = [];
  private instant?: Values<M>;

  constructor(
    readonly model: M,
    private readonly behaviour: B,
    private readonly surroundings: Surroundings,
  ) {}

  /** The same for every variable of one request. */
  get values(): Values<M> {
    if (!this.instant) {
      this.instant = this.change((behaviour) => behaviour.values());
      setImmediate(() => (this.instant = undefined));
    }
    return this.instant;
  }

  /** The status with which every read and call fails at the moment, if any. */
  get outage(): 'BadNoCommunication' | 'BadInvalidState' | undefined {
    if (!this.reachable) return 'BadNoCommunication';
    const isOut = ({ outOfService }: B): boolean => outOfService ?? false;
    return isOut(this.behaviour) && this.change(isOut) ? 'BadInvalidState' : undefined;
  }

  qualityOf(variable: VariableName<M>): (typeof QUALITIES)[Quality] {
    return QUALITIES[this.quality[variable] ?? 'Good'];
  }

  /** Reaches into the device as it is now. */
  change<T>(act: (behaviour: B) => T): T {
    this.instant = undefined;
    this.behaviour.catchUp(taiNow());
    return act(this.behaviour);
  }

  inject(fault: Fault<MethodName<M>>): InjectedFault {
    const [met, meet] = signal();
    const [released, letGo] = signal();
    const armed = { skip: 0, times: 1, ...fault, meet, released };
    this.faults.push(armed);
    const release = (): void => {
      this.faults = this.faults.filter((other) => other !== armed);
      letGo();
    };
    return { met, release };
  }

  /** Cuts the connections to this device's port, which all dishes share. */
  dropConnections(): void {
    this.surroundings.dropConnections();
  }

  /** A reset or a download: the device forgets what it was told, and its sessions stay open. */
  reset(): void {
    this.change((behaviour) => behaviour.restart());
    this.surroundings.restarting();
  }

  /** The same, and the connections are cut. */
  reboot(): void {
    this.reset();
    this.dropConnections();
  }

  write(variable: string, value: unknown): Promise<'Good' | 'GoodCompletesAsynchronously'> {
    const apply = (): void => this.change((behaviour) => behaviour.write?.(variable, value));
    this.journal(variable, { value }, 'CommandDone');
    if (this.writeDelay === 0) return Promise.resolve(apply()).then(() => 'Good');
    setTimeout(apply, 1000 * this.writeDelay).unref();
    return Promise.resolve('GoodCompletesAsynchronously');
  }

  async call(
    method: MethodName<M>,
    args: Record<string, unknown>,
    refusal?: Response,
  ): Promise<FullReply> {
    const fault = this.faultFor(method);
    if (fault?.kind === 'hang') await fault.released;
    if (fault?.kind === 'drop-before') return this.vanish();

    const injected = fault?.kind === 'refuse' ? (fault.response ?? 'CommandFailed') : undefined;
    const reply = this.change((behaviour) => {
      const refused = injected ?? (behaviour.refusal(method, args) || refusal);
      if (refused) return refused;
      behaviour.beforeCall?.();
      return behaviour.methods[method](args as never);
    });
    const full =
      typeof reply === 'string' ? { response: reply, outputs: {}, afterSeconds: 0 } : reply;
    this.journal(method, args, full.response);

    if (fault?.kind === 'drop-after') return this.vanish();
    if (fault?.kind === 'lose-reply') return NEVER;
    if (full.afterSeconds > 0) await sleep(full.afterSeconds * 1000);
    return full;
  }

  private vanish(): Promise<never> {
    this.dropConnections();
    return NEVER;
  }

  private faultFor(method: string): ArmedFault | undefined {
    const fault = this.faults.find(
      (armed) => armed.times > 0 && (armed.method ?? method) === method,
    );
    if (!fault || fault.skip-- > 0) return undefined;
    fault.times--;
    fault.meet();
    return fault;
  }

  private journal(method: string, args: Record<string, unknown>, response: Response): void {
    // The zeros that pad a table to a full block would only bury its points.
    const unpadded = Object.entries(args).map(
      ([name, value]) =>
        [name, Array.isArray(value) ? value.slice(0, Number(args.SequenceLength)) : value] as const,
    );
    const { dish } = this.surroundings;
    const time = new Date().toISOString();
    this.surroundings.record({
      time,
      dish,
      device: this.model.device,
      method,
      args: Object.fromEntries(unpadded),
      response,
    });
  }
}

function signal(): [Promise<void>, () => void] {
  let raise = (): void => undefined;
  const raised = new Promise<void>((resolve) => (raise = resolve));
  return [raised, raise];
}
