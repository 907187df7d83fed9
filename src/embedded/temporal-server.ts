/** The real Temporal server, with its web UI, as a child process on loopback. */
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { Connection } from '@temporalio/client';
import { SEARCH_ATTRIBUTES } from '../domain/contract/names.js';
import { DishflowError } from '../domain/common/errors.js';
import { LOOPBACK } from '../domain/common/hosts.js';
import { freePort } from '../simulator/free-port.js';
import { findTemporalCli } from './programs.js';

export interface TemporalServerOptions {
  /** The SQLite file. */
  database: string;
  /** The web UI is 1000 above it. By default, or if 0, free ports. */
  port?: number;
  /** Skips a disk flush on each write, for data that need not survive a power cut. */
  disposable?: boolean;
  dynamicConfig?: Record<string, unknown>;
  environment?: NodeJS.ProcessEnv;
  say?: (message: string) => void;
}

export interface TemporalServer {
  address: string;
  ui: string;
  /** Resolves when the server has ended, for whatever reason. */
  ended: Promise<void>;
  /** Runs Temporal's command line against this server, and returns what it prints. */
  cli(...args: string[]): Promise<string>;
  stop(): Promise<void>;
  /** Ends it with no warning, as a crash would. */
  kill(): Promise<void>;
}

const UI_OFFSET = 1000;
const SUPERVISOR = fileURLToPath(new URL('../../dist/embedded/supervisor.js', import.meta.url));
const RETENTION_SECONDS = 90 * 86_400;

const DYNAMIC_CONFIG = {
  // By default every step waits for a 50 ms tick.
  'history.transferProcessorMaxPollRPS': 2000,
  'history.timerProcessorMaxPollRPS': 2000,
  // By default a development server reads these from its database at every request.
  'system.forceSearchAttributesCacheRefreshOnRead': false,
};

/** Its heap is small, so Go's default collects it many times a second under load. */
const GARBAGE_COLLECTION = { GOGC: '400', GOMEMLIMIT: '2GiB' };

export const environmentWithout = (names: RegExp): NodeJS.ProcessEnv =>
  Object.fromEntries(Object.entries(process.env).filter(([name]) => !names.test(name)));

export async function startTemporalServer(options: TemporalServerOptions): Promise<TemporalServer> {
  const program = await findTemporalCli(options.say ?? (() => undefined));
  // A port that was free can be taken before the server binds it.
  for (let triesLeft = options.port ? 0 : 2; ; triesLeft--) {
    try {
      return await launch(program, options);
    } catch (error) {
      if (triesLeft === 0) throw error;
    }
  }
}

/** Clients find the web UI by its offset, so that must hold for free ports too. */
async function freePair(): Promise<number> {
  const port = await freePort();
  const above = port + UI_OFFSET;
  return above <= 65_535 && (await freePort(above)) === above ? port : freePair();
}

async function launch(
  program: string,
  { database, port: wanted, disposable, dynamicConfig, environment }: TemporalServerOptions,
): Promise<TemporalServer> {
  const port = wanted || (await freePair());
  const uiPort = port + UI_OFFSET;
  const args = [
    ...[
      'server',
      'start-dev',
      '--ip',
      LOOPBACK,
      '--port',
      String(port),
      '--ui-port',
      String(uiPort),
    ],
    ...['--db-filename', database, '--ui-disable-news-fetch', '--log-level', 'error'],
    ...['journal_mode=wal', `synchronous=${disposable ? 1 : 2}`].flatMap((pragma) => [
      '--sqlite-pragma',
      pragma,
    ]),
    ...SEARCH_ATTRIBUTES.flatMap((name) => ['--search-attribute', `${name}=Keyword`]),
    ...Object.entries({ ...DYNAMIC_CONFIG, ...dynamicConfig }).flatMap(([key, value]) => [
      '--dynamic-config-value',
      `${key}=${JSON.stringify(value)}`,
    ]),
  ];
  // The user's own settings are for reaching some other server.
  const env = {
    ...GARBAGE_COLLECTION,
    ...environmentWithout(/^(TEMPORAL|AWS)_/),
    ...environment,
    TEMPORAL_VERSION_CHECK_DISABLED: '1',
  };
  // Detached, so that Ctrl-C reaches only us, and the worker can drain before its server goes.
  const child = spawn(process.execPath, [SUPERVISOR, program, ...args], {
    env,
    detached: true,
    windowsHide: true,
  });
  const ended = once(child, 'close').then(() => undefined);

  // Its banner is the sign that it is up: an answer on the port could be another server's.
  let output = '';
  const up = new Promise<boolean>((resolve) => {
    const collect = (chunk: Buffer): void => {
      // After a crash, long errors may follow the banner in the same chunk.
      const whole = output + chunk.toString();
      if (whole.includes('Metrics: ')) resolve(true);
      output = whole.slice(-2000);
    };
    child.stdout.on('data', collect);
    child.stderr.on('data', collect);
    void ended.then(() => resolve(false));
  });
  if (!(await up)) {
    const reason = /^Error: (.*)/m.exec(output)?.[1] ?? output.trim().split('\n').at(-1) ?? '';
    const remedy = /port|address/i.test(reason) ? '; choose another with --port, or 0 for any' : '';
    throw new DishflowError(`Temporal did not start (${reason})${remedy}`);
  }

  const address = `${LOOPBACK}:${port}`;
  const end = async (how: () => unknown): Promise<void> => {
    how();
    await ended;
  };
  const server = {
    address,
    ui: `http://${LOOPBACK}:${uiPort}`,
    ended,
    cli: async (...words: string[]) =>
      (
        await promisify(execFile)(
          program,
          [...words, '--address', address, '--disable-config-file'],
          { env },
        )
      ).stdout,
    stop: () => end(() => child.stdin.destroy()),
    kill: () => end(() => child.kill('SIGUSR2')),
  };
  if (!disposable) await keepHistories(address);
  return server;
}

/** A development server forgets a finished workflow after one day. */
async function keepHistories(address: string): Promise<void> {
  const connection = await Connection.connect({ address });
  await connection.workflowService.updateNamespace({
    namespace: 'default',
    config: { workflowExecutionRetentionTtl: { seconds: RETENTION_SECONDS as never } },
  });
  await connection.close();
}
