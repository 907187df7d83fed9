/** What dishflow returns, as schemas for the published contracts. The compiler keeps them true to the types. */
import { z } from 'zod';
import { ALARMS_WORST_FIRST, type Alarm } from '../dish/alarms.js';
import { HOLD_KINDS } from '../dish/holds.js';
import type { CommandRecord } from '../command/record.js';
import { settings } from '../command/inputs.js';
import type { DishStatus } from '../dish/status.js';
import { WAYS_IN } from '../log/origin.js';
import { ENTRY_KINDS, type LogEntry } from '../log/rows.js';
import type { CampaignReport, ObservationReport } from '../observation/report.js';
import { CORRECTIONS } from '../observation/solution.js';
import { weather } from '../site.js';
import type { Flag, PointingSample } from '../pointing/record.js';
import { CAUSES } from '../time/spans.js';
import type { Night, TimeReport } from '../time/time-report.js';
import type { TrackRecord } from '../track/track-record.js';
import { RECEIVER_READINGS } from '../models/receivers.js';
import { ALL_DEVICES, BANDS, DISH_MODES, FINAL_STATUSES, ResultCode } from '../vocabulary.js';

const text = z.string();
const number = z.number();
const time = text.describe('ISO 8601, in UTC');
const ENDINGS = ['COMPLETED', 'DEGRADED', 'FAILED', 'ABORTED'] as const;
const commandStatus = z.enum(['STAGING', 'QUEUED', 'IN_PROGRESS', ...FINAL_STATUSES]);
const progress = z.array(z.object({ time, message: text }));
const gaps = z.array(z.object({ from: time, to: time, seconds: number, reason: text }));
const staticOffsets = z.object({ crossElevation: number, elevation: number });
const timeByCause = z.record(z.enum(CAUSES), number).describe('Seconds, which add up to the whole');

export const pointing = z
  .tuple([number, number, number])
  .describe('TAI seconds since the SKA epoch, azimuth, elevation');

export const commandRecord = z.object({
  id: text,
  dish: text,
  command: text,
  status: commandStatus,
  result: z
    .tuple([z.enum(ResultCode), text])
    .describe('The code, and the message')
    .nullable(),
  progress,
  subCommands: z.array(
    z.object({
      id: text,
      device: z.enum(ALL_DEVICES),
      command: text,
      status: commandStatus,
      startedAt: time,
      endedAt: time.optional(),
      reason: text.optional(),
    }),
  ),
  submittedAt: time,
  startedAt: time.optional(),
  endedAt: time.optional(),
  caller: text.optional(),
  retrying: text.optional(),
}) satisfies z.ZodType<CommandRecord>;

export const trackRecord = commandRecord.extend(
  z
    .object({
      start: time,
      end: time,
      sampledAt: time,
      points: number,
      pointsLoaded: number,
      pointsConsumed: number,
      leadSeconds: number,
      onSource: z.boolean(),
      onSourceSeconds: number,
      unwatchedSeconds: number,
      gapSeconds: number,
      gaps,
      pointingError: z.object({ samples: number, rmsArcsec: number, maxArcsec: number }).nullable(),
      staticOffsets,
      refraction: weather,
    })
    .partial().shape,
) satisfies z.ZodType<TrackRecord>;

const deviceStatus = z.object({
  connection: z.enum(['CONNECTED', 'UNREACHABLE', 'INCOMPATIBLE', 'IGNORED']),
  operatingMode: text.nullable(),
});

const READING_TYPES: Partial<Record<string, z.ZodType>> = {
  Boolean: z.boolean(),
  Double: number,
  'UInt32[]': z.array(number),
};
const receivers = z.object(
  Object.fromEntries(
    Object.values(RECEIVER_READINGS)
      .flatMap((variables) => Object.entries<{ type: string }>(variables))
      .map(([name, { type }]) => [name, (READING_TYPES[type] ?? text).nullish()]),
  ),
) as z.ZodType<DishStatus['receivers']>;

