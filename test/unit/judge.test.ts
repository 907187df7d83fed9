import { expect, test } from 'vitest';
import { judge, RULES } from '../chaos/judge/index.js';
import { taiFromUnix } from '../../src/domain/common/time.js';

const ZERO = Date.UTC(2027, 0, 1) / 1000;
const at = (seconds) => new Date((ZERO + seconds) * 1000).toISOString();
const dish = 'SKA001';
const call = (seconds, method, args = {}) => ({
  time: at(seconds),
  dish,
  device: 'DS',
  method,
  args,
  response: 'CommandActivated',
});
const record = (command, from, to, more = {}) => ({
  id: `${command}-${from}`,
  dish,
  command,
  status: 'COMPLETED',
  result: [0, ''],
  submittedAt: at(from),
  startedAt: at(from),
  endedAt: at(to),
  ...more,
});
const times = Array.from({ length: 11 }, (_, n) => taiFromUnix(ZERO + 220 + n));
const load = (seconds) =>
  call(seconds, 'TrackLoadTable', {
    TaiOffset: times,
    Azimuth: times.map(() => 10),
    Elevation: times.map(() => 50),
  });

/** A night on which nothing went wrong: a slew, a stow, a gust, an observation, and maintenance. */
function goodNight() {
  return {
    names: [dish],
    spacing: 1,
    gusts: [{ from: at(99), calmAt: at(150), mustStow: 'all' }],
    locations: { [dish]: { latitude: -30.7, longitude: 21.4, height: 1000 } },
    samples: { [dish]: times.map((_, n) => [Date.parse(at(220 + n)), 10, 50]) },
    changes: [
      [0, { motion: 'rest', pins: 'Retracted', drivesOn: true, authority: 'LMC', elevation: 90 }],
      [11, { motion: 'slew' }],
      [20, { motion: 'rest', azimuth: 5, elevation: 50 }],
      [31, { motion: 'stow' }],
      [40, { motion: 'rest', pins: 'Deployed', drivesOn: false }],
      [201, { pins: 'Retracting' }],
      [205, { pins: 'Retracted', drivesOn: true }],
      [215, { motion: 'track' }],
      [216, { onSource: true }],
      [230, { motion: 'rest', onSource: false }],
      [301, { motion: 'stow' }],
      [310, { motion: 'rest', pins: 'Deployed', authority: 'NoAuthority' }],
    ],
    journal: [call(31, 'Stow'), call(101, 'Stow'), load(214), call(301, 'Stow')],
    commands: [
      record('Slew', 10, 21, { input: { azimuth: 5, elevation: 50 } }),
      record('SetStowMode', 30, 41),
      record('SetStowMode', 100, 103, { caller: 'the wind guard' }),
      record('SetMaintenanceMode', 300, 311),
    ],
    reports: [
      {
        ...record('Observation', 60, 240),
        table: { azimuth: 10, rate: 0, elevation: 50 },
        scans: [{ scan: 1, start: at(220), seconds: 10, status: 'COMPLETED' }],
        dishes: [
          {
            dish,
            onSourceSeconds: 10,
            time: {
              onSource: 10,
              setUp: 120,
              wind: 50,
              pause: 0,
              person: 0,
              maintenance: 0,
              fault: 0,
            },
            scans: [{ onSourceSeconds: 10 }],
          },
        ],
      },
    ],
  };
}

function broken(doctor = () => undefined) {
  const night = goodNight();
  doctor(night);
  let state = {};
  const mountLog = night.changes
    .toSorted(([a], [b]) => a - b)
    .map(([seconds, change]) => (state = { ...state, ...change, dish, time: at(seconds) }));
  return Object.entries(judge({ ...night, mountLog }))
    .filter(([, violations]) => violations.length > 0)
    .map(([rule]) => rule);
}

const dropChanges = (night, ...seconds) =>
  (night.changes = night.changes.filter(([time]) => !seconds.includes(time)));
const unstowAt = (night, seconds) =>
  night.changes.push([seconds, { pins: 'Retracting' }], [seconds + 1, { pins: 'Deployed' }]);

const retime = (changes) => (night) => Object.assign(night.reports[0].dishes[0].time, changes);
const logOf = ({ commands, reports }) =>
  [...commands, ...reports].flatMap(({ id, command, caller = null }) => [
    { run: id, kind: 'order', who: caller, text: command },
    { run: id, kind: 'outcome' },
  ]);

