/**
 * Checks the messages that workflows receive, since any Temporal client can send one.
 *
 * Loading zod anew for each workflow would cost more than a whole command, so the bundle loads this
 * module once and shares it. Temporal freezes what a shared module exports, and a frozen schema
 * cannot parse: export functions only.
 */
import { z } from 'zod';
import type { Finding } from '../dish/motion.js';
import type { Release, Report, Ticket } from '../dish/ticket.js';
import type { ArrayStowMemo, MaintenanceNotice, StowOrder } from '../guards/array-stow.js';
import type { Excess } from '../guards/wind.js';
import { WAYS_IN, type Origin } from '../log/origin.js';
import { CAUSES } from '../time/spans.js';
import { INTERRUPTERS, type Interruption, type TextFile } from './names.js';
import type { BatchRecord } from '../observation/batch.js';
import type { Booking } from '../observation/bookings.js';
import type { Control, DishTerms, News, Order, Summary } from '../observation/orders.js';
import { ALL_DEVICES, END_MODES, FINAL_STATUSES, ResultCode } from '../vocabulary.js';

const id = z.string().min(1).max(1000);
const time = z.number();
const reason = z.string().max(4000);
const sessionId = z.int().min(0);
const session = z.object({ sessionId: sessionId.nullable(), takenAt: time.optional() });

const origin = z.object({
  caller: z.string().max(200).optional(),
  via: z.enum(WAYS_IN),
  proven: z.boolean().optional(),
});

const ticket = z.object({
  id,
  command: z.string().max(1000),
  submittedAt: time.optional(),
  automatic: z.enum(['wind', 'other']).optional(),
  session: session.optional(),
  reserves: z
    .object({
      kind: z.enum(['track', 'observation']),
      holder: id,
      orderedAt: time.optional(),
      wantedFrom: time.optional(),
      quietMs: z.number().optional(),
      endsStowed: z.boolean().optional(),
      awaitsWorkflow: z.boolean().optional(),
    })
    .optional(),
});

const changes = z
  .object({
    settings: z
      .object({
        ignoreSpf: z.boolean(),
        ignoreSpfrx: z.boolean(),
        ignoreB5dc: z.boolean(),
        onSourcePeriod: z.number(),
        powerLimitKw: z.number(),
        interpolation: z.enum(['Spline', 'Newton']),
        onSourceThreshold: z.number().nullable(),
        timeLimit: z.number().positive(),
      })
      .partial(),
    pointingModels: z.record(z.string(), z.record(z.string(), z.number()).nullable()),
    maintenance: z.boolean(),
    scanId: z.string().nullable(),
    table: z
      .object({
        endIndex: z.int(),
        firstTime: z.number().optional(),
        lastTime: z.number(),
        loads: z
          .array(z.object({ id: z.string(), from: z.number(), until: z.number() }))
          .optional(),
        knownFrom: z.number().optional(),
      })
      .nullable(),
    trackWanted: z.boolean(),
  })
  .partial();

const report = z.object({
  id: id.optional(),
  sighting: z
    .object({ at: time, stowed: z.boolean().optional(), person: reason.optional() })
    .optional(),
  goesAhead: z.object({ moves: z.boolean() }).optional(),
  session: session.optional(),
  changes: changes.optional(),
  alarms: z.object({ stow: reason, stop: reason }).partial().optional(),
});

const release = report.pick({ session: true, changes: true, alarms: true }).extend({
  id,
  at: time,
  onTime: z.boolean(),
  axes: z.enum(['at rest', 'moving']).optional(),
  inDoubt: z.boolean().optional(),
  stowed: z.boolean().optional(),
  met: z.object({ hold: z.enum(['stow', 'local']), reason }).optional(),
  outcome: z
    .object({
      status: z.enum(FINAL_STATUSES),
      code: z.enum(ResultCode),
      reason: z.string(),
    })
    .optional(),
});

const eviction = z.object({ id, reason, isWithdrawn: z.boolean().optional() });
const keeperTurn = z.object({ generation: z.int(), stows: z.boolean() });
const finding = report.pick({ alarms: true }).extend({
  generation: z.int(),
  atRest: z.boolean().optional(),
  stowed: z.boolean().optional(),
  withheld: z.boolean().optional(),
  person: reason.optional(),
  isSettled: z.boolean().optional(),
});

const claim = ticket.required({ submittedAt: true });
const sessionRequest = z.object({
  id,
  replacement: sessionId.optional(),
  takenAt: time.optional(),
});
const interruption = z.object({
  by: z.enum(INTERRUPTERS),
  reason,
  cause: id.optional(),
});
const directStow = z.object({ at: time, failure: reason.optional() });
const arrayStowMemo = ticket.pick({ automatic: true, session: true, submittedAt: true });
const stowOrder = z.object({
  id,
  by: z.enum(['wind', 'stow']),
  caller: id.optional(),
  origin: origin.optional(),
  at: time,
  dishes: z.array(id).optional(),
  commands: z
    .record(
      id,
      z.object({
        id,
        request: z.looseObject({ dish: id, input: z.unknown() }),
        origin: origin.optional(),
      }),
    )
    .optional(),
});
const maintenanceNotice = z.object({ dish: id, begins: z.boolean(), at: time });

