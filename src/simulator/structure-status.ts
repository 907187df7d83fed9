/** What the controller shows of itself, which its habits can make late or misleading. */
import { pointingErrorArcsec } from '../domain/limits.js';
import type { DscState } from '../domain/models/ds.js';
import type { Values } from '../domain/models/model.js';
import type { Track } from './mount.js';
import type { StructureModel } from './structure-model.js';
import type { Structure } from './structure.js';

type Status = Values<StructureModel>;

/** With `late-settling`, a slew reads as over with this far to go. */
const EARLY_STANDSTILL_DEGREES = 0.2;
const FLICKER = { share: 0.07, slotSeconds: 0.1 };

export class StructureStatus {
  /** Old values that are still shown, oldest first. */
  private held: { until: number; values: Partial<Status> }[] = [];

  constructor(private readonly ds: Structure) {}

  values(): Status {
    this.held = this.held.filter(({ until }) => until > this.ds.agenda.time);
    const old = this.held.map(({ values }) => values).reverse();
    return Object.assign(this.current(), ...old) as Status;
  }

  /** Shows these in place of the true ones, for as long as the controller lags. */
  hold(values: Partial<Status>): void {
    this.held.push({ until: this.ds.agenda.time + this.ds.timing.lag, values });
  }

  /** The clock and the encoders do not go through the program's cycle. */
  holdAll(): void {
    const { clock: _clock, azimuth: _azimuth, elevation: _elevation, ...rest } = this.current();
    const { desiredAzimuth: _across, desiredElevation: _up, deviation: _error, ...more } = rest;
    const { currentPointing: _pointing, ...states } = more;
    this.hold(states);
  }

  forget(): void {
    this.held = [];
  }

  private get state(): DscState {
    const { starting, interlock, stowed, stowingFor, mount, drives, habits } = this.ds;
    const { motion } = mount;
    if (starting) return 'StartUp';
    if (interlock !== 'none') return stowed ? 'Locked_Stowed' : 'Locked';
    if (stowed) return 'Stowed';
    if (stowingFor) return 'Slew';
    if (motion.kind === 'track') return this.trackState(motion);
    if (motion.kind === 'brake') return 'Stopping';
    if (motion.kind === 'rest') return drives;
    const closing = habits.has('late-settling') && mount.distance < EARLY_STANDSTILL_DEGREES;
    return closing ? 'Standstill' : 'Slew';
  }

  private trackState({ acquiredAt, early }: Track): DscState {
    const { habits, clock, timing } = this.ds;
    if (!habits.has('slew-before-track')) return 'Track';
    if (acquiredAt === undefined) return 'Slew';
    return early || clock < acquiredAt + timing.stopping ? 'Standstill' : 'Track';
  }

  private get onSource(): boolean {
    const { drives, mount, clock, habits } = this.ds;
    const flickers = habits.has('flickering-on-source') && isFlickering(clock);
    return drives === 'Standstill' && mount.isOnSource(clock) && !flickers;
  }

  private current(): Status {
    const { ds, state } = this;
    const { mount, indexer, habits } = ds;
    const moving = mount.motion.kind !== 'rest' && state !== 'Standstill';
    const position = ds.drives === 'Standby' ? mount.position : mount.positionUnderServo(ds.clock);
    const ramps = habits.has('ramping-set-point');
    const desired = ramps && ds.stowingFor ? mount.position : mount.desired;
    return {
      state,
      indexerBand: indexer.band,
      onSource: this.onSource,
      lowPower: ds.lowPower,
      authority: ds.hornSounding && habits.has('late-authority') ? 'NoAuthority' : ds.authority,
      clock: ds.clock,
      clockSynced: ds.clockOffset === 0,
      azimuth: position.azimuth,
      elevation: position.elevation,
      elevationTarget: desired.elevation,
      azimuthMoving: moving,
      elevationMoving: moving,
      azimuthState: state,
      elevationState: state,
      indexerMoving: indexer.moving,
      indexerState: indexer.moving ? 'Slew' : indexer.drive,
      indexerAngle: indexer.angle,
      currentPointing: [ds.clock, position.azimuth, position.elevation, indexer.angle, 0, 0, 0],
      stowPins: ds.pins,
      autoStow: ds.stowingFor === 'controller' && !ramps,
      currentIndex: mount.buffer.currentIndex,
      endIndex: mount.buffer.endIndex || Number(mount.buffer.readsOneWhenEmpty),
      desiredAzimuth: desired.azimuth,
      desiredElevation: desired.elevation,
      deviation: pointingErrorArcsec(position, desired),
      offsetCrossElevation: mount.offsets.crossElevation,
      offsetElevation: mount.offsets.elevation,
      onSourceThreshold: mount.onSourceThreshold,
      onSourcePeriod: mount.onSourcePeriod,
      staticCorrectionOn: ds.correction.on,
      correctionBand: ds.correction.band,
      tiltOneOn: false,
      tiltTwoOn: false,
      ambientOn: false,
      softwareVersion: '0.0.0+simulator',
      EStopPed: ds.interlock === 'tripped',
      InterlockClearable: ds.interlock === 'clearable',
      errGeneral: ds.flags.has('errGeneral'),
      errPwr400VAC: ds.flags.has('errPwr400VAC'),
      waDoorPED: ds.flags.has('waDoorPED'),
      waOverTempDrive: ds.flags.has('waOverTempDrive'),
    };
  }
}

/** Scattered over time by a hash, so that no rhythm of reading can miss it or fall in with it. */
function isFlickering(time: number): boolean {
  let hash = Math.floor(time / FLICKER.slotSeconds) % 2 ** 31;
  for (const prime of [0x85ebca6b, 0xc2b2ae35]) hash = Math.imul(hash ^ (hash >>> 15), prime);
  return (hash >>> 0) / 2 ** 32 < FLICKER.share;
}
