/** The verbs and their flags. Each verb's code is loaded only when it runs, to keep start-up quick. */
import { createRequire } from 'node:module';
import { Command, InvalidArgumentError, type Option } from 'commander';
import type { Exit } from './exit.js';

const { version } = createRequire(import.meta.url)('../../package.json') as { version: string };

type Verb = (...args: never[]) => Exit | Promise<Exit>;

const numberFrom =
  (min: number, max: number, whole = true) =>
  (typed: string): number => {
    const value = typed.trim() === '' ? NaN : Number(typed);
    if (value >= min && value <= max && (!whole || Number.isInteger(value))) return value;
    throw new InvalidArgumentError(
      `It must be a ${whole ? 'whole ' : ''}number from ${min} to ${max}.`,
    );
  };

export function buildProgram(finish: (exit: Exit) => void): Command {
  const program = new Command('dishflow')
    .description('Durable control of SKA-Mid radio dishes')
    .version(version)
    .option('--json', 'print JSON alone on standard output')
    .option('--site <file>', 'the site file (or DISHFLOW_SITE)')
    .configureHelp({ showGlobalOptions: true })
    .exitOverride();
  const option = (flags: string, description: string): Option =>
    program.createOption(flags, description);
  const verb = (
    usage: string,
    description: string,
    load: () => Promise<Verb>,
    ...options: Option[]
  ): void => {
    const command = program.command(usage).description(description);
    for (const each of options) command.addOption(each);
    command.action(async () => {
      const args = [...(command.processedArgs as unknown[]), command.optsWithGlobals()];
      finish(await (await load())(...(args as never[])));
    });
  };

  const commands = () => import('./verbs/commands.js');
  const state = () => import('./verbs/state.js');
  const id = option('--id <key>', 'submitting the same key again gives the same run');
  const noWait = option('--no-wait', 'return once it is submitted');
  const nodeset = option('--nodeset <file>', "serve the controller on a site's own NodeSet");
  const journal = option(
    '--journal <file>',
    'append a JSON line for each call to a simulated device',
  );
  const simulated = [
    option('--dishes <n>', 'how many dishes to simulate (default: 1)').argParser(
      numberFrom(1, 1000),
    ),
    option('--fast', 'make slews and mode changes almost instant'),
    option('--wind <m/s>', 'add a wind sensor that reads this speed').argParser(
      numberFrom(0, 100, false),
    ),
    nodeset,
    journal,
  ];
  const port = (description: string, usual: number): Option =>
    option('--port <port>', `${description}; 0 picks free ones`)
      .argParser(numberFrom(0, 64_000))
      .default(usual);

  program.commandsGroup('Running it:');
  verb(
    'demo',
    'the pointing walkthrough, on embedded Temporal and a simulated dish',
    async () => (await import('./verbs/demo.js')).demo,
    option('--keep', 'stay up afterwards, to look at the Temporal web UI'),
    nodeset,
    journal,
  );
  verb(
    'dev',
    'Temporal with its web UI, simulated dishes (unless --site) and a worker',
    async () => (await import('./verbs/dev.js')).dev,
    ...simulated,
    option('--data <dir>', 'where state is kept').default('.dishflow'),
    port("Temporal's port, with the web UI 1000 above", 7233),
  );
  verb(
    'worker',
    "a worker for the site's dishes",
    async () => (await import('./verbs/worker.js')).worker,
  );
  verb(
    'sim',
    'simulated dishes on OPC UA',
    async () => (await import('./verbs/sim.js')).sim,
    ...simulated,
    port('the first of the ports for DS, SPF, SPFRx and wind', 4840),
    option('--write-site <file>', 'write a site file for these dishes'),
    option('--secure', 'serve only Sign and SignAndEncrypt'),
    option(
      '--user <name>',
      'as --secure, and require this user with the password in DISHFLOW_SIM_PASSWORD',
    ),
  );

  program.commandsGroup('Commanding dishes:');
  verb(
    'run <dish> <command> [input]',
    'one command; input is JSON or @file',
    async () => (await commands()).run,
    id,
    noWait,
    option('--time-limit <duration>', "instead of the dish's own"),
  );
  verb(
    'stow [dishes...]',
    'stow now, ahead of everything else',
    async () => (await import('./verbs/stow.js')).stow,
    option('--all', 'every dish'),
    option('--direct', 'talk to the controllers, without Temporal'),
    noWait,
  );
  verb('cancel <id>', 'cancel a command', async () => (await commands()).cancel);
  verb(
    'settings <dish> [changes]',
    "show a dish's settings, or change them with JSON",
    async () => (await commands()).settings,
  );
  verb(
    'watchdog <dish>',
    "send a heartbeat to a dish's watchdog",
    async () => (await commands()).watchdog,
    option('--arm <duration>', 'stow the dish when heartbeats stop for this long'),
    option('--disarm', 'stop watching'),
  );

  program.commandsGroup('Looking:');
  verb(
    'status [dishes...]',
    'the state of dishes, read now',
    async () => (await state()).status,
    option('--direct', 'read the controllers, without Temporal'),
  );
  verb(
    'watch <dish>',
    'a stream of state, pointing and command events',
    async () => (await state()).watch,
  );
  verb(
    'commands <dish>',
    "a dish's latest commands",
    async () => (await commands()).commands,
    option('--limit <n>', 'how many').argParser(numberFrom(1, 1000)).default(100),
  );
  verb('show <id>', "one command's record", async () => (await commands()).show);
  verb(
    'describe [command]',
    'the commands, or the rules and input of one',
    async () => (await import('./verbs/describe.js')).describe,
  );

  program.commandsGroup('Setting up:');
  verb(
    'doctor [dishes...]',
    'check Temporal, workers and each device; changes nothing',
    async () => (await import('./verbs/doctor.js')).doctor,
  );
  verb(
    'trust [fingerprints...]',
    "list the servers' certificates, or trust some",
    async () => (await import('./verbs/trust.js')).trust,
  );
  return program;
}
