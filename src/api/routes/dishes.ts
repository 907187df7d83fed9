import { setTimeout as sleep } from 'node:timers/promises';
import pLimit from 'p-limit';
import { z } from 'zod';
import type { Dish } from '../../client/index.js';
import { StowGatherer } from '../../client/stow-gatherer.js';
import { pointingModel } from '../../domain/command/inputs.js';
import { COMMAND_NAMES, commandNamed, rowOf } from '../../domain/command/table.js';
import { messageOf, NotFound } from '../../domain/common/errors.js';
import { commandRecord, dishStatus, trackRecord } from '../../domain/contract/shapes.js';
import { dishNumbered, dishOf } from '../../domain/site.js';
import { trackInput, type TrackInput } from '../../domain/track/course.js';
import { between, validate } from '../../domain/common/validate.js';
import {
  acceptedShape,
  doneShape,
  pageOf,
  pageQuery,
  type Call,
  type Route,
  type Services,
} from '../route.js';
import { polling, type Source } from '../streams.js';

const SNAPSHOT_EVERY_MS = 500;
const ARRAY_SNAPSHOT_EVERY_MS = 5000;
const RESULTS_AT_ONCE = 8;
const idsBody = z.strictObject({ ids: z.array(z.string()).max(1000) });
const watchdogBody = z.strictObject({ timeout: between(1, 86_400, 'seconds') });