export const dishStatus = z.object({
  dish: text,
  dishMode: z.enum(DISH_MODES),
  pointingState: z.enum(['READY', 'SLEW', 'TRACK', 'UNKNOWN']),
  configuredBand: z.enum([...BANDS, 'B6', 'NONE', 'UNKNOWN']),
  powerState: z.enum(['UPS', 'LOW', 'FULL', 'UNKNOWN']),
  healthState: z.enum(['OK', 'DEGRADED', 'FAILED', 'UNKNOWN']),
  healthReasons: z.array(text),
  achievedPointing: pointing.nullable(),
  desiredPointing: pointing.nullable(),
  capabilities: z.record(
    z.enum(BANDS),
    z.enum([
      'UNAVAILABLE',
      'STANDBY',
      'CONFIGURING',
      'OPERATE_DEGRADED',
      'OPERATE_FULL',
      'UNKNOWN',
    ]),
  ),
  devices: z.object({
    DS: deviceStatus,
    SPF: deviceStatus,
    SPFRx: deviceStatus,
    B5DC: deviceStatus.optional(),
  }),
  authority: z.enum(['NoAuthority', 'LMC', 'HHP', 'EGUI']).nullable(),
  indexerPosition: z.enum([...BANDS, 'OPTICAL', 'B6', 'MOVING', 'UNKNOWN']),
  trackTable: z.object({ currentIndex: number, endIndex: number }).nullable(),
  staticOffsets: staticOffsets.nullable(),
  kValue: number.nullable(),
  receivers,
  scanID: text.nullable(),
  settings: settings.required().partial({ ignoreB5dc: true, onSourcePeriod: true }),
  pointingModels: z.array(z.enum(BANDS)),
  reservedBy: text.nullable(),
  motion: z.object({ owner: text.nullable(), since: text.nullable() }).nullable(),
  safeToApproach: z.boolean().nullable(),
  holds: z.array(
    z.object({ kind: z.enum(HOLD_KINDS), since: text.nullable(), reason: text, ends: text }),
  ),
  alarms: z.array(text),
  alarmKinds: z.array(z.enum(['stow', 'stop', 'wind'])),
  wind: z
    .object({
      state: z.enum(['CALM', 'HIGH', 'CALMING', 'STALE']),
      hold: text.nullable(),
      mean: number.nullable(),
      gust: number.nullable(),
      sampledAt: time.nullable(),
      problem: text.optional(),
    })
    .nullable(),
}) satisfies z.ZodType<DishStatus>;

const report = {
  id: text,
  name: text,
  reason: text.nullable(),
  submittedAt: time,
  endedAt: time.optional(),
  caller: text.optional(),
  progress,
  time: timeByCause.optional(),
};
const dishTotal = z.object({
  dish: text,
  status: z.enum([
    'WAITING',
    'IDLE',
    'PREPARING',
    'ON_SOURCE',
    'TRACKING',
    'DROPPED',
    'REMOVED',
    ...ENDINGS,
  ]),
  onSourceSeconds: number,
  reason: text.nullable(),
  time: timeByCause.optional(),
});

export const observationReport = z.object({
  kind: z.literal('observation'),
  ...report,
  status: z.enum(['WAITING', 'RUNNING', 'PAUSED', 'SUSPENDED', ...ENDINGS]),
  campaign: text.optional(),
  minDishes: number,
  warnings: z.array(text).optional(),
  stoppages: z
    .array(
      z.object({
        cause: z.enum(['pause', 'wind', 'fault']),
        from: time,
        until: time.optional(),
        reason: text,
      }),
    )
    .optional(),
  scans: z.array(
    z.object({
      scan: number,
      name: text,
      scanId: text,
      band: text,
      seconds: number,
      plannedStart: time.optional(),
      start: time.optional(),
      end: time.optional(),
      interruptions: z.array(z.object({ start: time, end: time })).optional(),
      reason: text.optional(),
      refraction: weather.optional(),
      pointingCorrection: z
        .object({
          action: z.enum(CORRECTIONS),
          solution: number.nullish(),
          kept: z.array(text).optional(),
        })
        .optional(),
      status: z.enum(['PENDING', 'PREPARING', 'TRACKING', 'COMPLETED', 'SKIPPED', 'INTERRUPTED']),
    }),
  ),
  dishes: z.array(
    dishTotal.extend({
      unwatchedSeconds: number.optional(),
      staticOffsets: staticOffsets.optional(),
      scans: z.array(
        z
          .object({ onSourceSeconds: number, gaps: gaps.optional(), reason: text.optional() })
          .nullable(),
      ),
    }),
  ),
}) satisfies z.ZodType<ObservationReport>;

