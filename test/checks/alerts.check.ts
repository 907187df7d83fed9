/** Real Prometheus scrapes a real worker, and each alert is made to fire. Only the rules' waits are shortened. */
import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import { parse } from 'yaml';
import { Monitor } from '../../src/monitor/index.js';
import { freePort } from '../../src/simulator/free-port.js';
import { startRelay } from '../support/relay.js';
import { scratch, scratchFile } from '../support/processes.js';
import { outcome, until, useRig } from '../support/rig.js';
import { sweep } from '../support/tracks.js';
import { ROOT } from './tools.js';

const rig = useRig({ dishes: 6, worker: false, wind: 2, security: { validDays: 10 } });
const deployed = (name) => readFileSync(join(ROOT, 'deploy', name), 'utf8');

async function startPrometheus(targets) {
  const rules = parse(deployed('alerts.yaml'));
  for (const rule of rules.groups[0].rules) rule.for &&= '3s';
  const config = {
    global: { scrape_interval: '1s', evaluation_interval: '1s' },
    rule_files: [scratchFile('rules.json', JSON.stringify(rules))],
    scrape_configs: [{ job_name: 'dishflow', static_configs: [{ targets }] }],
  };
  const address = `127.0.0.1:${await freePort()}`;
  const flags = {
    'config.file': scratchFile('prometheus.json', JSON.stringify(config)),
    'storage.tsdb.path': join(scratch, 'tsdb'),
    'web.listen-address': address,
  };
  const child = spawn(
    'prometheus',
    Object.entries(flags).map(([name, value]) => `--${name}=${value}`),
    { stdio: 'ignore' },
  );
  onTestFinished(() => void child.kill('SIGKILL'));
  const query = async (expression) =>
    (
      await (
        await fetch(`http://${address}/api/v1/query?query=${encodeURIComponent(expression)}`)
      ).json()
    ).data.result;
  await until(() =>
    query('up').then(
      ([up]) => up?.value[1] === '1',
      () => false,
    ),
  );
  return { query, names: rules.groups[0].rules.map(({ alert }) => alert) };
}

test('every alert fires for its cause, and every panel of the dashboard has data', async () => {
  const feeds = await startRelay(rig.site.dishes.SKA005.spf.endpoint);
  onTestFinished(feeds.close);
  const site = structuredClone(rig.site);
  site.dishes.SKA005.spf.endpoint = `opc.tcp://${feeds.address}`;
  site.dishes.SKA006.taskQueue = 'north';
  Object.assign(site.wind, { staleSeconds: 10, calmSeconds: 1 });
  const monitor = new Monitor(site);
  await monitor.certificates((await monitor.certificates()).map(({ fingerprint }) => fingerprint));
  await monitor.close();
  const siteFile = scratchFile('alerts-site.json', JSON.stringify(site));
  const startWorker = async (queue) => {
    const metrics = `127.0.0.1:${await freePort()}`;
    const process = rig.launch([
      'worker',
      '--json',
      '--metrics',
      metrics,
      '--task-queue',
      queue,
      '--site',
      siteFile,
    ]);
    await process.ready();
    return Object.assign(process, { metrics });
  };
  const [worker, northern] = await Promise.all(['dishflow', 'north'].map(startWorker));
  const { query, names } = await startPrometheus([worker.metrics, northern.metrics]);
  const { workflow } = rig.dishflow.temporal;

  const fired = new Set();
  const firing = (name, labels) =>
    query(`ALERTS{alertname="Dishflow${name}",alertstate="firing"${labels}}`).then(
      ({ length }) => length > 0,
    );
  async function causes(name, cause, labels = '') {
    if (cause) expect(await firing(name, labels), `${name} before its cause`).toBe(false);
    await cause?.();
    await vi.waitFor(async () => expect(await firing(name, labels), name + labels).toBe(true), {
      timeout: 120_000,
      interval: 300,
    });
    fired.add(`Dishflow${name}`);
  }
  const [tracked, taken, silent, waiting] = [1, 2, 3, 4].map(() => rig.fresh());

  await causes('CertificateExpiring');
  await causes('NoWorker', () => northern.end('SIGKILL'), ',taskQueue="north"');
  await waiting.dish.run('SetStandbyFPMode');
  await sleep(3000);
  await causes('Backlog', async () => {
    worker.signal('SIGSTOP');
    for (let n = 0; n < 40; n++)
      await workflow.start('DescribeSite', { taskQueue: 'dishflow', workflowId: `late-${n}` });
    await sleep(6000);
    worker.signal('SIGCONT');
  });
  await Promise.all([
    causes('TrackRunningOut', () =>
      tracked.dish.track({ table: sweep(600, 1), band: 2, loadAhead: 60 }),
    ),
    causes(
      'LocalHold',
      async () => (taken.sim.takeLocalControl(), outcome(taken.dish, 'SetStandbyFPMode')),
      ',dish="SKA002"',
    ).then(async () => {
      await causes('StowFailed', () => outcome(taken.dish, 'SetStowMode'), ',dish="SKA002"');
      await causes('CommandsFailing', async () => {
        for (let n = 0; n < 4; n++)
          await Promise.all([outcome(taken.dish, 'SetStandbyFPMode'), sleep(1500)]);
      });
    }),
    causes(
      'Alarm',
      () => ((silent.sim.ds.reachable = false), silent.dish.submit('SetStowMode')),
      ',dish="SKA003",kind="stow"',
    ),
    causes(
      'Alarm',
      () => ((waiting.sim.ds.reachable = false), waiting.dish.submit('TrackStop')),
      ',dish="SKA004",kind="stop"',
    ),
    causes('DeviceUnreachable', feeds.close, `,endpoint="opc.tcp://${feeds.address}"`),
    causes('WorkflowStuck', () =>
      rig.dishflow.temporal.workflowService.startWorkflowExecution({
        namespace: 'default',
        workflowId: 'undecodable',
        requestId: 'undecodable',
        workflowType: { name: 'Slew' },
        taskQueue: { name: 'dishflow' },
        input: {
          payloads: [{ metadata: { encoding: Buffer.from('unheard-of') }, data: Buffer.from('?') }],
        },
      }),
    ),
  ]);
  for (const { title, targets } of JSON.parse(deployed('dashboard.json')).panels)
    expect(
      (await query(targets[0].expr)).filter(({ value }) => value[1] !== 'NaN'),
      title,
    ).not.toEqual([]);

  await tracked.dish.run('SetStowMode');
  await tracked.dish.run('SetMaintenanceMode');
  await expect.poll(() => query('dishflow_safe_to_approach{dish="SKA001"} == 1')).toHaveLength(1);
  await causes('Alarm', () => (rig.simulator.weather.speed = 60), ',dish="SKA001",kind="wind"');
  await causes('WindGuardDown', () =>
    workflow.start('WindGuard', {
      workflowId: 'wind:guard:dishflow',
      taskQueue: 'nobody-polls-this',
      workflowIdConflictPolicy: 'TERMINATE_EXISTING',
    }),
  );
  await causes('TemporalFailing', () => rig.server.kill());
  await causes('NoWorker', () => worker.end('SIGKILL'), ',taskQueue=""');
  expect([...fired].sort()).toEqual(names.sort());
});