// A path is checked when it is planned, and a bad one only fails the step that uses it.
const path = z.looseObject({ start: time, end: time, count: z.int() });
const leg = z.int();
const interval = z.object({
  from: time,
  until: time,
  onSourceAt: time.optional(),
  missing: z.array(z.tuple([time, time])).optional(),
  ending: z.object({ reason, intact: z.boolean() }).optional(),
});
const offsets = z.object({ crossElevation: z.number(), elevation: z.number() });
const batchRecord = z.object({
  steps: z.array(
    z.object({
      at: time,
      lines: z.array(z.string()),
      subCommands: z.array(z.tuple([z.enum(ALL_DEVICES), id, time, time])),
    }),
  ),
  progress: z.looseObject({}).optional(),
});
const handover = batchRecord.partial().extend({
  inDoubt: z.boolean().optional(),
  isReleased: z.boolean().optional(),
  following: z
    .looseObject({ feed: z.looseObject({}), intervals: z.array(interval), offsets, dueAt: time })
    .optional(),
});
const tuning = z.looseObject({});
const orderOf = z.object({ leg, handover: handover.optional() });
const order = z.discriminatedUnion('kind', [
  orderOf.extend({
    kind: z.literal('prepare'),
    label: reason,
    tuning,
    aim: path,
    offsets: offsets.optional(),
  }),
  orderOf.extend({
    kind: z.literal('follow'),
    label: reason,
    path,
    retune: z.object({ scan: z.int(), tuning }).optional(),
  }),
  orderOf.extend({ kind: z.enum(['halt', 'finish']) }),
]);
const dishTerms = z.object({
  dish: id,
  observation: id,
  orderedAt: time,
  wantedFrom: time,
  endMode: z.enum(END_MODES),
  patience: z.number().positive(),
  lead: z.number().positive().optional(),
  loadAhead: z.number().positive(),
  lookEvery: z.number().optional(),
  order,
  taken: batchRecord.extend({ at: time, session }).optional(),
});
const news = z.object({
  dish: id,
  from: id,
  leg,
  state: z.enum(['ready', 'following', 'tuned', 'halted', 'left']),
  sessionId: sessionId.optional(),
  scan: z.int().optional(),
  intervals: z.array(interval).optional(),
  ignored: z.object({ ignoreSpf: z.boolean(), ignoreSpfrx: z.boolean() }).optional(),
  offsets: offsets.optional(),
  reason: z.string().optional(),
  cause: z.enum(['wind', 'person', 'fault']).optional(),
  lostTo: z.enum(CAUSES).optional(),
  slewed: z.tuple([time, time]).optional(),
});
const control = z.union([
  z.object({ action: z.enum(['pause', 'resume']) }),
  z.object({ action: z.literal('skip'), scan: z.int().optional() }),
  z.object({ action: z.enum(['add', 'remove']), dish: id }),
]);
const summary = z.object({
  id,
  status: z.enum(['COMPLETED', 'DEGRADED', 'FAILED', 'ABORTED']),
  reason: z.string().nullable(),
  scansDone: z.int().min(0),
  dishes: z
    .array(
      z.tuple([
        id,
        z.number(),
        z.string().nullable(),
        z.record(z.enum(CAUSES), z.number()).optional(),
      ]),
    )
    .optional(),
});
const booking = z.object({
  holder: id,
  dishes: z.array(id),
  least: z.number(),
  ended: z.array(id).optional(),
});

export const readId = (message: unknown): string | undefined => id.safeParse(message).data;
export const readOrigin = (message: unknown): Origin | undefined => origin.safeParse(message).data;
export const readFiles = (message: unknown): TextFile[] | undefined =>
  z.array(z.object({ name: id, text: z.string() })).safeParse(message).data;
export const readIds = (message: unknown): string[] | undefined =>
  z.array(id).safeParse(message).data;
export const readEviction = (message: unknown): z.output<typeof eviction> | undefined =>
  eviction.safeParse(message).data;
export const readKeeperTurn = (message: unknown): z.output<typeof keeperTurn> | undefined =>
  keeperTurn.safeParse(message).data;
export const readFinding = (message: unknown): Finding | undefined =>
  finding.safeParse(message).data;
export const readExcess = (message: unknown): Excess | undefined =>
  z.object({ at: time, reason }).safeParse(message).data;
export const readTicket = (message: unknown): Ticket | undefined => ticket.safeParse(message).data;
export const readClaim = (message: unknown): z.output<typeof claim> | undefined =>
  claim.safeParse(message).data;
export const readRelease = (message: unknown): Release | undefined =>
  release.safeParse(message).data;
export const readSession = (message: unknown): z.output<typeof sessionRequest> | undefined =>
  sessionRequest.safeParse(message).data;
export const readInterruption = (message: unknown): Interruption | undefined =>
  interruption.safeParse(message).data;
export const readReport = (message: unknown): Report | undefined => report.safeParse(message).data;
export const readDirectStow = (message: unknown): z.output<typeof directStow> | undefined =>
  directStow.safeParse(message).data;
export const readArrayStowMemo = (memo: unknown): ArrayStowMemo | undefined =>
  arrayStowMemo.safeParse(memo).data;
export const readStowOrder = (message: unknown): StowOrder | undefined =>
  stowOrder.safeParse(message).data;
export const readMaintenanceNotice = (message: unknown): MaintenanceNotice | undefined =>
  maintenanceNotice.safeParse(message).data;
export const readOrder = (message: unknown) => order.safeParse(message).data as Order | undefined;
export const readBatchRecord = (message: unknown): BatchRecord | undefined =>
  batchRecord.safeParse(message).data;
export const readDishTerms = (message: unknown) =>
  dishTerms.safeParse(message).data as DishTerms | undefined;
export const readNews = (message: unknown): News | undefined => news.safeParse(message).data;
export const readControl = (message: unknown): Control | undefined =>
  control.safeParse(message).data;
export const readSummary = (message: unknown): Summary | undefined =>
  summary.safeParse(message).data;
export const readBooking = (message: unknown): Booking | undefined =>
  booking.safeParse(message).data;
