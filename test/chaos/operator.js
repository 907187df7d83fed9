// The work that goes on through the faults.
import { setTimeout as sleep } from 'node:timers/promises';
import { SiderealTime } from 'astronomy-engine';
import { taiNow } from 'dishflow';
import { locationOf } from '../../dist/domain/site.js';

export const TABLE = { points: 1100, spacing: 0.05, azimuth: -200, rate: 0.02, elevation: 60 };
const SKY_SECONDS = 150;
const TERMINATED = 'its workflow was terminated';
const PUZZLED_MS = 40_000;
const UNSTOW_MS = 15_000;
const GIVE_BACK_MS = 60_000;

export class Operator {
  working = true;
  /** The latest observation of each subarray. */
  latest = new Map();
  /** By id. */
  inputs = new Map();
  /** By the start of an observation's id: what it points at, when it was ordered, and how it ends. */
  orders = {};
  /** Times in which an observation was paused, as far as its operator was told. */
  pauses = [];
  /** From each order to pause, until the order to resume was answered. */
  pauseOrders = [];
  count = 0;

  constructor({ dishflow, names, site, simulator }, pick) {
    Object.assign(this, { dishflow, names, site, simulator, pick });
    this.subarrays = [
      { name: 'east', dishes: names.slice(0, 7) },
      { name: 'west', dishes: names.slice(7, 14) },
    ];
    this.ofCampaign = names.slice(14, 16);
    this.ofSchedule = names.slice(16, 18);
    [this.handFed, ...this.spare] = names.slice(18);
    this.locations = Object.fromEntries(names.map((name) => [name, locationOf(site, name)]));
    // An hour before the meridian and far from the pole, so that a wrong clock points wrongly.
    const hours = SiderealTime(new Date()) + this.locations[names[0]].longitude / 15 + 1;
    this.star = { ra: Number(((hours * 15) % 360).toFixed(3)), dec: -5 };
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

  async run(dish, command, input) {
    const handle = await this.submit(dish, command, input);
    return this.insist(() => handle.ended({ waitForWorker: true }));
  }

  /** Returns whether it was told that the pause took effect, and how to resume. */
  async pause(handle) {
    const order = { id: handle.id, from: new Date().toISOString() };
    this.pauseOrders.push(order);
    const isPaused = await handle.pause().catch(() => false);
    const resume = async () => {
      await this.insist(async () => (await handle.report()).endedAt ?? handle.resume());
      order.until = new Date().toISOString();
    };
    // Another fault's resume would end this pause too.
    const isAlone = () =>
      !this.pauseOrders.some(
        (other) => other !== order && other.id === order.id && !(other.until < order.from),
      );
    return { isPaused, isAlone, resume };
  }

  observationOf(dish) {
    return this.latest.get(this.subarrays.find(({ dishes }) => dishes.includes(dish))?.name);
  }

  /** Two subarrays observe, a campaign and a schedule have two dishes each, one is fed by hand, and the last takes commands. */
  async work() {
    const points = Array.from({ length: TABLE.points }, (_, n) => [
      n * TABLE.spacing,
      TABLE.azimuth + n * TABLE.spacing * TABLE.rate,
      TABLE.elevation,
    ]);
    const table = await this.dishflow.tables.put({
      points: new Float64Array(points.flat()),
      timeBase: 'relative',
      anyWrap: false,
    });
    await Promise.all([
      ...this.subarrays.map((subarray) => this.keepObserving(subarray, table)),
      this.keepCampaigning(),
      this.keepScheduled(),
      this.keepFeeding(),
      this.keepCommanding(),
    ]);
  }

  /** It goes on after the last fault, if the faults have left it no time on source to be judged. */
  async keepObserving({ name, dishes: all }, table) {
    const SCANS = [
      [{ table }, { table }, { table }],
      [{ table }, { table }, { table }],
      [{ table }, { table, band: '1' }],
    ];
    this.orders[name] = { table: TABLE };
    let wasOnSource = false;
    for (; this.working || !wasOnSource; await sleep(1000)) {
      const id = `${name}-${++this.count}`;
      const dishes = all.filter((dish) => dish in this.site.dishes);
      // Only dishes that are out of stow are started by a batch.
      if (name === 'west') await Promise.race([this.unstow(dishes), sleep(UNSTOW_MS)]);
      const plan = { name, dishes, minDishes: 4, band: '2', patience: 15, scans: this.pick(SCANS) };
      const handle = await this.insist(() => this.dishflow.observe(plan, { id }));
      this.latest.set(name, handle);
      const report = await this.insist(() => handle.ended({ waitForWorker: true }));
      // The next would stop whatever a terminated one had left moving, and so hide it.
      if (report.reason === TERMINATED && this.working) await sleep(PUZZLED_MS);
      wasOnSource ||= report.dishes.some(({ onSourceSeconds }) => onSourceSeconds > 0);
    }
  }

  unstow(dishes) {
    return Promise.all(dishes.map((dish) => this.run(dish, 'SetStandbyFPMode')));
  }

  skyPlan(name, dishes) {
    const target = `star, radec, ${this.star.ra}, ${this.star.dec}`;
    const scans = [
      { target, duration: SKY_SECONDS / 2 },
      { target, duration: SKY_SECONDS / 2 },
    ];
    return { name, dishes, minDishes: 1, band: '2', patience: 15, scans };
  }

  async keepCampaigning() {
    for (; this.working; await sleep(5000)) {
      const id = `campaign-${++this.count}`;
      const observations = ['a', 'b', 'c'].map((name) => this.skyPlan(name, this.ofCampaign));
      this.orders[`${id}.`] = { star: this.star, orderedAt: new Date().toISOString() };
      const handle = await this.insist(() =>
        this.dishflow.startCampaign({ name: id, observations }, { id }),
      );
      const ending = this.insist(() => handle.ended({ waitForWorker: true }));
      while (!(await Promise.race([ending, sleep(1000)])))
        if (!this.working) await handle.cancel().catch(() => undefined);
    }
  }

  /** Now and then the operator gives back whichever dishes a person has stowed or stopped. */
  async keepScheduled() {
    const plan = { ...this.skyPlan('again', this.ofSchedule), endMode: 'STOW' };
    this.orders.schedule = {
      star: this.star,
      orderedAt: new Date().toISOString(),
      endsStowed: true,
    };
    await this.dishflow.schedules.create(
      'observation',
      plan,
      { everySeconds: 15 },
      { id: 'schedule' },
    );
    for (let dueAt = Date.now() + GIVE_BACK_MS; this.working; await sleep(1000)) {
      if (Date.now() < dueAt) continue;
      dueAt = Date.now() + GIVE_BACK_MS;
      for (const dish of this.ofSchedule) await this.submit(dish, 'SetStandbyFPMode');
    }
    await this.insist(async () => {
      if ((await this.dishflow.schedules.list()).length > 0)
        await this.dishflow.schedules.delete('schedule');
    });
  }

  /** As a telescope manager does. The Track completes, and the dish follows its table on. */
  async keepFeeding() {
    const isDone = async (...command) =>
      this.working && (await this.run(this.handFed, ...command)).status === 'COMPLETED';
    for (; this.working; await sleep(5000)) {
      if (!(await isDone('ConfigureBand2', { operate: true }))) continue;
      await isDone('TrackStop');
      const start = taiNow() + 10;
      const table = [start, -200, 70, start + SKY_SECONDS, -190, 70];
      if (!(await isDone('TrackLoadTable', { table })) || !(await isDone('Track'))) continue;
      while (this.working && this.simulator.dish(this.handFed).mount.motion === 'track')
        await sleep(1000);
    }
  }

  async keepCommanding() {
    const { pick, names, spare } = this;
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
