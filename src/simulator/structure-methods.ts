/** What the controller's methods do, and when it refuses them. */
import { AZIMUTH, ELEVATION, POWER_LIMIT_KW, TABLE } from '../domain/limits.js';
import type { Arguments, Response } from '../domain/models/model.js';
import { indexBefore } from '../domain/track/ring.js';
import { findTableFault } from '../domain/track/points.js';
import type { AzEl, Pointing } from '../domain/vocabulary.js';
import type { Methods } from './behaviour.js';
import { bandAt, indexerAngleOf, type StructureModel } from './structure-model.js';
import type { Structure } from './structure.js';

const ACCEPTED = 'CommandActivated';

/** Points by which an Append of a full block came up short, on the PLC. */
const SHORTFALL = 48;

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
    const seconds = ds.habits.has('slow-unstow') ? ds.timing.slowUnstow : ds.timing.stowPins;
    ds.agenda.after(seconds, 'pins', () => (ds.pins = 'Retracted'));
  };

  const slew = (target: AzEl, speeds: AzEl): Response => {
    const speed = {
      azimuth: speeds.azimuth / AZIMUTH.rate,
      elevation: speeds.elevation / ELEVATION.rate,
    };
    const possible =
      inRange(target.azimuth, AZIMUTH.min, AZIMUTH.max) &&
      inRange(target.elevation, ELEVATION.min, ELEVATION.stow) &&
      Object.values(speed).every((share) => share > 0 && share <= 1);
    return unless(immobile() || (!possible && 'ParameterOutOfRange'), () => {
      ds.stowingFor = undefined;
      ds.mount.slew(target, speed);
    });
  };

  const lenient = (): boolean => ds.habits.has('plc-signatures');
  /** The PLC says of some commands that they are done, and not just accepted. */
  const done = (response: Response): Response =>
    response === ACCEPTED && lenient() ? 'CommandDone' : response;

  const turnIndexer = (angle: number, refusal: Response | false): Response => {
    const isOff = ds.indexer.drive !== 'Standstill' && !lenient();
    return unless(locked() || (isOff && 'AxisNotActivated') || refusal, () => {
      Object.assign(ds.indexer, { drive: 'Standstill', moving: true, band: 'Unknown' });
      ds.agenda.after(ds.timing.indexer, 'indexer', () => {
        Object.assign(ds.indexer, { moving: false, band: bandAt(angle), angle });
        if (ds.habits.has('late-settling')) ds.status.hold({ indexerBand: 'Unknown' });
      });
    });
  };

  return {
    TakeAuth: ({ User }) => {
      const outranked = User === 'LMC' && (ds.authority === 'HHP' || ds.authority === 'EGUI');
      if (outranked || User === 'NoAuthority') return 'CommandRejected';
      ds.handTo(User);
      ds.hornSounding = ds.habits.has('late-horn');
      ds.agenda.after(ds.timing.horn, 'horn', () => (ds.hornSounding = false));
      return {
        response: 'CommandDone',
        outputs: { SessionID: ds.sessionId },
        afterSeconds: ds.hornSounding ? 0 : ds.timing.horn,
      };
    },
    ReleaseAuth: () => {
      ds.handTo('NoAuthority');
      return done(ACCEPTED);
    },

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
      const moving = Axis === 'Fi' ? ds.indexer.moving : ds.moving;
      return unless(locked() || (moving && 'CommandRejected'), () => switchDrives(Axis, false));
    },
    Stop: ({ Axis }) =>
      unless(held(), () => {
        if (Axis === 'Fi' || ds.mount.motion.kind === 'rest') return;
        ds.stowingFor = undefined;
        if (Axis !== 'AzEl' && ds.mount.motion.kind === 'slew')
          return ds.mount.stopAxis(Axis === 'Az' ? 'azimuth' : 'elevation');
        ds.mount.brake();
        ds.drives = 'Stopping';
        ds.agenda.after(ds.timing.stopping, 'drives', () => (ds.drives = 'Standstill'));
      }),

    Move2Band: ({ Band }) =>
      (Band === 'Unknown' && 'ParameterOutOfRange') ||
      turnIndexer(indexerAngleOf(Band), ds.indexer.band === Band && 'CommandRejected'),
    Slew2AbsAzEl: ({ Pos_Az, Pos_El, Speed_Az, Speed_El }) =>
      slew({ azimuth: Pos_Az, elevation: Pos_El }, { azimuth: Speed_Az, elevation: Speed_El }),
    Slew2AbsSingleAx: ({ Axis, Position, Speed }) => {
      if (Axis === 'AzEl') return 'NotImplemented';
      if (Axis === 'Fi')
        return turnIndexer(
          Position,
          !(Math.abs(Position) <= 360 && Speed > 0) && 'ParameterOutOfRange',
        );
      const axis = Axis === 'Az' ? 'azimuth' : 'elevation';
      return slew(
        { ...ds.mount.desired, [axis]: Position },
        { azimuth: AZIMUTH.rate, elevation: ELEVATION.rate, [axis]: Speed },
      );
    },
    // On a NodeSet whose Stow has no StowAction, it only stows.
    Stow: ({ StowAction = true }: { StowAction?: boolean }) => {
      const busy = StowAction && ds.pins === 'Retracting' && ds.habits.has('slow-unstow');
      return unless(locked() || (busy && 'CommandRejected'), () =>
        StowAction ? ds.stow('client') : unstow(),
      );
    },
    MoveStowPin: ({ StowPinDeploy }) => {
      const misaligned = StowPinDeploy && ds.mount.position.elevation !== ELEVATION.stow;
      return unless(locked() || (misaligned && 'CommandRejected'), () =>
        StowPinDeploy ? ds.stow('client') : unstow(),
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
    TrackStart: ({ Interpol, StartTime }) => {
      const nothingToTrack = ds.mount.buffer.endIndex === 0 && !lenient();
      return unless(immobile() || (nothingToTrack && 'CommandFailed'), () => {
        ds.mount.track(Interpol, StartTime, ds.clock);
        if (ds.mount.motion.kind === 'track') ds.stowingFor = undefined;
      });
    },
    TrackLoadStaticOff: ({ Off_Xel, Off_El }) =>
      unless(
        !Number.isFinite(Off_Xel + Off_El) && 'ParameterOutOfRange',
        () => (ds.mount.offsets = { crossElevation: Off_Xel, elevation: Off_El }),
      ),

    StaticPmSetup: ({ SessionID: _session, Band, ABphi, ...arcseconds }) => {
      const possible =
        Band !== 'Unknown' &&
        inRange(ABphi, 0, 360) &&
        Object.values(arcseconds).every((value) => inRange(value, -2000, 2000));
      const model = { ...arcseconds, ABphi };
      return done(unless(!possible && 'ParameterOutOfRange', () => (ds.models[Band] = model)));
    },
    PmCorrOnOff: ({ StaticOn, Band }) =>
      done(unless(false, () => (ds.correction = { on: StaticOn, band: Band }))),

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
    buffer.reset(ds.habits.has('reset-leaves-one'));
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
  if (buffer.endIndex === 0 && ds.habits.has('long-lead'))
    buffer.readyAt = ds.clock + ds.timing.longLead;

  const isFullAppend = LoadMode === 'Append' && SequenceLength === TABLE.block;
  if (!buffer.hasRoomFor(points.length)) return 'CommandFailed';
  buffer.append(
    isFullAppend && ds.habits.has('short-append') ? points.slice(0, -SHORTFALL) : points,
  );
  if (isFullAppend && ds.habits.has('lagging-end-index'))
    ds.status.hold({ endIndex: indexBefore(buffer.endIndex, SHORTFALL) });
  return ACCEPTED;
}