const DOCTORED = [
  ['a second has no cause', 'time put down to the wrong cause', retime({ setUp: 119 })],
  [
    'time on source is overstated',
    'time put down to the wrong cause',
    retime({ setUp: 119, onSource: 11 }),
  ],
  ['nobody paused', 'time put down to the wrong cause', retime({ setUp: 105, pause: 15 })],
  ['no crew had come', 'time put down to the wrong cause', retime({ setUp: 105, maintenance: 15 })],
  [
    "a crew's time is called a fault",
    'time put down to the wrong cause',
    (night) => {
      night.reports[0].endedAt = at(290);
      retime({ fault: 50 })(night);
      night.commands.push(record('SetMaintenanceMode', 225, 226));
    },
  ],
  [
    'an order is not in the log',
    'runs that the log has not once',
    (night) => (night.log = logOf(night).slice(1)),
  ],
  [
    'an outcome is in the log twice',
    'runs that the log has not once',
    (night) => (night.log = [...logOf(night), logOf(night)[1]]),
  ],
  [
    'a Stow and a Slew are COMPLETED, and nothing happened',
    'commands that did not do what they say',
    (night) => Object.assign(night, { journal: [], changes: night.changes.slice(0, 1) }),
  ],
  [
    'a Slew ended somewhere else',
    'commands that did not do what they say',
    (night) => (night.commands[0].input.azimuth = 6),
  ],
  [
    'a Stow was refused while the pins were retracting',
    'commands that did not do what they say',
    (night) => night.commands.push(record('SetStowMode', 200.5, 202)),
  ],
  [
    'a command has no result',
    'commands that did not do what they say',
    (night) => (night.commands[0].result = null),
  ],
  [
    'a scan is on source with no TrackStart',
    'accounts that overstate time on source',
    (night) => dropChanges(night, 215, 216),
  ],
  [
    'a dish stopped in mid-scan, and the report is whole',
    'accounts that overstate time on source',
    (night) => night.changes.push([228, { motion: 'rest', onSource: false }]),
  ],
  ['a block went twice', 'loads that repeated a point', (night) => night.journal.push(load(215))],
  [
    'a point was never sent',
    'points skipped and not reported',
    (night) => (night.journal[2].args = { TaiOffset: times.slice(1), Azimuth: [], Elevation: [] }),
  ],
  [
    'a slew came from nowhere',
    'motions that nothing asked for',
    (night) => night.changes.push([270, { motion: 'slew' }], [271, { motion: 'rest' }]),
  ],
  [
    'an unstow followed a Stow, and the only later command was rejected',
    'moves after a Stow',
    (night) => {
      night.commands.push(record('SetStandbyFPMode', 45, 47, { status: 'REJECTED' }));
      unstowAt(night, 46);
    },
  ],
  [
    'an unstow followed a Stow, and the only later command cannot unstow',
    'moves after a Stow',
    (night) => {
      night.commands.push(record('Slew', 45, 47, { status: 'FAILED' }));
      unstowAt(night, 46);
    },
  ],
  [
    'an earlier command undid a Stow',
    'moves after a Stow',
    (night) => {
      night.commands.push(record('SetStandbyFPMode', 29, 47, { status: 'ABORTED' }));
      unstowAt(night, 46);
    },
  ],
  [
    'a scan was made in the wrong band',
    'accounts that overstate time on source',
    (night) => (night.reports[0].scans[0].band = '2'),
  ],
  [
    'a Stow came again',
    'Stows sent after they had ended',
    (night) => night.journal.push(call(50, 'Stow')),
  ],
  [
    'a Stow came long after a terminated one had been made good',
    'Stows sent after they had ended',
    (night) => {
      Object.assign(night.commands[1], { status: 'ABORTED', result: [3, 'it was terminated'] });
      night.journal.push(call(50, 'Stow'));
    },
  ],
  [
    'a Stop halted a stow',
    'stows that were halted',
    (night) => night.changes.push([33, { motion: 'brake' }]),
  ],
  ['an observation did not wait for calm', 'unstows in high wind', (night) => unstowAt(night, 140)],
  [
    'the wind drove a dish in maintenance',
    'moves in maintenance',
    (night) => (
      night.changes.push([400, { motion: 'stow' }]),
      night.journal.push(call(400, 'Stow'))
    ),
  ],
  [
    'an observation went on after an emergency stop',
    'moves after a person stopped the dish',
    (night) => night.changes.push([206, { locked: true }], [208, { locked: false }]),
  ],
  [
    'a dish tracked on after its observation',
    'tracks with no owner',
    (night) => Object.assign(night, { changes: night.changes.slice(0, 9), commands: [] }),
  ],
  [
    'a gale stowed nothing',
    'gales that stowed nothing',
    (night) => night.gusts.push({ from: at(250), calmAt: at(290), mustStow: 'all' }),
  ],
  [
    'the wind drove a dish after a SetMaintenanceMode that failed',
    'moves in maintenance',
    (night) => {
      night.commands[3].status = 'FAILED';
      night.changes.push([400, { motion: 'stow' }]);
      night.journal.push(call(400, 'Stow'));
    },
  ],
  [
    'a dish tracked on in maintenance',
    'moves in maintenance',
    (night) => {
      night.commands.push(record('SetMaintenanceMode', 216, 226, { status: 'FAILED' }));
      dropChanges(night, 230);
    },
  ],
  [
    'a dish followed a table that was 100° from its target',
    'time credited off the target',
    (night) => (night.reports[0].table.azimuth = 110),
  ],
  [
    'a dish was credited for a star that is never up',
    'time credited off the target',
    (night) => Object.assign(night.reports[0], { table: undefined, star: { ra: 0, dec: 80 } }),
  ],
  [
    "a campaign's next entry followed an Abort",
    'moves after an Abort',
    (night) => {
      night.commands.push(record('Abort', 50, 51));
      night.reports[0].orderedAt = at(45);
    },
  ],
  [
    "a schedule's next run followed a Stow",
    'moves after a Stow',
    (night) => (night.reports[0].orderedAt = at(25)),
  ],
  [
    'a resume that had failed started the dish',
    'starts that came late',
    (night) => (night.pauses = [{ id: 'Observation-60', from: at(160), until: at(235) }]),
  ],
  ['a workflow is left', 'workflows that never ended', (night) => (night.unended = ['Slew-1'])],
];

