/** The dish structure's sub-commands, and what ends each of them early. */
import type { SubCommandArguments } from '../domain/commands/plan.js';
import { personInCharge } from '../domain/dish-state.js';
import {
  ControllerRestarted,
  DeviceRefusal,
  DeviceUnreachable,
  DishStowed,
} from '../domain/errors.js';
import type { DsModel } from '../domain/models/ds.js';
import { isLocked, isStowed, isStowing, stateIs, type DsReading } from './ds-state.js';
import * as step from './ds-steps.js';
import type { Cursor, Procedure, Step } from './procedure.js';

type DsProcedure = Procedure<DsModel>;

/** Whether the command has already seen the dish stowed, so that a stow is no news to it. */
type StowExpected = boolean;

const STOWED_MEANWHILE = 'the dish was stowed while this command ran, and stays stowed';

function needsController(now: DsReading): void {
  const person = personInCharge(now.get('authority'));
  if (person) throw new DeviceRefusal(person);
  if (now.get('state') === 'StartUp') throw new DeviceUnreachable('DS is starting up');
}

function needsDrives(now: DsReading): void {
  needsController(now);
  if (isLocked(now)) {
    throw new DeviceRefusal(
      'DS is locked by an interlock (DishLocked); clear its cause, then run InterlockAck',
    );
  }
}

const forgot = (now: DsReading): boolean => now.get('authority') === 'NoAuthority';

/** Steps that leave the axes alone. */
export const quietly = (steps: Step<DsModel>[], stowExpected: StowExpected): DsProcedure => ({
  steps,
  forgot,
  restarted: forgot,
  obstacle: needsController,
  guard: (now) => {
    if (isStowing(now) || (isStowed(now) && !stowExpected)) throw new DishStowed(STOWED_MEANWHILE);
  },
});

export const driving = (
  steps: Step<DsModel>[],
  stowExpected: StowExpected = false,
): DsProcedure => ({
  ...quietly(steps, stowExpected),
  obstacle: needsDrives,
});

/** These were planned for a dish at full power, and only a restart drops it to low. */
const atFullPower = (steps: Step<DsModel>[]): DsProcedure => ({
  ...driving(steps),
  obstacle: (now) => {
    needsDrives(now);
    if (now.get('lowPower'))
      throw new ControllerRestarted(
        'DS has restarted, and is back in low power; bring it up again',
      );
  },
});

function toStandby(
  lowPower: boolean,
  powerLimitKw: number,
  stowExpected: StowExpected,
): DsProcedure {
  const guard = (now: DsReading, cursor: Cursor): void => {
    if (!isStowed(now) && !isStowing(now)) return;
    if (isStowing(now) || !stowExpected || cursor.step > 0) throw new DishStowed(STOWED_MEANWHILE);
    // Once an unstow may have been sent, a retry cannot tell the old stow from a new one.
    if (cursor.confessed && cursor.sentAt === undefined && !step.unstow.underway?.(now)) {
      throw new DishStowed(
        'the dish is stowed, and a retry never unstows; submit the command again to leave STOW',
      );
    }
  };
  return {
    ...driving([step.unstow, step.stop, step.deactivate, step.setPower(lowPower, powerLimitKw)]),
    guard,
  };
}

export const DS_PROCEDURES: {
  [Name in keyof SubCommandArguments['DS']]: (
    args: SubCommandArguments['DS'][Name],
    stowExpected: StowExpected,
  ) => DsProcedure;
} = {
  SetStandbyLPMode: ({ powerLimitKw }, stowExpected) => toStandby(true, powerLimitKw, stowExpected),
  SetStandbyFPMode: ({ powerLimitKw }, stowExpected) =>
    toStandby(false, powerLimitKw, stowExpected),
  SetPointMode: () => atFullPower([step.activate]),
  SetIndexPosition: ({ band }, stowExpected) => driving(step.turnIndexer(band), stowExpected),
  Slew: (target) => atFullPower([step.slew(target)]),
  Track: (options) => atFullPower(step.startTrackAndAcquire(options)),
  ResumeTrack: (options) => driving(step.startTrack(options)),
  TrackStop: () => driving([step.stop]),
  TrackLoadTable: (load, stowExpected) => quietly(step.loadTable(load), stowExpected),
  TrackLoadStaticOff: (offsets, stowExpected) => quietly([step.setOffsets(offsets)], stowExpected),
  ApplyPointingModel: (model, stowExpected) =>
    quietly(step.applyPointingModel(model), stowExpected),
  InterlockAck: (_args, stowExpected) => quietly([step.acknowledgeInterlock], stowExpected),
  ReleaseAuth: () => ({ steps: [step.releaseAuthority] }),
  Stow: () => ({
    steps: [step.stow],
    restarted: forgot,
    // Whatever brought it to rest short of stow, it is told again.
    forgot: (now) => stateIs('Standby', 'Standstill')(now) && !isStowing(now),
    obstacle: (now) => {
      if (isStowed(now)) needsController(now);
      else needsDrives(now);
    },
  }),
};
