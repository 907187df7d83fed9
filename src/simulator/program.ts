/** A device's nodes on a shared server. Some habits take them away while the device restarts. */
import type { DeviceModel } from '../domain/models/model.js';
import type { AddressSpace, Namespace, UAObject } from '../opcua/library.js';
import { bindDevice, type ServedDevice } from '../opcua/serving/binding.js';
import type { Habit } from './habits.js';
import { addDevice, namespaceFor, type ServedModel } from '../opcua/serving/nodes.js';

export const RELOADING_HABITS: Habit[] = ['vanishing-nodes', 'late-namespace', 'moving-namespace'];

export class Program {
  private namespace: Namespace;
  private root?: UAObject;
  private timer?: NodeJS.Timeout;

  /** `model` is the device's own as it is published, under its namespace and root. */
  constructor(
    private readonly space: AddressSpace,
    private readonly model: ServedModel,
    private readonly parts: ServedDevice<DeviceModel>[],
  ) {
    this.namespace = namespaceFor(space, model);
    this.load();
  }

  /** The nodes are gone for `seconds`. They come back under other ids. */
  reload(seconds: number, habits: ReadonlySet<Habit>): void {
    const { space, model } = this;
    const moves = habits.has('moving-namespace');
    if (this.root) space.deleteNode(this.root);
    this.root = undefined;
    if (moves || habits.has('late-namespace'))
      this.rename(`urn:dishflow:unused:${this.namespace.index}`);

    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      if (moves) this.namespace = namespaceFor(space, model);
      else this.rename(model.namespace);
      this.load();
    }, seconds * 1000);
  }

  stop(): void {
    clearTimeout(this.timer);
  }

  private load(): void {
    this.root = addDevice(this.namespace, this.model, this.model.root);
    for (const part of this.parts) bindDevice(this.root, part);
  }

  /** node-opcua cannot remove a namespace, but one under another name is as good as gone. */
  private rename(namespaceUri: string): void {
    Object.assign(this.namespace, { namespaceUri });
  }
}
