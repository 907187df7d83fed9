import { describe, expect, test } from 'vitest';
import { FRESH_STANDING, withWind } from '../../src/domain/dish/holds.js';
import { movesDish, ruleOn, underHolds } from '../../src/domain/command/ruling.js';
import { checkRequest, COMMAND_NAMES, rowOf } from '../../src/domain/command/table.js';
import { FRESH_MEMORY } from '../../src/domain/dish/memory.js';
import {
  capability,
  configuredBand,
  dishMode,
  healthState,
  powerState,
} from '../../src/domain/dish/state.js';
import { POINTING_COEFFICIENTS } from '../../src/domain/models/ds.js';
import { BANDS, DISH_MODES } from '../../src/domain/vocabulary.js';

const product = (...lists) =>
  lists.reduce((rows, list) => rows.flatMap((row) => list.map((item) => [...row, item])), [[]]);
const perBand = (value) => Object.fromEntries(BANDS.map((band) => [band, value]));
const IGNORED = undefined;
const DS_MODES = ['STARTUP', 'STANDBY_LP', 'STANDBY_FP', 'STOW', 'ESTOP', 'POINT', 'UNKNOWN'];

describe('derived state, for every combination', () => {
  test('dishMode', () => {
    const spfModes = [
      'UNKNOWN',
      'STARTUP',
      'STANDBY_LP',
      'OPERATE',
      'MAINTENANCE',
      'ERROR',
      IGNORED,
    ];
    const spfrxModes = ['UNKNOWN', 'STARTUP', 'STANDBY', 'OPERATE', 'CONFIGURE', IGNORED];
    for (const [ds, indexer, spf, spfrx] of product(
      DS_MODES,
      ['B1', 'MOVING'],
      spfModes,
      spfrxModes,
    )) {
      const expected = [
        ['STARTUP', [ds, spf, spfrx].includes('STARTUP')],
        ['STOW', ds === 'STOW'],
        ['CONFIG', spfrx === 'CONFIGURE' || indexer === 'MOVING'],
        ['OPERATE', ds === 'POINT' && [spf, spfrx].every((mode) => !mode || mode === 'OPERATE')],
        ['STANDBY_LP', ds === 'STANDBY_LP' && spf !== 'OPERATE'],
        ['STANDBY_FP', ds === 'STANDBY_FP'],
        ['UNKNOWN', true],
      ].find(([, applies]) => applies)[0];
      const parts = {
        ds: { operatingMode: ds, indexerPosition: indexer },
        spf: spf && { operatingMode: spf },
        spfrx: spfrx && { operatingMode: spfrx },
      };
      expect(dishMode(parts, false), JSON.stringify(parts)).toBe(expected);
      expect(dishMode(parts, true)).toBe('MAINTENANCE');
    }
  });

  test('configuredBand', () => {
    for (const [indexer, focus, digitiser] of product(
      [...BANDS, 'MOVING'],
      [...BANDS, 'NONE'],
      [...BANDS, 'NONE'],
    )) {
      const agree = indexer === focus && digitiser === (indexer === 'B5b' ? 'B1' : indexer);
      const parts = {
        ds: { indexerPosition: indexer },
        spf: { bandInFocus: focus },
        spfrx: { configuredBand: digitiser },
      };
      expect(configuredBand(parts)).toBe(
        digitiser === 'NONE' ? 'NONE' : agree ? indexer : 'UNKNOWN',
      );
    }
    expect(configuredBand({ ds: { indexerPosition: 'B3' } })).toBe('B3');
  });

  test('capability', () => {
    const spfs = ['UNAVAILABLE', 'STANDBY', 'OPERATE_DEGRADED', 'OPERATE_FULL'];
    const spfrxs = ['UNKNOWN', 'UNAVAILABLE', 'STANDBY', 'CONFIGURE', 'OPERATE'];
    for (const [mode, ds, still, spf, rx] of product(
      DISH_MODES,
      DS_MODES,
      [true, false],
      spfs,
      spfrxs,
    )) {
      const ready = rx === 'STANDBY' || rx === 'OPERATE';
      const expected = [
        ['UNAVAILABLE', /STARTUP|ESTOP/.test(ds) && spf === 'UNAVAILABLE' && rx === 'UNAVAILABLE'],
        ['STANDBY', mode.startsWith('STANDBY') && spf !== 'UNAVAILABLE' && ready],
        ['STANDBY', mode === 'STOW' && still && spf === 'STANDBY' && ready],
        ['STANDBY', mode === 'MAINTENANCE' && spf !== 'UNAVAILABLE' && rx === 'STANDBY'],
        ['OPERATE_FULL', /STOW|OPERATE/.test(mode) && spf === 'OPERATE_FULL' && rx === 'OPERATE'],
        [
          'CONFIGURING',
          mode === 'CONFIG' && spf.startsWith('OPERATE') && /CONFIGURE|OPERATE/.test(rx),
        ],
        [
          'OPERATE_DEGRADED',
          /STOW|POINT/.test(ds) && still && spf === 'OPERATE_DEGRADED' && rx === 'OPERATE',
        ],
        ['UNKNOWN', true],
      ].find(([, applies]) => applies)[0];
      const parts = {
        ds: { operatingMode: ds, indexerPosition: still ? 'B2' : 'MOVING' },
        spf: { capability: perBand(spf) },
        spfrx: { capability: perBand(rx) },
      };
      expect(capability('B2', parts, mode)).toBe(expected);
    }
  });

  test('healthState is the worst of the parts', () => {
    const worstFirst = ['FAILED', 'DEGRADED', 'UNKNOWN', 'OK'];
    for (const parts of product(worstFirst, worstFirst, worstFirst))
      expect(healthState(parts)).toBe(worstFirst.find((health) => parts.includes(health)));
  });

  test('powerState comes from SPF only when DS is silent', () => {
    expect(powerState({ ds: { lowPower: true }, spf: { powerState: 'FULL_POWER' } })).toBe('LOW');
    expect(powerState({ ds: null, spf: { powerState: 'FULL_POWER' } })).toBe('FULL');
    expect(powerState({ ds: null })).toBe('UNKNOWN');
  });
});