test('a night on which nothing went wrong breaks no rule', () => {
  expect(broken((night) => (night.log = logOf(night)))).toEqual([]);
});

test.each(DOCTORED)('%s: %s', (_story, rule, doctor) => {
  expect(broken(doctor)).toContain(rule);
});

test('a new leg may cross the last, but a new table may not repeat it', () => {
  const anew = (TaiOffset) => (night) =>
    night.journal.push({ ...load(215), args: { ...load(215).args, LoadMode: 'New', TaiOffset } });
  expect(broken(anew([times[9] + 0.5, times[10]]))).not.toContain('loads that repeated a point');
  expect(broken(anew([times[9], times[10]]))).toContain('loads that repeated a point');
});

test.each([
  ['before its track began', 214.5, true],
  ['in mid-track', 222, true],
  ['after the dish was stopped', 226, false],
])('a table that is emptied %s, and loaded again', (_when, seconds, isRepeat) => {
  const rules = broken((night) => {
    const anew = (time) => call(time, 'TrackLoadTable', { ...load(time).args, LoadMode: 'New' });
    const reset = call(seconds, 'TrackLoadTable', { LoadMode: 'Reset', TaiOffset: [] });
    night.journal.splice(2, 1, anew(214), reset, anew(seconds + 0.1));
    night.changes.push([224, { motion: 'rest', onSource: false }]);
  });
  expect(rules.includes('loads that repeated a point')).toBe(isRepeat);
});

test.each([
  ['COMPLETED', true],
  ['ABORTED', false],
])('time is put down to maintenance after a SetStowMode that is %s', (status, isWrong) => {
  const rules = broken((night) => {
    night.commands.push(
      record('SetMaintenanceMode', 1, 2),
      record('SetStowMode', 3, 4, { status }),
    );
    night.commands[1].input = night.commands[2].input = { keepMaintenance: true };
    retime({ setUp: 105, maintenance: 15 })(night);
  });
  expect(rules.includes('time put down to the wrong cause')).toBe(isWrong);
});

test.each([
  ['the 6 s of a table that it cut short', [164, 170], 16, false],
  ['more than that', [164, 170], 17, true],
  ['a try that had ended before it', [154, 160], 16, true],
])('a pause of 10 s is also given %s', (_what, [start, end], pause, isWrong) => {
  const rules = broken((night) => {
    night.pauseOrders = [{ id: 'Observation-60', from: at(170), until: at(180) }];
    night.reports[0].scans[0].interruptions = [{ start: at(start), end: at(end) }];
    retime({ setUp: 120 - pause, pause })(night);
  });
  expect(rules.includes('time put down to the wrong cause')).toBe(isWrong);
});

test('every rule has been seen to fail', () => {
  expect(new Set(DOCTORED.map(([, rule]) => rule))).toEqual(new Set(Object.keys(RULES)));
});
