/** A controller cannot be asked for its points, so they are read from the commands that loaded them. */
import { trackTable } from '../../domain/command/inputs.js';
import type { CommandRequest } from '../../domain/command/record.js';
import type { DishView } from '../../domain/command/row.js';
import { overlaps } from '../../domain/command/track-table.js';
import { pointsBetween } from '../../domain/track/splice.js';
import { firstArgument, isMissing, type Service } from '../../temporal/service.js';

export async function pointsAhead(
  service: Service,
  { table, ds: { clock } }: DishView,
): Promise<number[] | undefined> {
  const { loads = [], knownFrom = Infinity } = table ?? {};
  if (knownFrom > clock) return undefined;
  const blocks = await Promise.all(
    loads.map(async ({ id, until }) => {
      const request = await firstArgument(service, id).catch((error: unknown) => {
        if (!isMissing(error)) throw error;
      });
      const input = trackTable.safeParse((request as CommandRequest | undefined)?.input).data;
      return input && pointsBetween(input.table, clock, until);
    }),
  );
  return blocks.every((block) => block !== undefined) ? blocks.flat() : undefined;
}

export async function viewForLoad(
  service: Service,
  id: string,
  input: unknown,
  dish: DishView,
): Promise<DishView> {
  const { mode, replace, table } = trackTable.parse(input);
  const splices = replace && mode === 'APPEND' && overlaps(dish, table);
  return {
    ...dish,
    load: { id, pointsAhead: splices ? await pointsAhead(service, dish) : undefined },
  };
}
