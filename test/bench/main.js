// npm run bench [-- NAME… --postgres]. Each time is a ratio to a floor that is measured in the same run.
import { cpus } from 'node:os';
import { array, failures } from './array.js';
import { asOne, bandChange, pausedWorker, plcArray } from './as-one.js';
import { hour } from './hour.js';
import { inputs } from './inputs.js';
import { log } from './log.js';
import { longCampaign } from './long-campaign.js';
import { oneDish } from './one-dish.js';
import { offline } from './offline.js';
import { ownerless } from './ownerless.js';
import { soak } from './soak.js';
import { silentLink, stow } from './stow.js';
import { archive, tango } from './tango.js';
import { timeline } from './timeline.js';
import { upgrade } from './upgrade.js';

const SUITES = {
  offline,
  inputs,
  log,
  dish: oneDish,
  array,
  timeline,
  'as-one': asOne,
  band: bandChange,
  plc: plcArray,
  paused: pausedWorker,
  stow,
  link: silentLink,
  campaign: longCampaign,
  failures,
  tango,
  archive,
  soak,
  hour,
  upgrade,
  ownerless,
};
/** The others are long, and run only when they are named. */
const USUAL = [
  'offline',
  'inputs',
  'log',
  'dish',
  'array',
  'timeline',
  'as-one',
  'stow',
  'link',
  'ownerless',
];

const named = process.argv.slice(2).filter((word) => word !== '--postgres');
const chosen = named.length > 0 ? named : USUAL;
const unknown = chosen.find((name) => !(name in SUITES));
if (unknown) {
  console.error(
    `There is no benchmark "${unknown}"; choose from ${Object.keys(SUITES).join(', ')}`,
  );
  process.exit(2);
}

console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}`);
let missed = 0;
for (const suite of chosen) {
  for (const { name, value, unit = 'ms', floor, floorName, target, limit } of await SUITES[
    suite
  ]()) {
    const met = floor ? value / floor <= (target ?? Infinity) : value <= (limit ?? Infinity);
    const against = floor
      ? `${(value / floor).toFixed(2)} × ${floorName} (${floor.toFixed(1)} ${unit})${target ? `, target ${target}` : ''}`
      : limit === undefined
        ? ''
        : `limit ${limit}`;
    console.log(
      `${met ? 'met   ' : 'MISSED'} ${name.padEnd(58)} ${value.toFixed(1).padStart(8)} ${unit}  ${against}`,
    );
    if (!met) missed++;
  }
}
process.exit(missed > 0 ? 1 : 0);
