/** What the controller's methods do, and when it refuses them. */
import { AZIMUTH, ELEVATION, POWER_LIMIT_KW, TABLE } from '../domain/limits.js';
import type { Arguments, Response } from '../domain/models/model.js';
import { findTableFault } from '../domain/track-points.js';
import type { Pointing } from '../domain/vocabulary.js';
import type { Methods } from './behaviour.js';
import type { StructureModel } from './structure-model.js';
import type { Structure } from './structure.js';

const ACCEPTED = 'CommandActivated';

const inRange = (value: number, min: number, max: number): boolean => value >= min && value <= max;

export function structureMethods(ds: Structure): Methods<StructureModel> {
  const locked = (): Response | false => ds.interlock !== 'none' && 'DishLocked';
  const held = (): Response | false => locked() || (ds.stowed && 'Stowed');
  const immobile = (): Response | false =>
    held() ||
    (ds.pins === 'Deploying' && 'CommandRejected') ||
    (ds.drives !== 'Standstill' && 'AxisNotActivated');
  const unless = (refusal: Response | false, effect: () => unknown): Response => {
    if (!refusal) effect();
    return refusal || ACCEPTED;
  };

  const switchDrives = (axis: string, on: boolean): void => {
    const [during, after] = on
      ? (['Activating', 'Standstill'] as const)
      : (['Deactivating', 'Standby'] as const);
    if (axis === 'Fi' && ds.indexer.drive !== after) {
      ds.indexer.drive = during;
      ds.agenda.after(ds.timing.drives, 'indexer drive', () => (ds.indexer.drive = after));
    } else if (axis !== 'Fi' && ds.drives !== after) {
      ds.drives = during;
      ds.agenda.after(ds.timing.drives, 'drives', () => (ds.drives = after));
    }
  };

  const unstow = (): void => {
    if (ds.pins !== 'Deployed') return;
    ds.pins = 'Retracting';
    ds.agenda.after(ds.timing.stowPins, 'pins', () => (ds.pins = 'Retracted'));
  };

  return {
    TakeAuth: ({ User }) => {
      const outranked = User === 'LMC' && (ds.authority === 'HHP' || ds.authority === 'EGUI');
      if (outranked || User === 'NoAuthority') return 'CommandRejected';
      ds.handTo(User);
      return {
        response: 'CommandDone',
        outputs: { SessionID: ds.sessionId },
        afterSeconds: ds.timing.horn,
      };
    },
    ReleaseAuth: () => unless(false, () => ds.handTo('NoAuthority')),

    SetPowerMode: ({ LowPowerOn, PowerLimKw }) =>
      unless(
        locked() ||
          (!inRange(PowerLimKw, POWER_LIMIT_KW.min, POWER_LIMIT_KW.max) && 'ParameterOutOfRange') ||
          (LowPowerOn && ds.drives !== 'Standby' && 'CommandRejected'),
        () => (ds.lowPower = LowPowerOn),
      ),
    Activate: ({ Axis }) =>
      unless(Axis === 'Fi' ? locked() : held() || (ds.lowPower && 'CommandRejected'), () =>
        switchDrives(Axis, true),
      ),
    DeActivate: ({ Axis }) => {
      const moving =
        Axis === 'Fi' ? ds.indexer.moving : ds.state === 'Slew' || ds.state === 'Track';
      return unless(locked() || (moving && 'CommandRejected'), () => switchDrives(Axis, false));
    },
    Stop: ({ Axis }) =>
      unless(held(), () => {
        if (Axis === 'Fi' || ds.mount.motion.kind === 'rest') return;
        ds.mount.rest();
        ds.drives = 'Stopping';
        ds.agenda.after(ds.timing.stopping, 'drives', () => (ds.drives = 'Standstill'));
      }),

    Move2Band: ({ Band }) =>
      unless(
        locked() ||
          (Band === 'Unknown' && 'ParameterOutOfRange') ||
          (ds.indexer.drive !== 'Standstill' && 'AxisNotActivated') ||
          (ds.indexer.band === Band && 'CommandRejected'),
        () => {
          Object.assign(ds.indexer, { moving: true, band: 'Unknown' });
          ds.agenda.after(ds.timing.indexer, 'indexer', () =>
            Object.assign(ds.indexer, { moving: false, band: Band }),
          );
        },
      ),
    Slew2AbsAzEl: ({ Pos_Az, Pos_El, Speed_Az, Speed_El }) => {
      const speed = { azimuth: Speed_Az / AZIMUTH.rate, elevation: Speed_El / ELEVATION.rate };
      const possible =
        inRange(Pos_Az, AZIMUTH.min, AZIMUTH.max) &&
        inRange(Pos_El, ELEVATION.min, ELEVATION.stow) &&
        Object.values(speed).every((share) => share > 0 && share <= 1);
      return unless(immobile() || (!possible && 'ParameterOutOfRange'), () =>
        ds.mount.slew({ azimuth: Pos_Az, elevation: Pos_El }, speed),
      );
    },
    // On a NodeSet whose Stow has no StowAction, it only stows.
    Stow: ({ StowAction }: { StowAction?: boolean }) =>
      unless(locked(), () => (StowAction === false ? unstow() : ds.stow())),
    MoveStowPin: ({ StowPinDeploy }) => {
      const misaligned = StowPinDeploy && ds.mount.position.elevation !== ELEVATION.stow;
      return unless(locked() || (misaligned && 'CommandRejected'), () =>
        StowPinDeploy ? ds.stow() : unstow(),
      );
    },

    SetOnSourceThreshold: ({ OnSourceThreshold, ThresholdTimePeriod }) =>
      unless(!(OnSourceThreshold > 0 && ThresholdTimePeriod >= 0) && 'ParameterOutOfRange', () =>
        Object.assign(ds.mount, {
          onSourceThreshold: OnSourceThreshold,
          onSourcePeriod: ThresholdTimePeriod,
        }),
      ),
    TrackLoadTable: (args) => loadTable(ds, args),
    TrackStart: ({ Interpol, StartTime }) =>
      unless(immobile() || (ds.mount.buffer.endIndex === 0 && 'CommandFailed'), () =>
        ds.mount.track(Interpol, StartTime, ds.clock),
      ),
    TrackLoadStaticOff: ({ Off_Xel, Off_El }) =>
      unless(
        !Number.isFinite(Off_Xel + Off_El) && 'ParameterOutOfRange',
        () => (ds.mount.offsets = { crossElevation: Off_Xel, elevation: Off_El }),
      ),

    // The simulated structure is perfect, so a pointing model is checked and then changes nothing.
    StaticPmSetup: ({ SessionID: _session, Band, ABphi, ...arcseconds }) => {
      const possible =
        Band !== 'Unknown' &&
        inRange(ABphi, 0, 360) &&
        Object.values(arcseconds).every((value) => inRange(value, -2000, 2000));
      return possible ? ACCEPTED : 'ParameterOutOfRange';
    },
    PmCorrOnOff: ({ StaticOn, Band }) =>
      unless(false, () => (ds.correction = { on: StaticOn, band: Band })),

    InterlockAck: () =>
      unless(ds.interlock === 'tripped' && 'CommandFailed', () => (ds.interlock = 'none')),
  };
}

function loadTable(ds: Structure, args: Arguments<StructureModel, 'TrackLoadTable'>): Response {
  const { LoadMode, SequenceLength, TaiOffset, Azimuth, Elevation } = args;
  const { buffer } = ds.mount;
  if ([TaiOffset, Azimuth, Elevation].some(({ length }) => length !== TABLE.block))
    return 'NoOfParametersError';
  if (LoadMode === 'Reset') {
    buffer.reset();
    return ACCEPTED;
  }
  const points = TaiOffset.slice(0, SequenceLength).map((time, index): Pointing => [
    time,
    Azimuth[index] ?? NaN,
    Elevation[index] ?? NaN,
  ]);
  const earlier = LoadMode === 'Append' ? (buffer.last ?? []) : [];
  if (!inRange(SequenceLength, 1, TABLE.block) || findTableFault([...earlier, ...points.flat()]))
    return 'ParameterOutOfRange';
  if (LoadMode === 'New') buffer.reset();
  return buffer.append(points) ? ACCEPTED : 'CommandFailed';
}