describe('every command in every mode', () => {
  const outside = DISH_MODES.filter((mode) => mode !== 'MAINTENANCE');
  const standby = ['STANDBY_LP', 'STANDBY_FP', 'OPERATE', 'STOW', 'UNKNOWN'];
  const bands = ['STANDBY_FP', 'OPERATE', 'STOW'];
  const coefficients = Object.fromEntries(
    POINTING_COEFFICIENTS.map((name) => [
      name,
      { value: 1, units: name === 'ABphi' ? 'deg' : 'arcsec' },
    ]),
  );
  const RUNS_IN = {
    SetStandbyLPMode: [standby],
    SetStandbyFPMode: [standby],
    SetOperateMode: [['STANDBY_FP', 'OPERATE']],
    SetStowMode: [DISH_MODES],
    SetMaintenanceMode: [DISH_MODES],
    Abort: [DISH_MODES],
    InterlockAck: [DISH_MODES],
    ClearLocalHold: [DISH_MODES],
    ChangeSettings: [DISH_MODES],
    ...Object.fromEntries(BANDS.map((band) => [`ConfigureBand${band.slice(1)}`, [bands]])),
    ConfigureBand: [bands, { dish: { receiver_band: '2' } }],
    ApplyPointingModel: [outside, { antenna: 'SKA001', band: 'Band_2', coefficients }],
    RemovePointingModel: [outside, { band: 2 }],
    SetKValue: [outside, { kValue: 7 }],
    Slew: [['OPERATE'], { azimuth: 0, elevation: 45 }],
    TrackLoadTable: [outside, { table: [100, 0, 45] }],
    Track: [['OPERATE']],
    TrackStop: [['OPERATE', 'CONFIG', 'MAINTENANCE', 'UNKNOWN']],
    TrackLoadStaticOff: [outside, { crossElevation: 1, elevation: 2 }],
    Scan: [['OPERATE'], { scanId: 1 }],
    EndScan: [['OPERATE']],
    SetScanId: [DISH_MODES, { scanId: null }],
    ConfigureBand6: [bands],
    SetLnaPower: [['OPERATE', 'MAINTENANCE'], { b3LnaPowerState: true }],
    SetAttenuation: [outside, { attenuationPolHX: 1 }],
    SetNoiseDiode: [outside, { noiseDiodeMode: 'OFF' }],
    SetSpectralInversion: [outside, { spectralInversion: true }],
    SetDownConverter: [outside, { rfcmFrequency: 11.1 }],
  };
  const verdictOf = (command, mode, circumstances = {}, ds = {}) => {
    const { input } = checkRequest(command, { dish: 'SKA001', input: RUNS_IN[command][1] });
    const view = {
      ...FRESH_MEMORY,
      name: 'SKA001',
      mode,
      band: 'B2',
      maintenance: mode === 'MAINTENANCE',
      ds: {
        pointingState: 'READY',
        authority: 'LMC',
        clock: 0,
        azimuth: 0,
        elevation: 50,
        table: { currentIndex: 1, endIndex: 5 },
        ...ds,
      },
      hasDownConverter: true,
      lead: 5,
      spf: { operatingMode: 'OPERATE', readings: RUNS_IN[command][1] },
      spfrx: { operatingMode: 'OPERATE', readings: RUNS_IN[command][1] },
    };
    const ruling = ruleOn(command, input, view);
    const moves = movesDish(rowOf(command), input);
    const standing = withWind(FRESH_STANDING, circumstances?.windHold);
    return underHolds(ruling, standing, { kind: 'command', moves, submittedAt: 1 });
  };

  test.each(COMMAND_NAMES)('%s', (command) => {
    for (const mode of DISH_MODES) {
      const verdict = verdictOf(command, mode);
      expect(verdict.kind, mode).toBe(RUNS_IN[command][0].includes(mode) ? 'run' : 'not-allowed');
      if (verdict.kind !== 'run')
        expect(verdict.reason).toMatch(new RegExp(`dishMode ${mode}.*allows .*SetStowMode`));
    }
  });

  test('high wind forbids exactly what could move the dish', () => {
    const stopped = COMMAND_NAMES.filter((command) =>
      DISH_MODES.some((mode) =>
        verdictOf(command, mode, { windHold: 'a gale' }).refusal?.reason.includes('a gale'),
      ),
    );
    expect(stopped).toEqual([
      'SetStandbyLPMode',
      'SetStandbyFPMode',
      'SetOperateMode',
      'Slew',
      'Track',
    ]);
  });

  test('Abort neither interrupts a stow nor unstows', () => {
    expect(verdictOf('Abort', 'OPERATE', {}, { stowing: true }).plan.stages).toEqual([]);
    expect(
      verdictOf('Abort', 'STOW')
        .plan.stages.flat()
        .map(({ command }) => command),
    ).toEqual(['TrackLoadTable']);
  });
});
