/** The dish structure's sub-commands, and what ends each of them early. */
import type { SubCommand, SubCommandArguments } from '../../domain/command/plan.js';
import { INTERLOCKED, personInCharge } from '../../domain/dish/state.js';
import {
  ControllerRestarted,
  DeviceUnreachable,
  DishStowed,
  PersonAtDish,
} from '../../domain/common/errors.js';
import type { DsModel } from '../../domain/models/ds.js';
import type { Rank } from './authority.js';
import { isLocked, isStowed, isStowing, stateIs, type DsReading } from './state.js';
import * as step from './steps.js';
import { loadTable, shortfallWarning } from './table.js';
import type { Procedure, Step } from '../procedure/step.js';

type DsProcedure = Procedure<DsModel>;
type Args = SubCommandArguments['DS'];

export interface Situation {
  /** The command found the dish stowed, and has not seen it leave, so a stow is no news to it. */
  readonly stowExpected: boolean;
  /** Whether a dish that reads as stowed, with nobody in charge, is sure to stay so. */
  staysStowed: () => Promise<boolean>;
}

function needsController(now: DsReading): void {
  const person = personInCharge(now.find('authority'));
  if (person) throw new PersonAtDish(person);
  if (now.find('state') === 'StartUp') throw new DeviceUnreachable('DS is starting up');
}

function needsDrives(now: DsReading): void {
  needsController(now);
  if (isLocked(now)) throw new PersonAtDish(INTERLOCKED);
}

function mustNotStow(now: DsReading, stowExpected = false): void {
  if (isStowing(now) || (isStowed(now) && !stowExpected))
    throw new DishStowed(step.STOWED_MEANWHILE);
}

const forgot = (now: DsReading): boolean => now.find('authority') === 'NoAuthority';

/** Steps that leave the axes alone. */
const quietly = (steps: Step<DsModel>[], situation?: Situation): DsProcedure => ({
  steps,
  forgot,
  restarted: forgot,
  obstacle: needsController,
  guard: (now) => mustNotStow(now, situation?.stowExpected),
});

/** Steps that move something, and so wait for as long as the state is unknown. */
export const driving = (steps: Step<DsModel>[], situation?: Situation): DsProcedure => ({
  ...quietly(steps, situation),
  obstacle: needsDrives,
  guard: (now) => {
    now.get('state');
    mustNotStow(now, situation?.stowExpected);
  },
});

/** These were planned for a dish at full power, and only a restart drops it to low. */
const atFullPower = (steps: Step<DsModel>[]): DsProcedure => ({
  ...driving(steps),
  obstacle: (now) => {
    needsDrives(now);
    if (now.find('lowPower'))
      throw new ControllerRestarted(
        'DS has restarted, and is back in low power; bring it up again',
      );
  },
});

const toStandby = (last: Step<DsModel>[], situation: Situation): DsProcedure => ({
  ...driving([step.unstow, step.stopDrives, step.deactivate, ...last], situation),
  endsMotion: true,
  // An earlier try may have unstowed it, and the other client have stowed it again.
  outbid: (now, { repeated }) => mustNotStow(now, !repeated || forgot(now)),
});

export const DS_PROCEDURES: {
  [Name in keyof Args]: (args: Args[Name], situation: Situation) => DsProcedure;
} = {
  SetStandbyLPMode: ({ powerLimitKw }, situation) =>
    toStandby([...step.deactivateIndexer, step.setPower(true, powerLimitKw)], situation),
  SetStandbyFPMode: ({ powerLimitKw }, situation) =>
    toStandby([step.setPower(false, powerLimitKw)], situation),
  SetPointMode: () => atFullPower([step.activate]),
  SetIndexPosition: ({ band }, situation) => driving(step.turnIndexer(band), situation),
  DeactivateIndexer: (_args, situation) => quietly(step.deactivateIndexer, situation),
  Slew: (target) => ({ ...atFullPower([step.slew(target)]), endsMotion: true }),
  Track: (options) => atFullPower([step.setThreshold(options), step.acquire(options)]),
  ResumeTrack: (options) => driving([step.setThreshold(options), step.startTrack(options)]),
  TrackStop: () => ({
    ...quietly([step.stop]),
    urgent: true,
    endsMotion: true,
    obstacle: needsDrives,
  }),
  TrackLoadTable: (load, situation) => ({
    ...quietly(loadTable(load), situation),
    warning: (now) => shortfallWarning(load, now),
  }),
  TrackLoadStaticOff: (offsets, situation) => quietly([step.setOffsets(offsets)], situation),
  ApplyPointingModel: (model, situation) => quietly(step.applyPointingModel(model), situation),
  InterlockAck: (_args, situation) => quietly([step.acknowledgeInterlock], situation),
  ReleaseAuth: () => ({ steps: [step.releaseAuthority] }),
  Stow: (_args, { staysStowed }) => ({
    steps: [step.stow(staysStowed)],
    urgent: true,
    restarted: forgot,
    // Whatever brought it to rest short of stow, it is told again.
    forgot: (now) => stateIs('Standby', 'Standstill')(now) && !isStowing(now),
    obstacle: (now) => {
      if (isStowed(now)) needsController(now);
      else needsDrives(now);
    },
  }),
};

export function rankOf({ command, args }: SubCommand): Rank {
  if (command === 'Stow') return 'stow';
  if (command !== 'TrackStop') return 'ordinary';
  return (args as Args['TrackStop'])?.cleanUp ? 'clean-up' : 'stop';
}
