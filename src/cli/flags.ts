/** The flags that several verbs share. */
import { InvalidArgumentError, Option } from 'commander';

export const option = (flags: string, description: string): Option =>
  new Option(flags, description);

export const choice = (flags: string, description: string, ...choices: string[]): Option =>
  option(flags, description).choices(choices);

export const number = (
  flags: string,
  description: string,
  min: number,
  max: number,
  whole = true,
): Option =>
  option(flags, description).argParser((typed) => {
    const value = typed.trim() === '' ? NaN : Number(typed);
    if (value >= min && value <= max && (!whole || Number.isInteger(value))) return value;
    throw new InvalidArgumentError(
      `It must be a ${whole ? 'whole ' : ''}number from ${min} to ${max}.`,
    );
  });

export const port = (description: string, usual: number): Option =>
  number('--port <port>', `${description}; 0 picks free ones`, 0, 64_000).default(usual);

export const id = option('--id <key>', 'submitting the same key again gives the same run');
export const noWait = option('--no-wait', 'return once it is submitted');
export const start = option('--start <time>', 'ISO 8601 or +30s');
export const timeLimit = option('--time-limit <duration>', "instead of the dish's own");
export const limit = number('--limit <n>', 'how many', 1, 1000).default(100);
export const nodeset = option('--nodeset <file>', "serve the controller on a site's own NodeSet");
export const journal = option(
  '--journal <file>',
  'append a JSON line for each call to a simulated device',
);

export const serverless = option(
  '--serverless',
  'no worker: Temporal invokes the Lambda handler when there is work',
);

export const release = choice(
  '--release <which>',
  'the Dish.LMC to behave as: old is 3, and new, the default, is 10 with what the pointing notebook needs',
  'new',
  'old',
  '10',
).env('DISHFLOW_TANGO_RELEASE');

const list = (flags: string, description: string): Option =>
  option(flags, description).argParser((typed, earlier: string[] | undefined) => [
    ...(earlier ?? []),
    ...typed
      .toLowerCase()
      .split(/[\s,]+/)
      .filter(Boolean),
  ]);

export const habits = [
  choice('--profile <name>', 'plc has every attested habit of a real controller', 'ideal', 'plc'),
  list('--habits <names>', 'switch these habits on; "sim --list-habits" names them'),
  list('--without <names>', 'switch these habits off'),
  option('--quick', 'make everything ten times quicker than on a real dish'),
];

export const simulated = [
  number('--dishes <n>', 'how many dishes to simulate (default: 1)', 1, 1000),
  option('--fast', 'make slews and mode changes almost instant'),
  ...habits,
  number('--wind <m/s>', 'add a wind sensor that reads this speed', 0, 100, false),
  option('--pointing-error <terms>', 'a model that every dish needs and lacks, as IA=120,IE=-80'),
  option(
    '--beam-log <file>',
    'append how far each beam is from where its encoders say, as JSON lines',
  ),
  nodeset,
  journal,
];

export const block = [
  option('--band <band>', "for an astrokat file, in place of its instrument's"),
  option('--proper-motion', "apply the proper motions that a Scheduling Block's targets give"),
  choice(
    '--offset-axes <whose>',
    "the axes of a Scheduling Block's offsets and patterns",
    'dish',
    'sky',
  ),
];

export const submission = [
  ...block,
  id,
  start,
  noWait,
  option('--every <duration>', 'repeat it, with a Temporal Schedule'),
  option('--cron <expression>', 'repeat it at these times, in UTC'),
];

export const sky = [
  option('--catalogue <file>', 'a katpoint catalogue to find the target in'),
  option('--proper-motion <ra,dec[,epoch]>', 'in mas/yr on the sky; l,b for a galactic target'),
  number('--dut1 <seconds>', 'UT1 − UTC', -1, 1, false),
  option(
    '--refraction <°C,hPa,%>',
    'apply radio refraction for this temperature, pressure and humidity',
  ),
];

export const table = [
  choice('--time <scale>', "what the table's times are", 'relative', 'tai', 'unix', 'mjd'),
  choice('--angles <unit>', "what the table's angles are", 'degrees', 'radians'),
  option('--columns <order>', 'such as time,-,az,el, where - is a column to skip'),
  choice(
    '--wrap <how>',
    'auto takes azimuths as directions, and chooses the cable wrap',
    'auto',
    'as-given',
  ),
];

export const period = [
  option('--from <time>', 'ISO 8601, or -12h (default: 24 hours before the end)'),
  option('--until <time>', 'likewise (default: now)'),
  option('--csv', 'print CSV'),
];