export const campaignReport = z.object({
  kind: z.literal('campaign'),
  ...report,
  status: z.enum(['WAITING', 'RUNNING', ...ENDINGS]),
  observations: z.array(
    z.object({
      name: text,
      status: z.enum(['WAITING', 'RUNNING', 'WITHDRAWN', 'EXPIRED', ...ENDINGS]),
      priority: number,
      urgent: z.boolean(),
      reason: text.nullable(),
      runs: z.array(
        z.object({
          id: text,
          start: time,
          end: time.optional(),
          status: z.enum(ENDINGS).optional(),
        }),
      ),
      toCome: z
        .object({
          dishes: z.union([z.literal('all'), z.array(text)]),
          from: time,
          until: time.nullable(),
          seconds: number,
        })
        .optional(),
    }),
  ),
  dishes: z.array(dishTotal),
}) satisfies z.ZodType<CampaignReport>;

export const flag = z.object({
  dish: text,
  scan: z.int(),
  from: time,
  until: time,
  reason: text,
  cause: z.enum(CAUSES),
  stoppage: z.literal(true).optional(),
  unwatched: z.literal(true).optional(),
  uncorrected: z.literal(true).optional(),
}) satisfies z.ZodType<Flag>;

export const pointingSample = z.object({
  dish: text,
  scan: z.int().describe('0 outside a scan'),
  time,
  tai: number.describe('Seconds since the SKA epoch, by the controller'),
  azimuth: number,
  elevation: number,
  desiredAzimuth: number.nullable(),
  desiredElevation: number.nullable(),
  onSource: z.boolean(),
  fromTarget: staticOffsets.nullable().describe('Arcseconds'),
  staticOffsets,
  refraction: number.nullable().describe('Arcseconds by which the target was raised'),
}) satisfies z.ZodType<PointingSample>;

export const logEntry = z.object({
  time,
  who: text.nullable(),
  kind: z.enum(ENTRY_KINDS),
  dish: text.nullable(),
  run: text.nullable(),
  text,
  via: z.enum(WAYS_IN).nullable(),
  proven: z.boolean().describe('A token proved who it was'),
}) satisfies z.ZodType<LogEntry>;

const dishTime = z.object({ time: timeByCause, idleSeconds: number });
export const timeReport = dishTime.extend({
  from: time,
  until: time,
  seconds: number,
  dishes: z.array(dishTime.extend({ dish: text })),
  warnings: z.array(text),
}) satisfies z.ZodType<TimeReport>;

export const night = timeReport.extend({
  steps: z
    .record(text, text)
    .describe('By dish: a digit for each step, which is a place in causes'),
  causes: z.array(z.enum(CAUSES)),
  wind: z.array(z.object({ step: number, mean: number, gust: number })),
}) satisfies z.ZodType<Night>;

export const alarm = z.object({
  id: text,
  dish: text,
  kind: z.enum(ALARMS_WORST_FIRST),
  since: time,
  text,
  acknowledged: z.object({ time, who: text.nullable() }).nullable(),
}) satisfies z.ZodType<Alarm>;

export function jsonSchemaOf(schema: z.ZodType): Record<string, unknown> {
  const { $schema: _dialect, ...rest } = z.toJSONSchema(schema, {
    io: 'input',
    unrepresentable: 'any',
    // Few OpenAPI tools understand tuples.
    override({ jsonSchema: node }) {
      if (!node.prefixItems) return;
      const { length } = node.prefixItems;
      Object.assign(node, {
        items: { anyOf: node.prefixItems },
        minItems: length,
        maxItems: length,
      });
      delete node.prefixItems;
    },
  });
  return rest;
}
