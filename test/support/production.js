// Temporal's production server on PostgreSQL, set up by the steps and settings in deploy/compose.
import { execFile, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  chmodSync,
  chownSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import getPort from 'get-port';
import { parse } from 'yaml';
import { LOOPBACK } from '../../dist/domain/common/hosts.js';
import { findTemporalCli } from '../../dist/embedded/programs.js';

export const TOOLS = join(
  process.env.XDG_CACHE_HOME || join(homedir(), '.cache'),
  'dishflow/checks',
);
const deployed = (name) => fileURLToPath(new URL(`../../deploy/compose/${name}`, import.meta.url));
export const compose = () => parse(readFileSync(deployed('compose.yaml'), 'utf8'), { merge: true });

const PASSWORD = 'only-for-checks';
const run = promisify(execFile);
const postgres = (name) =>
  join('/usr/lib/postgresql', readdirSync('/usr/lib/postgresql').at(-1), 'bin', name);
/** PostgreSQL does not run as root. */
const owner = () =>
  process.getuid() === 0
    ? {
        uid: Number(execFileSync('id', ['-u', 'postgres'])),
        gid: Number(execFileSync('id', ['-g', 'postgres'])),
      }
    : {};

async function until(work, what) {
  for (const giveUpAt = Date.now() + 120_000; ; await sleep(200)) {
    const failure = await work().then(
      () => undefined,
      (error) => error,
    );
    if (!failure) return;
    if (Date.now() > giveUpAt) throw new Error(`${what} did not come up: ${failure.message}`);
  }
}

/** Temporal keeps its members' ports as 16-bit numbers with a sign. */
const lowPort = () =>
  getPort({
    host: LOOPBACK,
    port: Array.from({ length: 50 }, () => 20_000 + Math.floor(Math.random() * 10_000)),
  });

async function configuration(databasePort) {
  const store = (databaseName, maxConns) => ({
    sql: {
      pluginName: 'postgres12',
      databaseName,
      connectAddr: `${LOOPBACK}:${databasePort}`,
      connectProtocol: 'tcp',
      user: 'temporal',
      password: PASSWORD,
      maxConns,
      maxIdleConns: maxConns,
    },
  });
  const services = {};
  for (const name of ['frontend', 'history', 'matching', 'worker'])
    services[name] = {
      rpc: { grpcPort: await lowPort(), membershipPort: await lowPort(), bindOnLocalHost: true },
    };
  const rpcAddress = `${LOOPBACK}:${services.frontend.rpc.grpcPort}`;
  // The shards and the connections are those of Temporal's image.
  return {
    log: { stdout: true, level: 'error' },
    persistence: {
      defaultStore: 'main',
      visibilityStore: 'lists',
      numHistoryShards: 4,
      datastores: { main: store('temporal', 20), lists: store('temporal_visibility', 10) },
    },
    global: { membership: { maxJoinDuration: '30s', broadcastAddress: LOOPBACK } },
    services,
    clusterMetadata: {
      failoverVersionIncrement: 10,
      masterClusterName: 'active',
      currentClusterName: 'active',
      clusterInformation: { active: { enabled: true, initialFailoverVersion: 1, rpcAddress } },
    },
    dynamicConfigClient: { filepath: deployed('temporal.yaml'), pollInterval: '60s' },
  };
}

export async function startProductionServer() {
  const folder = mkdtempSync(join(tmpdir(), 'dishflow-postgres-'));
  const user = owner();
  if (user.uid) chownSync(folder, user.uid, user.gid);
  chmodSync(folder, 0o755);
  const [data, databasePort] = [join(folder, 'data'), await lowPort()];
  const config = await configuration(databasePort);
  const address = config.clusterMetadata.clusterInformation.active.rpcAddress;
  const cli = await findTemporalCli(console.error);
  const asOwner = (name, ...args) => run(postgres(name), args, { ...user, cwd: folder });
  const reach = ['--host', LOOPBACK, '--port', String(databasePort), '--username', 'temporal'];

  const running = {};
  function launch(name, program, args, options) {
    const child = spawn(program, args, { cwd: folder, stdio: 'ignore', ...options });
    running[name] = { child, closed: once(child, 'close') };
  }
  async function end(name, signal) {
    const { child, closed } = running[name] ?? {};
    delete running[name];
    child?.kill(signal);
    await closed;
  }
  const killAll = () => [
    running.server?.child.kill('SIGKILL'),
    running.database?.child.kill('SIGQUIT'),
  ];
  process.on('exit', killAll);

  const startDatabase = () =>
    until(async () => {
      // The backends of one that was killed take a moment to go, and it cannot start until they have.
      if (!running.database || running.database.child.exitCode !== null)
        launch(
          'database',
          postgres('postgres'),
          ['-D', data, '-p', String(databasePort), '-h', LOOPBACK, '-k', folder],
          user,
        );
      await asOwner('pg_isready', ...reach);
    }, 'PostgreSQL');
  const startServer = () =>
    until(async () => {
      if (!running.server || running.server.child.exitCode !== null)
        launch(
          'server',
          join(TOOLS, 'bin/server'),
          ['--config-file', join(folder, 'temporal.json'), '--allow-no-auth', 'start'],
          { env: { TEMPORAL_VERSION_CHECK_DISABLED: '1' } },
        );
      await run(cli, [
        'operator',
        'cluster',
        'health',
        '--address',
        address,
        '--disable-config-file',
        '--command-timeout',
        '2s',
      ]);
    }, 'Temporal');

  /** A service of the Compose file, with the programs and paths of its image put where they are here. */
  function runStep({ entrypoint: [shell, flags], command: [script] }, env) {
    const local = script
      .replaceAll('$$', '$')
      .replaceAll('temporal-sql-tool', join(TOOLS, 'bin/sql'))
      .replaceAll('/etc/temporal/schema', join(TOOLS, 'schema'))
      .replaceAll('temporal operator', `${cli} --disable-config-file operator`);
    return run(shell, [flags, local], { env: { PATH: process.env.PATH, HOME: folder, ...env } });
  }

  async function stop() {
    await Promise.all([end('server', 'SIGKILL'), end('database', 'SIGQUIT')]);
    process.off('exit', killAll);
    rmSync(folder, { recursive: true });
  }

  try {
    writeFileSync(join(folder, 'temporal.json'), JSON.stringify(config));
    await asOwner(
      'initdb',
      '--pgdata',
      data,
      '--username',
      'temporal',
      '--auth',
      'trust',
      '--encoding',
      'UTF8',
      '--no-sync',
    );
    await startDatabase();
    const { schema, namespace } = compose().services;
    await runStep(schema, {
      ...schema.environment,
      SQL_HOST: LOOPBACK,
      SQL_PORT: String(databasePort),
      SQL_PASSWORD: PASSWORD,
    });
    await startServer();
    await runStep(namespace, { TEMPORAL_ADDRESS: address });
    await until(
      () => run(cli, ['workflow', 'count', '--address', address, '--disable-config-file']),
      'The namespace',
    );
  } catch (error) {
    await stop();
    throw error;
  }

  const restarter =
    (name, start) =>
    async (afterMs = 0) => {
      await end(name, 'SIGKILL');
      await sleep(afterMs);
      await start();
    };
  return {
    address,
    kill: () => end('server', 'SIGKILL'),
    restart: restarter('server', startServer),
    restartDatabase: restarter('database', startDatabase),
    backUp: () =>
      asOwner(
        'pg_basebackup',
        ...reach,
        '--pgdata',
        join(folder, 'backup'),
        '--checkpoint',
        'fast',
        '--no-sync',
      ),
    async restore() {
      await Promise.all([end('server', 'SIGKILL'), end('database', 'SIGQUIT')]);
      rmSync(data, { recursive: true });
      await run('cp', ['-a', join(folder, 'backup'), data]);
      await startDatabase();
      await startServer();
    },
    stop,
  };
}
