/** The verbs and their flags. Each verb's code is loaded only when it runs, to keep start-up quick. */
import { createRequire } from 'node:module';
import { Command, type Option } from 'commander';
import { LOOPBACK } from '../domain/common/hosts.js';
import { withDishNames } from './dish-numbers.js';
import type { Exit } from './exit.js';
import * as flag from './flags.js';
import { choice, number, option } from './flags.js';

const { version } = createRequire(import.meta.url)('../../package.json') as { version: string };

type Verb = (...args: never[]) => Exit | Promise<Exit>;

/** Loads one export of a module, when it is needed. */
const from =
  <Module>(load: () => Promise<Module>) =>
  (name: { [Name in keyof Module]: Module[Name] extends Verb ? Name : never }[keyof Module]) =>
  async (): Promise<Verb> =>
    (await load())[name] as Verb;

const commands = from(() => import('./verbs/commands.js'));
const state = from(() => import('./verbs/state.js'));
const sky = from(() => import('./verbs/sky.js'));
const records = from(() => import('./verbs/records.js'));
const logbook = from(() => import('./verbs/log.js'));
const tango = from(() => import('./verbs/tango.js'));
const calibration = from(() => import('./verbs/calibration.js'));
const observing = from(() => import('./verbs/observing.js'));

export function buildProgram(finish: (exit: Exit) => void): Command {
  const program = new Command('dishflow')
    .description('Durable control of SKA-Mid radio dishes')
    .version(version)
    .option('--json', 'print JSON alone on standard output')
    .option('--site <file>', 'the site file (or DISHFLOW_SITE)')
    .option('--caller <name>', 'your name, for the log (or DISHFLOW_CALLER; default: your login)')
    .on('option:caller', (name: string) => (process.env.DISHFLOW_CALLER = name))
    .configureHelp({ showGlobalOptions: true })
    .exitOverride();
  const verbOf =
    (parent: Command) =>
    (
      usage: string,
      description: string,
      load: () => Promise<Verb>,
      ...options: Option[]
    ): Command => {
      const command = parent.command(usage).description(description);
      for (const each of options) command.addOption(each);
      command.action(async () => {
        const options = command.optsWithGlobals();
        const given = command.registeredArguments.map((argument, index) => ({
          name: argument.name(),
          value: command.processedArgs[index] as unknown,
        }));
        const args = [...(await withDishNames(given, options)), options];
        finish(await (await load())(...(args as never[])));
      });
      return command;
    };
  const verb = verbOf(program);

  program.commandsGroup('Running it:');
  verb(
    'demo',
    'the pointing walkthrough, on embedded Temporal and a simulated dish',
    from(() => import('./verbs/demo.js'))('demo'),
    option('--keep', 'stay up afterwards, to look at the Temporal web UI'),
    ...flag.habits,
    flag.nodeset,
    flag.journal,
    flag.serverless,
  );
  verb(
    'dev',
    'Temporal with its web UI, simulated dishes (unless --site), a worker and the console',
    from(() => import('./verbs/dev.js'))('dev'),
    ...flag.simulated,
    option('--data <dir>', 'where state is kept').default('.dishflow'),
    flag.serverless,
    number('--lambda-seconds <n>', "the function's time-out (default: 60)", 8, 900),
    option('--tango', 'add a Tango database, Tango receivers behind the gateway, and the front'),
    flag.release,
    flag.port("Temporal's port, with the web UI 1000 above and the API 1001 above", 7233),
  );
  verb(
    'worker',
    "a worker for the site's dishes",
    from(() => import('./verbs/worker.js'))('worker'),
    option(
      '--task-queue <name>',
      'serve only the dishes on this task queue (or DISHFLOW_TASK_QUEUE)',
    ),
    option('--metrics <host:port>', 'serve /metrics for Prometheus, and /health, here'),
  );
  verb(
    'sim',
    'simulated dishes on OPC UA',
    from(() => import('./verbs/sim.js'))('sim'),
    ...flag.simulated,
    flag.port('the first of the ports for DS, SPF, SPFRx and wind', 4840),
    option('--write-site <file>', 'write a site file for these dishes'),
    option('--list-habits', 'print the habits, and start nothing'),
    option('--secure', 'serve only Sign and SignAndEncrypt'),
    option(
      '--user <name>',
      'as --secure, and require this user with the password in DISHFLOW_SIM_PASSWORD',
    ),
  );

  verb(
    'serve',
    'the HTTP API and the console',
    from(() => import('./verbs/serve.js'))('serve'),
    option('--host <address>', 'any but loopback needs tokens').default(LOOPBACK),
    flag.port('the port', 8234),
    option('--tokens <file>', 'who may use it (or DISHFLOW_TOKENS)'),
  );

  verb(
    'gateway [dishes...]',
    "serve the site's Tango receivers over OPC UA",
    tango('gateway'),
    option('--host <address>', 'any but loopback needs security and credentials').default(LOOPBACK),
  );
  verb(
    'tango [dishes...]',
    'a Tango DishManager for each dish, registered at TANGO_HOST',
    tango('tango'),
    option('--host <address>', 'whoever can reach it can move the dishes').default(LOOPBACK),
    flag.release,
  );
  verb(
    'python [args...]',
    'run Python with pytango; put -- before its own options',
    tango('python'),
  );

  program.commandsGroup('Commanding dishes:');
  verb(
    'run <dish> <command> [input]',
    'one command; input is JSON or @file',
    commands('run'),
    flag.id,
    flag.noWait,
    flag.timeLimit,
  );
  verb(
    'track <dish>',
    'follow a whole table or a sky target to its end',
    from(() => import('./verbs/track.js'))('track'),
    option('--table <file>', 'time, azimuth and elevation'),
    option('--target <target>', 'a katpoint description, or a name in the catalogue'),
    option('--duration <duration>', 'how long to follow the target'),
    option(
      '--pattern <pattern>',
      'offset:XEL,EL  five-point:OFFSET  raster:WIDTH,HEIGHT,ROWS  spiral:RADIUS,TURNS  cross-scan:OFFSET  star-raster:LENGTH,ROWS  holography:DIAMETER,SPEED; in arcsec, or as JSON',
    ),
    flag.start,
    choice(
      '--band <band>',
      'first bring the dish to OPERATE in this band',
      '1',
      '2',
      '3',
      '4',
      '5a',
      '5b',
    ),
    option('--look-every <duration>', 'how often to look at the controller'),
    option('--load-ahead <duration>', 'how far ahead to load it (default: as far as it holds)'),
    choice('--static-offsets <what>', 'for offsets that are left over', 'keep', 'clear'),
    ...flag.sky,
    ...flag.table,
    flag.id,
    flag.noWait,
    flag.timeLimit,
  );
  verb(
    'stow [dishes...]',
    'stow now, ahead of everything else',
    from(() => import('./verbs/stow.js'))('stow'),
    option('--all', 'every dish'),
    option('--direct', 'talk to the controllers, without Temporal'),
    flag.noWait,
  );
  verb('cancel <id>', 'cancel a command, track, observation or campaign', commands('cancel'));
  verb(
    'settings <dish> [changes]',
    "show a dish's settings, or change them with JSON",
    commands('settings'),
  );
  verb(
    'pointing-model <dish> [band]',
    "show a dish's stored pointing models, or remove one",
    commands('pointingModel'),
    option('--remove', "forget this band's model"),
  );
  verb(
    'watchdog <dish>',
    "send a heartbeat to a dish's watchdog",
    commands('watchdog'),
    option('--arm <duration>', 'stow the dish when heartbeats stop for this long'),
    option('--disarm', 'stop watching'),
  );

  program.commandsGroup('Observing:');
  verb(
    'observe <file>',
    'run an observation, a Scheduling Block Definition or an astrokat file',
    observing('observe'),
    ...flag.submission,
  );
  verb(
    'campaign <file>',
    'run a campaign of observations',
    observing('campaign'),
    ...flag.submission,
  );
  verb('pause <id>', 'stop an observation, keeping its dishes', observing('pause'));
  verb('resume <id>', 'go on with a paused observation', observing('resume'));
  verb('skip <id> [scan]', "skip an observation's present scan, or a later one", observing('skip'));
  verb(
    'offsets <id> <file>',
    'give a running observation a pointing solution',
    calibration('offsets'),
  );
  verb(
    'add <id> <dish-or-file>',
    'add a dish to an observation, or an observation to a campaign',
    observing('add'),
    number('--priority <n>', 'higher goes first', -1e6, 1e6, false),
    option('--urgent', 'displace what is in its way'),
    number('--retries <n>', 'how often to try again if it fails', 0, 10),
    option('--from <time>', 'when its window opens'),
    option('--until <time>', 'when its window closes'),
    ...flag.block,
  );
  verb(
    'remove <id> <dish-or-name>',
    'take a dish from an observation, or an observation from a campaign',
    observing('remove'),
  );
  verb(
    'schedules',
    'the plans that repeat',
    observing('schedules'),
    option('--delete <id>', 'stop one repeating'),
  );

  program.commandsGroup('Looking:');
  verb(
    'status [dishes...]',
    'the state of dishes, read now',
    state('status'),
    option('--direct', 'read the controllers, without Temporal'),
  );
  verb('watch <dish>', 'a stream of state, pointing and command events', state('watch'));
  verb('commands <dish>', "a dish's latest commands", commands('commands'), flag.limit);
  verb(
    'observations',
    'the latest observations and campaigns',
    observing('observations'),
    flag.limit,
  );
  verb(
    'show <id>',
    'the record of a command or track, or the report of an observation or campaign',
    commands('show'),
  );

  verb('flags <id>', 'when each dish was off source within a scan, as CSV', records('flags'));
  verb(
    'pointing <id> [dishes...]',
    'the recorded pointing of a track or observation, as CSV',
    records('pointing'),
    option('--from <time>', 'ISO 8601'),
    option('--until <time>', 'ISO 8601'),
    option('--every <duration>', 'at most one sample of a dish in each such step'),
  );

  verb(
    'alarms',
    'the alarms of every dish, worst first',
    logbook('alarms'),
    option('--acknowledge <id>', 'say in the log that you have seen this one'),
  );

  program.commandsGroup('With no Temporal and no dish:');
  const log = verb(
    'log',
    'what happened, and who ordered it',
    logbook('log'),
    ...flag.period,
    option('--dish <dish>', 'only what concerns this dish'),
    option('--run <id>', 'only this command, observation or campaign'),
  );
  verbOf(log)('add <text...>', "add an operator's note", logbook('add'));
  verb('report', "where each dish's time went, by cause", logbook('report'), ...flag.period);
  verb(
    'plan <file>',
    'a dry run of an observation or campaign',
    observing('plan'),
    flag.start,
    option('--from <az,el>', 'where the dishes stand, at full power (default: parked)'),
    ...flag.block,
  );
  verbOf(program.command('table').description('track tables'))(
    'check <file>',
    'read a table, and say what is in it or wrong with it',
    sky('tableCheck'),
    ...flag.table,
  );
  verb(
    'azel <target>',
    'where a target is',
    sky('azel'),
    option('--at <time>', 'ISO 8601 or +30s').default('now'),
    option('--dish <dish>', "see it from this dish's place in the site file"),
    option('--location <lat,lon,height>', "degrees and metres (default: the array's centre)"),
    ...flag.sky,
  );
  verb(
    'fit-pointing <file>',
    'a pointing model from measured offsets, as ApplyPointingModel takes it',
    calibration('fitPointing'),
    option('--dish <dish>', 'the dish that they are of').makeOptionMandatory(),
    option('--band <band>', 'the band that they are in').makeOptionMandatory(),
    option('--terms <names>', 'those to fit (default: IA,CA,NPAE,AN,AW,IE)'),
    option('--plot <file>', 'draw the residuals on the sky, as SVG'),
  );
  verb(
    'describe [command]',
    'the commands, or the rules and input of one',
    from(() => import('./verbs/describe.js'))('describe'),
  );

  verb(
    'contract',
    'the workflows, queries and updates, with JSON Schemas',
    from(() => import('./verbs/describe.js'))('contract'),
  );

  program.commandsGroup('Setting up:');
  verb(
    'register',
    "add dishflow's search attributes to the Temporal namespace",
    from(() => import('./verbs/register.js'))('register'),
  );
  verb(
    'doctor [dishes...]',
    'check Temporal, workers and each device; changes nothing',
    from(() => import('./verbs/doctor.js'))('doctor'),
  );
  verb(
    'prune',
    'remove the old part of the log, and old tables and pointing records that no running or scheduled work needs',
    records('prune'),
    option('--older-than <duration>', 'since it was last written').default('30d'),
    option('--log-older-than <duration>', 'the same for the log').default('400d'),
    option('--dry-run', 'count them, and remove nothing'),
  );
  verb(
    'restored',
    'after restoring a backup of Temporal: end all work, and hold every dish',
    from(() => import('./verbs/restored.js'))('restored'),
  );
  verb(
    'trust [fingerprints...]',
    "list the servers' certificates, or trust some",
    from(() => import('./verbs/trust.js'))('trust'),
  );
  return program;
}
