import { withRig } from './rig.js';

const [OBSERVATIONS, DISHES] = [1000, 25];

export const longCampaign = () =>
  withRig(DISHES, async ({ dishflow, simulator, workerMegabytes }) => {
    const names = Object.keys(simulator.site.dishes);
    const observations = Array.from({ length: OBSERVATIONS }, (_, n) => ({
      name: `field-${n}`,
      dishes: [names[n % DISHES]],
      band: '2',
      endMode: 'OPERATE',
      scans: [{ target: `azel, ${n % 90}, 45`, duration: 1 }],
    }));
    const campaign = await dishflow.startCampaign({ name: 'long', observations });
    const report = await campaign.ended();
    const runs = [];
    for await (const { runId } of dishflow.temporal.workflow.list({
      query: "WorkflowType = 'Campaign'",
    }))
      runs.push(await dishflow.temporal.workflow.getHandle(campaign.id, runId).describe());
    const most = (key) => Math.max(...runs.map((run) => run[key]));
    return [
      {
        name: 'Observations of 1,000 that did not complete',
        value: report.observations.filter(({ status }) => status !== 'COMPLETED').length,
        unit: '',
        limit: 0,
      },
      {
        name: `Most events in one of its ${runs.length} runs`,
        value: most('historyLength'),
        unit: '',
        limit: 5000,
      },
      { name: 'Largest history', value: most('historySize') / 1e6, unit: 'MB', limit: 2 },
      {
        name: 'Memory of the worker afterwards',
        value: workerMegabytes(),
        unit: 'MB',
        limit: 1000,
      },
    ];
  });
