import { openSync, writeSync } from 'node:fs';
import { InputError, messageOf } from '../../domain/common/errors.js';
import { ARCSEC_PER_DEGREE } from '../../domain/limits.js';
import { termsNamed, type Terms } from '../../domain/pointing/model.js';
import { serversOf, type ServerSite, type SiteFile } from '../../domain/site.js';
import { writeSiteFile } from '../../formats/site-file.js';
import { MEGABYTE, readTextFile } from '../../formats/text-file.js';
import { HABITS, startSimulator, type SimulatorOptions } from '../../simulator/index.js';
import { EXIT, type Exit } from '../exit.js';
import { printResult, table, type OutputOptions } from '../output.js';
import { stopRequested } from '../signals.js';

export interface SimulatedOptions extends Pick<
  SimulatorOptions,
  'profile' | 'habits' | 'without' | 'quick'
> {
  dishes?: number;
  fast?: boolean;
  nodeset?: string;
  journal?: string;
  wind?: number;
  pointingError?: string;
  beamLog?: string;
}

export interface SimOptions extends OutputOptions, SimulatedOptions {
  port: number;
  writeSite?: string;
  listHabits?: boolean;
  secure?: boolean;
  user?: string;
}

const PASSWORD_VARIABLE = 'DISHFLOW_SIM_PASSWORD';

export async function simulatorOptions({
  dishes,
  fast,
  quick,
  profile,
  habits,
  without,
  nodeset,
  journal,
  wind,
  pointingError,
  beamLog,
}: SimulatedOptions): Promise<SimulatorOptions> {
  const nodeSets =
    nodeset === undefined ? {} : { DS: await readTextFile(nodeset, 'The NodeSet', 64 * MEGABYTE) };
  return {
    dishes,
    fast,
    quick,
    profile,
    habits,
    without,
    wind,
    nodeSets,
    onCall: journal === undefined ? undefined : openLog(journal, 'The journal'),
    onBeam: beamLog === undefined ? undefined : openLog(beamLog, 'The beam log'),
    pointingError: pointingError === undefined ? undefined : termsIn(pointingError),
  };
}

function termsIn(typed: string): Terms {
  const pairs = typed.split(',').map((pair) => {
    const [name = '', value = ''] = pair.split('=');
    if (value.trim() !== '' && Math.abs(Number(value)) <= ARCSEC_PER_DEGREE)
      return [termsNamed([name])[0], Number(value)];
    throw new InputError('--pointing-error must be like IA=120,IE=-80, with up to 3600 arcseconds');
  });
  return Object.fromEntries(pairs) as Terms;
}

/** Each line is on disk before the call is answered, so a reader never finds the journal behind. */
function openLog(path: string, subject: string): (entry: object) => void {
  try {
    const file = openSync(path, 'a');
    return (entry) => void writeSync(file, `${JSON.stringify(entry)}\n`);
  } catch (error) {
    throw new InputError(`${subject} ${path} cannot be written (${messageOf(error)})`);
  }
}

function securityOf({ secure, user }: SimOptions): SimulatorOptions['security'] {
  if (user === undefined) return secure ? {} : undefined;
  const password = process.env[PASSWORD_VARIABLE];
  if (!password) throw new InputError(`--user needs a password; put it in ${PASSWORD_VARIABLE}`);
  return { credentials: { user, password } };
}

function withCredentials(site: SiteFile, user: string | undefined): SiteFile {
  if (user === undefined) return site;
  for (const server of serversOf<Pick<ServerSite, 'credentials'>>(site))
    server.credentials = { user, password: { env: PASSWORD_VARIABLE } };
  return site;
}

function listHabits(options: OutputOptions): Exit {
  const habits = Object.entries(HABITS).map(([habit, about]) => ({ habit, ...about }));
  const rows = habits.map(({ habit, attested, does }) => [habit, attested ? 'yes' : '', does]);
  printResult(options, habits, () => table(['HABIT', 'IN PLC', 'WHAT IT DOES'], rows));
  return EXIT.done;
}

export async function sim(options: SimOptions): Promise<Exit> {
  if (options.listHabits) return listHabits(options);
  const stop = stopRequested();
  const simulator = await startSimulator({
    ...(await simulatorOptions(options)),
    port: options.port,
    security: securityOf(options),
  });
  try {
    if (options.writeSite !== undefined)
      await writeSiteFile(options.writeSite, withCredentials(simulator.site, options.user));
    const dishes = Object.values(simulator.site.dishes);
    const endpoints = [dishes[0]?.ds, dishes[0]?.spf, dishes[0]?.spfrx]
      .map((device) => device?.endpoint)
      .join(', ');
    printResult(
      options,
      { ready: true },
      () =>
        `Simulating ${dishes.length} dish${dishes.length > 1 ? 'es' : ''}; DS, SPF and SPFRx are at ${endpoints}. Ctrl-C stops.`,
    );
    await stop;
  } finally {
    await simulator.stop();
  }
  return EXIT.done;
}
