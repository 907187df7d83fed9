import type { Handover } from '../../domain/observation/batch.js';
import { FINISH, type Roster } from '../../domain/observation/orders.js';
import { watching } from '../common/steps.js';

/** Ends the workflows of dishes that a batch has released, so that the report need not wait for them. */
export async function Dismissal(
  roster: Roster,
  handovers: Record<string, Handover>,
): Promise<void> {
  await watching('Tell them to finish').sendOrder(roster, FINISH, handovers);
}
