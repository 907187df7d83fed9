import { z } from 'zod';
import { Plan, type CampaignEntryPlan, type RunKind } from '../../client/index.js';
import { InputError } from '../../domain/common/errors.js';
import { campaignSchema, entrySchema, observationSchema } from '../../domain/observation/plan.js';
import { campaignReport, observationReport } from '../../domain/contract/shapes.js';
import { time } from '../../domain/common/fields.js';
import { AXES } from '../../domain/track/pattern.js';
import { validate } from '../../domain/common/validate.js';
import { solutionSchema } from '../../domain/observation/solution.js';
import { RECEIVER_BANDS } from '../../domain/vocabulary.js';
import { parseSolution } from '../../formats/solution-file.js';
import {
  acceptedShape,
  doneShape,
  pageOf,
  pageQuery,
  type Call,
  type Route,
  type Services,
} from '../route.js';
import { polling } from '../streams.js';

const startQuery = z.object({
  start: time.optional(),
  properMotion: z.enum(['true', 'false']).optional(),
  offsetAxes: z.enum(AXES).optional(),
  band: z.enum(RECEIVER_BANDS).optional(),
});
const skipBody = z.strictObject({ scan: z.int().min(1).optional() });
const block = z
  .looseObject({ dish_allocations: z.looseObject({}) })
  .describe('A Scheduling Block Definition');
const astrokat = z
  .looseObject({ observation_loop: z.array(z.looseObject({})) })
  .describe('An astrokat file');
const listed = z.object({
  id: z.string(),
  type: z.string(),
  name: z.string(),
  running: z.boolean(),
  startedAt: z.string(),
});
const lines = z.array(z.string());
const dryRunShape = z.object({
  kind: z.enum(['observation', 'campaign']),
  ok: z.boolean(),
  problems: lines,
  warnings: lines,
  leftToOthers: lines,
  couldStartAt: z.string().optional(),
  observations: z.array(
    z.looseObject({
      name: z.string(),
      start: z.string(),
      end: z.string(),
      scans: z.array(z.looseObject({})),
    }),
  ),
});
const YAML = ['application/yaml'];

export function observingRoutes({ dishflow, site, streams }: Services): Route[] {
  const planIn = async (call: Call): Promise<Plan> => {
    const { properMotion, offsetAxes, band } = call.query(startQuery);
    return Plan.parse(await call.text(), dishflow.tables, {
      offsetAxes,
      band,
      properMotion: properMotion === 'true',
    });
  };
  const done = async (work: Promise<string>) => ({ done: await work });
  const observation = (call: Call) => call.dishflow.observation(call.param('id'));
  const campaign = (call: Call) => call.dishflow.campaign(call.param('id'));

  async function submit(call: Call, kind: RunKind): Promise<unknown> {
    const plan = await planIn(call);
    const options = { ...call.submitOptions, ...call.query(startQuery) };
    plan.check(site);
    if (plan.kind !== kind)
      throw new InputError(`The plan is of another kind; post it to /${plan.kind}s`);
    const { id } = await (kind === 'campaign'
      ? call.dishflow.startCampaign(plan, options)
      : call.dishflow.observe(plan, options));
    return {
      ...call.accepted(`${kind}s`, id),
      warnings: [...plan.warnings, ...plan.warningsAt(site)],
    };
  }

  const common = (kind: RunKind, body: z.ZodType, report: z.ZodType): Route[] => {
    const handleIn = kind === 'campaign' ? campaign : observation;
    return [
      {
        method: 'post',
        path: `/${kind}s`,
        summary: `Submit the ${kind}`,
        query: startQuery,
        body,
        alsoTakes: YAML,
        status: 202,
        returns: acceptedShape.extend({ warnings: lines }),
        handle: (call) => submit(call, kind),
      },
      {
        method: 'get',
        path: `/${kind}s`,
        summary: 'Those that are running, then the newest',
        query: pageQuery,
        returns: pageOf(listed),
        handle: (call) => dishflow.runs(kind, call.query(pageQuery)),
      },
      {
        method: 'get',
        path: `/${kind}s/{id}`,
        summary: 'Its report, so far',
        returns: report,
        handle: (call) => handleIn(call).report(),
      },
      {
        method: 'get',
        path: `/${kind}s/{id}/events`,
        summary: 'Snapshots of its report, until it ends',
        returns: 'events',
        async handle(call) {
          const handle = handleIn(call);
          await handle.report();
          return streams.open(
            `${kind} ${handle.id}`,
            polling(() => handle.report()),
          );
        },
      },
      {
        method: 'post',
        path: `/${kind}s/{id}/cancel`,
        summary: 'Cancel it',
        returns: doneShape,
        handle: (call) =>
          done(
            handleIn(call)
              .cancel()
              .then(() => 'Asked to stop'),
          ),
      },
    ];
  };

  return [
    {
      method: 'post',
      path: '/dry-runs',
      summary: 'The timeline and problems of a plan; nothing is submitted',
      role: 'viewer',
      query: startQuery,
      body: z.union([observationSchema, campaignSchema, block, astrokat]),
      alsoTakes: YAML,
      returns: dryRunShape,
      async handle(call) {
        const plan = await planIn(call);
        const dryRun = await plan.dryRun({ site, ...call.query(startQuery) });
        if (!plan.isWellFormed) throw new InputError(dryRun.problems.slice(0, 50).join('\n'));
        return dryRun;
      },
    },
    ...common('observation', z.union([observationSchema, block, astrokat]), observationReport),
    {
      method: 'post',
      path: '/observations/{id}/pause',
      summary: 'Stop, keeping the dishes',
      returns: doneShape,
      handle: (call) => done(observation(call).pause()),
    },
    {
      method: 'post',
      path: '/observations/{id}/resume',
      summary: 'Go on after a pause',
      returns: doneShape,
      handle: (call) => done(observation(call).resume()),
    },
    {
      method: 'post',
      path: '/observations/{id}/skip',
      summary: 'Skip the present scan, or a later one',
      body: skipBody,
      returns: doneShape,
      handle: async (call) =>
        done(observation(call).skip(validate(skipBody, await call.json(), 'The body').scan)),
    },
    {
      method: 'post',
      path: '/observations/{id}/offsets',
      summary: 'Give a pointing solution, for the next scan that awaits one',
      body: solutionSchema,
      returns: doneShape,
      handle: async (call) => done(observation(call).offsets(parseSolution(await call.text()))),
    },
    {
      method: 'put',
      path: '/observations/{id}/dishes/{dish}',
      summary: 'Add a dish, from the next scan',
      returns: doneShape,
      handle: (call) => done(observation(call).addDish(call.param('dish'))),
    },
    {
      method: 'delete',
      path: '/observations/{id}/dishes/{dish}',
      summary: 'Remove a dish',
      returns: doneShape,
      handle: (call) => done(observation(call).removeDish(call.param('dish'))),
    },
    ...common('campaign', campaignSchema, campaignReport),
    {
      method: 'post',
      path: '/campaigns/{id}/observations',
      summary: 'Add an observation',
      body: entrySchema,
      returns: doneShape,
      handle: async (call) => done(campaign(call).add((await call.json()) as CampaignEntryPlan)),
    },
    {
      method: 'delete',
      path: '/campaigns/{id}/observations/{name}',
      summary: 'Withdraw an observation',
      returns: doneShape,
      handle: (call) => done(campaign(call).withdraw(call.param('name'))),
    },
  ];
}
