/** The workflows that any Temporal client may start, with JSON Schemas. `dishflow contract` prints it. */
import { z } from 'zod';
import { COMMAND_NAMES, requestSchema, rowOf } from '../command/table.js';
import { DEFAULT_TASK_QUEUE, SEARCH_ATTRIBUTES } from './names.js';
import { dishName } from '../common/names.js';
import { campaignRequest, entrySchema, observationRequest } from '../observation/plan.js';
import { solutionSchema } from '../observation/solution.js';
import {
  campaignReport,
  commandRecord,
  dishStatus,
  jsonSchemaOf,
  observationReport,
  trackRecord,
} from './shapes.js';
import { trackRequest } from '../track/course.js';

const control = z.object({
  action: z.enum(['pause', 'resume', 'skip', 'add', 'remove']),
  scan: z.int().optional(),
  dish: dishName.optional(),
});
const RESULTS = {
  CommandRecord: commandRecord,
  TrackRecord: trackRecord,
  DishStatuses: z.array(dishStatus),
  ObservationReport: observationReport,
  CampaignReport: campaignReport,
};

function workflow(
  argument: z.ZodType,
  returns: keyof typeof RESULTS,
  query?: string,
  updates: Record<string, z.ZodType> = {},
) {
  const result = { $ref: `#/$defs/${returns}` };
  return {
    argument: jsonSchemaOf(argument),
    result,
    queries: query ? { [query]: result } : {},
    updates: Object.fromEntries(
      Object.entries(updates).map(([name, schema]) => [
        name,
        { argument: jsonSchemaOf(schema), result: { type: 'string' } },
      ]),
    ),
  };
}

export function workflowContract() {
  const commands = COMMAND_NAMES.map((name) => {
    const { input } = rowOf(name);
    const argument = requestSchema.extend({
      input: input.safeParse({}).success ? input.optional() : input,
    });
    return [name, workflow(argument, 'CommandRecord', 'record')] as const;
  });
  return {
    taskQueue: DEFAULT_TASK_QUEUE,
    searchAttributes: SEARCH_ATTRIBUTES,
    workflows: {
      ...Object.fromEntries(commands),
      FollowTrack: workflow(trackRequest, 'TrackRecord', 'record'),
      ReadStatus: workflow(z.object({ dishes: z.array(dishName).optional() }), 'DishStatuses'),
      Observation: workflow(
        observationRequest.omit({ campaign: true }),
        'ObservationReport',
        'report',
        { control, offsets: solutionSchema },
      ),
      Campaign: workflow(campaignRequest, 'CampaignReport', 'report', {
        add: entrySchema,
        withdraw: z.string(),
      }),
    },
    $defs: Object.fromEntries(
      Object.entries(RESULTS).map(([name, schema]) => [name, jsonSchemaOf(schema)]),
    ),
  };
}
