import { expect, test } from 'vitest';
import { freePort } from '../../src/simulator/free-port.js';
import { until, useRig } from '../support/rig.js';
import { POLAR } from '../support/tracks.js';

const rig = useRig({
  dishes: 3,
  editSite(site) {
    site.dishes.SKA001.taskQueue = site.dishes.SKA002.taskQueue = 'north';
    return site;
  },
});

test('a split site: each dish is served by its own workers, which log, give metrics and drain', async () => {
  const [north, idle, usual] = [rig.fresh(), rig.fresh(), rig.fresh()];
  const command = await north.dish.submit('SetStandbyFPMode', {}, { id: 'up-north' });
  await until(
    async () =>
      (await rig.dishflow.temporal.workflow.getHandle('up-north').describe()).taskQueue === 'north',
  );
  expect(north.calls()).toEqual([]);

  const metrics = `127.0.0.1:${await freePort()}`;
  const worker = rig.launch(
    ['worker', '--json', '--site', rig.sitePath, '--task-queue', 'north', '--metrics', metrics],
    { DISHFLOW_LOG_LEVEL: 'info' },
  );
  await worker.ready();
  await command.result();
  const plan = {
    name: 'both',
    dishes: [north.name, usual.name],
    band: 2,
    scans: [{ target: POLAR, duration: 1 }],
  };
  expect((await (await rig.dishflow.observe(plan)).ended()).status).toBe('COMPLETED');
  expect((await rig.dishflow.status()).map(({ dishMode }) => dishMode)).toEqual([
    'STANDBY_FP',
    'STANDBY_LP',
    'STANDBY_FP',
  ]);

  const text = await (await fetch(`http://${metrics}/metrics`)).text();
  for (const metric of [
    /^dishflow_commands_total\{.*dish="SKA001".*status="COMPLETED".*workflowType="SetStandbyFPMode".*\} 1/m,
    /^dishflow_command_seconds_bucket/m,
    /^dishflow_connection_up\{.*\} 1/m,
    /^dishflow_alarm\{.*kind="stop".*\} 0/m,
    /^dishflow_track_lead_seconds\{.*SKA001/m,
    /^temporal_num_pollers\{.*activity_task/m,
    /^temporal_workflow_task_schedule_to_start_latency_bucket/m,
  ])
    expect(text).toMatch(metric);
  expect(text).not.toContain(usual.name);
  await north.dish.run('SetStowMode');
  await expect
    .poll(async () => (await fetch(`http://${metrics}/metrics`)).text())
    .toMatch(/^dishflow_hold\{.*dish="SKA001".*kind="stow".*\} 1/m);

  idle.sim.timing.feedMode = 1000;
  await idle.dish.submit('SetStandbyFPMode');
  await until(() => idle.calls('SPF').length > 0);
  const sessions = rig.simulator.sessionCount();
  expect(await worker.end('SIGTERM')).toBe(0);
  expect(rig.simulator.sessionCount()).toBe(sessions - 3);
  expect(
    worker.stderr
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line)),
  ).toContainEqual(
    expect.objectContaining({ dish: 'SKA001', commandId: 'up-north', status: 'COMPLETED' }),
  );
});