export function dishRoutes({ dishflow, monitor, site, streams }: Services): Route[] {
  const dishIn = (call: Call): Dish => {
    const name = dishNumbered(call.param('dish').toUpperCase().slice(0, 64), site);
    dishOf(site, name);
    return call.dishflow.dish(name);
  };
  const gatherer = new StowGatherer();
  const submit = async (call: Call, typed: string): Promise<unknown> => {
    const [dish, command] = [dishIn(call), commandNamed(typed)];
    const handle = await gatherer.submit(dish, command, await call.json(), call.submitOptions);
    return call.accepted('commands', handle.id);
  };
  const eventsOf =
    (dish: Dish): Source =>
    async (send, signal) => {
      const watch = await monitor.watch(dish, (event) => send(event.type, event));
      do send('snapshot', watch.latest);
      while (await sleep(SNAPSHOT_EVERY_MS, true, { signal }).catch(() => false));
      await watch.close();
    };
  const feedOfArray: Source = async (send, signal) => {
    let isLive = false;
    const feed = await monitor.feed(dishflow, ({ events }) => {
      if (isLive) for (const event of events) send(event.type, event);
    });
    isLive = true;
    do send('snapshot', feed.statuses);
    while (await sleep(ARRAY_SNAPSHOT_EVERY_MS, true, { signal }).catch(() => false));
    feed.close();
  };
  const doing = async (work: Promise<void>, done: string) => work.then(() => ({ done }));

  return [
    {
      method: 'get',
      path: '/dishes',
      summary: 'The status of every dish, read now',
      returns: z.array(dishStatus),
      handle: () =>
        Promise.all(Object.keys(site.dishes).map((name) => monitor.status(name, dishflow))),
    },
    {
      method: 'get',
      path: '/events',
      summary: 'Snapshots of every dish',
      returns: 'events',
      handle: () =>
        streams.open('array', (send, signal) =>
          monitor.watchArray(dishflow, (snapshot) => send('snapshot', snapshot), signal),
        ),
    },
    {
      method: 'get',
      path: '/feed',
      summary: 'Changes of state and pointing for every dish, in one stream',
      returns: 'events',
      handle: () => streams.open('feed', feedOfArray),
    },
    {
      method: 'get',
      path: '/dishes/{dish}',
      summary: "One dish's status, read now",
      returns: dishStatus,
      handle: (call) => monitor.status(dishIn(call).name, dishflow),
    },
    {
      method: 'get',
      path: '/dishes/{dish}/events',
      summary: 'Changes of state and pointing, command progress, and snapshots',
      returns: 'events',
      handle: (call) => streams.open(`dish ${dishIn(call).name}`, eventsOf(dishIn(call))),
    },
    {
      method: 'get',
      path: '/dishes/{dish}/pointing-models',
      summary: "A dish's stored pointing models, as ApplyPointingModel takes them",
      returns: z.array(pointingModel),
      handle: (call) => dishIn(call).pointingModels(),
    },
    {
      method: 'get',
      path: '/dishes/{dish}/commands',
      summary: "A dish's commands: those that are running, then the newest",
      query: pageQuery,
      returns: pageOf(trackRecord),
      handle: (call) => dishIn(call).commandPage(call.query(pageQuery)),
    },
    ...COMMAND_NAMES.map((name): Route => ({
      method: 'post',
      path: `/dishes/{dish}/commands/${name}`,
      summary: rowOf(name).summary,
      body: rowOf(name).input,
      status: 202,
      returns: acceptedShape,
      handle: (call) => submit(call, name),
    })),
    {
      method: 'post',
      path: '/dishes/{dish}/commands/{command}',
      summary: 'Any of the commands, with its name in any letter case',
      body: z.looseObject({}),
      status: 202,
      returns: acceptedShape,
      handle: (call) => submit(call, call.param('command')),
    },
    {
      method: 'post',
      path: '/dishes/{dish}/track',
      summary: 'Follow a stored table or a sky target to its end',
      body: trackInput,
      status: 202,
      returns: acceptedShape,
      async handle(call) {
        const input: TrackInput = validate(trackInput, await call.json(), 'The track');
        return call.accepted('commands', (await dishIn(call).track(input, call.submitOptions)).id);
      },
    },
    {
      method: 'post',
      path: '/stow',
      summary: 'Stow every dish as one act; one in maintenance is left alone',
      returns: z.array(
        z.object({ dish: z.string(), id: z.string().optional(), error: z.string().optional() }),
      ),
      handle: async (call) =>
        (await call.dishflow.stowAll({ site })).map(({ dish, ...stow }) =>
          'handle' in stow ? { dish, id: stow.handle.id } : { dish, error: messageOf(stow.error) },
        ),
    },
    {
      method: 'post',
      path: '/results',
      summary: 'How each of these commands ended, leaving out those that have not',
      role: 'viewer',
      body: idsBody,
      returns: z.array(commandRecord.pick({ id: true, dish: true, status: true, result: true })),
      async handle(call) {
        const { ids } = validate(idsBody, await call.json(), 'The body');
        const some = pLimit(RESULTS_AT_ONCE);
        const records = await Promise.all(
          ids.map((id) => some(() => dishflow.command(id).recordIfEnded())),
        );
        return records.flatMap((record) =>
          record
            ? { id: record.id, dish: record.dish, status: record.status, result: record.result }
            : [],
        );
      },
    },
    {
      method: 'put',
      path: '/dishes/{dish}/watchdog',
      summary: 'Arm the watchdog',
      body: watchdogBody,
      returns: doneShape,
      handle: async (call) =>
        doing(
          dishIn(call).watchdog.arm(validate(watchdogBody, await call.json(), 'The body').timeout),
          'Armed',
        ),
    },
    {
      method: 'post',
      path: '/dishes/{dish}/watchdog',
      summary: 'Send the watchdog a heartbeat',
      returns: doneShape,
      handle: (call) => doing(dishIn(call).watchdog.heartbeat(), 'Timing from now'),
    },
    {
      method: 'delete',
      path: '/dishes/{dish}/watchdog',
      summary: 'Disarm the watchdog',
      returns: doneShape,
      handle: (call) => doing(dishIn(call).watchdog.disarm(), 'Disarmed'),
    },
    {
      method: 'get',
      path: '/commands/{id}',
      summary: 'The record of a command or track',
      returns: trackRecord,
      handle: (call) => dishflow.command(call.param('id')).record(),
    },
    {
      method: 'get',
      path: '/commands/{id}/events',
      summary: 'Snapshots of the record, until it ends',
      returns: 'events',
      async handle(call) {
        const handle = dishflow.command(call.param('id'));
        await handle.record().catch((error: unknown) => {
          if (error instanceof NotFound) throw error;
        });
        return streams.open(
          `command ${handle.id}`,
          polling(() => handle.record()),
        );
      },
    },
    {
      method: 'post',
      path: '/commands/{id}/cancel',
      summary: 'Cancel a command or track',
      returns: doneShape,
      handle: (call) => doing(call.dishflow.command(call.param('id')).cancel(), 'Asked to stop'),
    },
  ];
}
