/** A DishManager's commands, as dishflow's own. */
import { InputError } from '../../domain/common/errors.js';
import type { CommandName } from '../../domain/command/table.js';
import { OSCILLATOR_FREQUENCIES } from '../../domain/models/receivers.js';
import { RECEIVER_BANDS } from '../../domain/vocabulary.js';
import type { CommandShape } from '../device-server.js';
import type { Release } from '../vocabulary.js';
import { pairOf, type CommandCall } from './attributes.js';

export interface Command extends Pick<CommandShape, 'takes'> {
  /** `queued` and `started` answer with the id. `direct` waits a little for the result. */
  reply: 'queued' | 'started' | 'direct';
  order(argument: never): CommandCall;
}

const plain = (name: CommandName, reply: Command['reply'] = 'queued'): Command => ({
  reply,
  order: () => [name],
});

function objectIn(text: string): object {
  try {
    return Object(JSON.parse(text)) as object;
  } catch {
    throw new InputError('The argument is not JSON');
  }
}

const converterAttenuation = (name: string): Command => ({
  takes: 'DevLong64',
  reply: 'direct',
  order: (decibels: number) => ['SetDownConverter', { [name]: decibels }],
});

export function commandsFor(release: Release): Record<string, Command> {
  const isNew = release !== 'old';
  const operate = isNew && 'unless-stowed';
  const configureBand = (name: CommandName): [string, Command] => [
    name,
    {
      takes: 'DevBoolean',
      reply: 'queued',
      order: (synchronise: boolean) => [name, { synchronise, operate }],
    },
  ];
  return {
    SetStandbyLPMode: plain('SetStandbyLPMode'),
    SetStandbyFPMode: plain('SetStandbyFPMode'),
    SetOperateMode: plain('SetOperateMode'),
    SetMaintenanceMode: plain('SetMaintenanceMode'),
    SetStowMode: plain('SetStowMode', 'started'),
    Abort: plain('Abort', 'started'),
    ...(isNew && { AbortCommands: plain('Abort', 'started') }),
    InterlockAck: plain('InterlockAck'),
    ClearLocalHold: plain('ClearLocalHold'),

    ...Object.fromEntries(RECEIVER_BANDS.map((band) => configureBand(`ConfigureBand${band}`))),
    ConfigureBand6: plain('ConfigureBand6'),
    ConfigureBand: {
      takes: 'DevString',
      reply: 'queued',
      order: (text: string) => ['ConfigureBand', { ...objectIn(text), operate }],
    },

    Track: { reply: 'queued', order: () => ['Track', { until: isNew ? 'accepted' : 'on-source' }] },
    TrackStop: plain('TrackStop'),
    Slew: {
      takes: 'DevVarFloatArray',
      reply: 'queued',
      order(values: number[]) {
        const [azimuth, elevation] = pairOf('Slew', values);
        return ['Slew', { azimuth, elevation }];
      },
    },
    TrackLoadStaticOff: {
      takes: isNew ? 'DevVarDoubleArray' : 'DevVarFloatArray',
      reply: 'queued',
      order(values: number[]) {
        const [crossElevation, elevation] = pairOf('TrackLoadStaticOff', values);
        return ['TrackLoadStaticOff', { crossElevation, elevation }];
      },
    },
    Scan: {
      takes: 'DevString',
      reply: 'queued',
      order: (id: string) => ['SetScanId', { scanId: id || null }],
    },
    EndScan: { reply: 'queued', order: () => ['SetScanId', { scanId: null }] },

    SetKValue: {
      takes: 'DevLong64',
      reply: 'direct',
      order: (kValue: number) => ['SetKValue', { kValue }],
    },
    ApplyPointingModel: {
      takes: 'DevString',
      reply: 'direct',
      order: (text: string) => ['ApplyPointingModel', objectIn(text)],
    },
    ResetTrackTable: { reply: 'direct', order: () => ['TrackLoadTable', { mode: 'RESET' }] },
    SetFrequency: {
      takes: 'DevLong64',
      reply: 'direct',
      order(number: number) {
        const rfcmFrequency = OSCILLATOR_FREQUENCIES[number - 1];
        if (!rfcmFrequency) throw new InputError('SetFrequency takes 1, 2 or 3');
        return ['SetDownConverter', { rfcmFrequency }];
      },
    },
    SetHPolAttenuation: converterAttenuation('rfcmHAttenuation'),
    SetVPolAttenuation: converterAttenuation('rfcmVAttenuation'),
  };
}
