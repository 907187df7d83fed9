/** Older Scheduling Blocks keep their scans at the top, and their band with the dishes. This puts them in today's layout. */
import { z } from 'zod';
import type { Problem } from '../domain/common/validate.js';
import type { SourceDocument } from './document.js';

const olderSchema = z.looseObject({
  scan_definitions: z.array(
    z.looseObject({
      scan_definition_id: z.string(),
      target: z.string().nullish(),
      scan_duration: z.unknown().optional(),
      dish_configuration_ref: z.string().nullish(),
      dish_configuration: z.string().nullish(),
      csp_configuration_ref: z.string().nullish(),
      csp_configuration: z.string().nullish(),
    }),
  ),
  scan_sequence: z.array(z.string()).default([]),
  dish_allocations: z.looseObject({
    dish_ids: z.unknown().optional(),
    receptor_ids: z.unknown().optional(),
  }),
  dish_configurations: z
    .array(z.looseObject({ dish_configuration_id: z.string(), receiver_band: z.unknown() }))
    .nullish(),
  csp_configurations: z
    .array(z.looseObject({ config_id: z.string(), midcbf: z.looseObject({}).nullish() }))
    .nullish(),
});

export const isOlder = (block: Record<string, unknown>): boolean =>
  Array.isArray(block.scan_definitions) && !('scan_sequence' in Object(block.dish_allocations));

/** `placeOf` says where a part of the new layout was in the file. */
export function inTodaysLayout(document: SourceDocument) {
  const older = document.validate(olderSchema);
  const definitions = new Map(
    older.scan_definitions.map((each, index) => [each.scan_definition_id, { ...each, index }]),
  );
  const sequence = older.scan_sequence.map(
    (id, index) =>
      definitions.get(id) ??
      document.refuse([
        { path: ['scan_sequence', index], message: `there is no scan definition "${id}"` },
      ]),
  );
  const setups = sequence.map((scan) => {
    const [dishes, csp] = [
      scan.dish_configuration_ref ?? scan.dish_configuration,
      scan.csp_configuration_ref ?? scan.csp_configuration,
    ];
    const { midcbf } = older.csp_configurations?.find(({ config_id: id }) => id === csp) ?? {};
    const { receiver_band: band = midcbf?.frequency_band } =
      older.dish_configurations?.find(({ dish_configuration_id: id }) => id === dishes) ?? {};
    const refuse = (message: string): never =>
      document.refuse([{ path: ['scan_definitions', scan.index], message }]);
    if (band === undefined)
      refuse(`there is no dish configuration "${dishes ?? ''}" to give its band`);
    const [own, theirs] = [band, midcbf?.frequency_band ?? band].map((each) =>
      JSON.stringify(each).replaceAll('"', '').toLowerCase(),
    );
    if (own !== theirs)
      refuse(
        `its dish configuration has band ${own ?? ''}, and its CSP configuration band ${theirs ?? ''}`,
      );
    return { config_id: scan.scan_definition_id, midcbf: { ...midcbf, frequency_band: band } };
  });

  const { dish_ids: ids, receptor_ids: receptors } = older.dish_allocations;
  const scans = sequence.map((scan) => ({
    target_ref: scan.target,
    ...scan,
    csp_configuration_ref: scan.scan_definition_id,
    // A bare number here is milliseconds.
    ...(typeof scan.scan_duration === 'number' && {
      scan_duration: { value: scan.scan_duration, unit: 'ms' },
    }),
  }));
  const placeOf = (path: Problem['path']): Problem['path'] => {
    const [first, second, third] = path;
    const index =
      first === 'csp_configurations' ? second : second === 'scan_sequence' ? third : undefined;
    return typeof index === 'number' ? ['scan_definitions', sequence[index]?.index ?? 0] : path;
  };
  return {
    block: {
      ...older,
      csp_configurations: setups,
      dish_allocations: { dish_ids: ids ?? receptors, scan_sequence: scans },
    },
    placeOf,
  };
}
