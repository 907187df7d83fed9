import { KEEPER } from '../../domain/log/origin.js';
import type { EntryRow } from '../../domain/log/rows.js';
import type { Dependencies } from '../common/dependencies.js';

/** Puts an act of the keeper's in the log. `key` is the same for every try at that act. */
export function noteAct(
  { log }: Dependencies,
  key: string,
  text: string,
  about: Partial<EntryRow>,
): Promise<void> {
  return log.write({
    id: `keeper ${key}`,
    at: Date.now(),
    kind: 'keeper',
    origin: KEEPER,
    text,
    ...about,
  });
}
