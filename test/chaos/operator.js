// The work that goes on through the faults.
import { setTimeout as sleep } from 'node:timers/promises';

export const TABLE = { points: 1100, spacing: 0.05 };

export class Operator {
  working = true;
  observations = [];
  /** By id. */
  inputs = new Map();
  count = 0;

  constructor({ dishflow, names }, pick) {
    Object.assign(this, { dishflow, names, pick });
    this.subarrays = [
      { name: 'east', dishes: names.slice(0, 9) },
      { name: 'west', dishes: names.slice(9, 18) },
    ];
  }

  /** A scheduler's part: with the same id, trying again through an outage is safe. */
  async insist(request) {
    for (;;) {
      try {
        return await request();
      } catch {
        await sleep(500);
      }
    }
  }

  submit(dish, command, input = {}) {
    const id = `${command}-${++this.count}`;
    this.inputs.set(id, input);
    return this.insist(() => this.dishflow.dish(dish).submit(command, input, { id }));
  }

  /** Two subarrays observe, the other dishes take commands, and any may be stowed. */
  async work() {
    const points = Array.from({ length: TABLE.points }, (_, n) => [
      n * TABLE.spacing,
      -200 + n / 1000,
      60,
    ]);
    const table = await this.dishflow.tables.put({
      points: new Float64Array(points.flat()),
      timeBase: 'relative',
      anyWrap: false,
    });
    await Promise.all([
      ...this.subarrays.map((subarray) => this.keepObserving(subarray, table)),
      this.keepCommanding(this.names.slice(18)),
    ]);
  }

  /** It goes on after the last fault, if the faults have left it no time on source to be judged. */
  async keepObserving({ name, dishes }, table) {
    const scans = [{ table }, { table, band: '1' }];
    const plan = { name, dishes, minDishes: 2, band: '2', patience: 15, scans };
    let wasOnSource = false;
    while (this.working || !wasOnSource) {
      const id = `${name}-${++this.count}`;
      const handle = await this.insist(() => this.dishflow.observe(plan, { id }));
      this.observations.push(handle);
      const report = await this.insist(() => handle.ended({ waitForWorker: true }));
      wasOnSource ||= report.dishes.some(({ onSourceSeconds }) => onSourceSeconds > 0);
    }
  }

  async keepCommanding(spare) {
    const { pick, names } = this;
    for (; this.working; await sleep(3000)) {
      const [command, input] = pick([
        ['TrackLoadStaticOff', { crossElevation: this.count / 100, elevation: 0 }],
        ['Slew', { azimuth: -100 - (this.count % 100), elevation: 70 }],
        ['ConfigureBand1', { operate: true }],
        ['ConfigureBand2', { operate: true }],
        ['SetStandbyLPMode', {}],
        ['TrackStop', {}],
        ['SetStowMode', { keepMaintenance: true }],
      ]);
      const dish = pick(command === 'SetStowMode' ? [...names, ...spare, ...spare] : spare);
      await this.submit(dish, command, input);
    }
  }
}
