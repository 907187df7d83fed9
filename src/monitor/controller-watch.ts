/** A controller's own variables. It subscribes to those that are wanted, and to no others. */
import { setTimeout as sleep } from 'node:timers/promises';
import { DeviceRefusal } from '../domain/common/errors.js';
import type { DsModel } from '../domain/models/ds.js';
import { readNodes } from '../opcua/address-space.js';
import type { Connection } from '../opcua/connection.js';
import type { Device } from '../opcua/device.js';
import type { DataValue } from '../opcua/library.js';
import { monitorValue } from '../opcua/subscription.js';
import { plainValue, variablesBelow, type FoundVariable } from '../opcua/variables.js';

export type ControllerVariable = Omit<FoundVariable, 'node'>;

/** A variable goes by its browse path, joined by dots. */
export interface ControllerListener {
  /** Each time that they are found afresh, as after a restart. */
  onVariables(variables: ControllerVariable[]): Promise<void>;
  /** Null while there is no good value. */
  onValue(path: string, value: unknown): void;
  onRefusal(reason: string): void;
}

interface Found {
  connection: Connection;
  /** Differs once the same ids may name other nodes. */
  program: string;
  variables: Map<string, FoundVariable>;
}

const ROUND_MS = 1000;

export class ControllerWatch {
  /** Once the variables have been looked for, whether the controller answered or not. */
  readonly started: Promise<void>;
  private found?: Found;
  private wanted: ReadonlySet<string> = new Set();
  /** How to end each subscription. */
  private readonly monitored = new Map<string, () => void>();

  constructor(
    private readonly device: Device<DsModel>,
    private readonly listener: ControllerListener,
    signal: AbortSignal,
  ) {
    this.started = this.round();
    void this.started.then(async () => {
      while (await sleep(ROUND_MS, true, { signal }).catch(() => false)) await this.round();
    });
  }

  want(paths: ReadonlySet<string>): void {
    this.wanted = paths;
  }

  async read(path: string): Promise<unknown> {
    const { found } = this;
    const variable = found?.variables.get(path);
    if (!found || !variable) return null;
    const [value] = await readNodes(found.connection, [variable.node]).catch(() => []);
    return plainValue(variable, value);
  }

  private async round(): Promise<void> {
    try {
      await this.subscribe(await this.find());
    } catch (error) {
      if (error instanceof DeviceRefusal && this.found) this.listener.onRefusal(error.message);
      else this.forget();
      for (const path of this.wanted)
        if (!this.monitored.has(path)) this.listener.onValue(path, null);
    }
  }

  private async find(): Promise<Found> {
    const { connection, found } = await this.device.bind();
    const program = [found.root, ...found.variables.values()].join();
    if (this.found?.connection === connection && this.found.program === program) return this.found;
    this.forget();
    const variables = await variablesBelow(connection, found.root);
    const byPath = new Map(variables.map((variable) => [variable.path.join('.'), variable]));
    const fresh = (this.found = { connection, program, variables: byPath });
    await this.listener.onVariables(variables);
    return fresh;
  }

  private async subscribe({ connection, variables }: Found): Promise<void> {
    for (const [path, end] of this.monitored) {
      if (this.wanted.has(path)) continue;
      end();
      this.monitored.delete(path);
    }
    for (const path of this.wanted) {
      const variable = variables.get(path);
      if (!variable) this.listener.onValue(path, null);
      if (!variable || this.monitored.has(path)) continue;
      const tell = (value?: DataValue): void =>
        this.listener.onValue(path, plainValue(variable, value));
      this.monitored.set(path, await monitorValue(connection, variable.node, tell));
    }
  }

  private forget(): void {
    for (const end of this.monitored.values()) end();
    this.monitored.clear();
    this.found = undefined;
  }
}
