import type {
  Arguments,
  DeviceModel,
  MethodName,
  Response,
  Values,
} from '../domain/models/model.js';

export type Reply =
  Response | { response: Response; outputs: Record<string, number>; afterSeconds: number };

export type Methods<M extends DeviceModel> = {
  [Name in MethodName<M>]: (args: Arguments<M, Name>) => Reply;
};

/** What a device does, knowing nothing of OPC UA. */
export interface Behaviour<M extends DeviceModel> {
  catchUp(now: number): void;
  values(): Values<M>;
  readonly methods: Methods<M>;
  write?(variable: string, value: unknown): void;
  /** Why no method may be called at the moment, if so. */
  refusal(method: string, args: Record<string, unknown>): Response | false;
  restart(): void;
  /** Told just before a call takes effect. */
  beforeCall?(): void;
  /** Its server answers for it, and only to say that it is not running. */
  readonly outOfService?: boolean;
}
