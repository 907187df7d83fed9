/** Sends commands, and follows them until it can say what came of each. */
import type { CommandRecord } from '../domain/command/record.js';
import { messageOf } from '../domain/common/errors.js';
import { someOf } from '../domain/common/text.js';
import type { Run } from './action.js';
import { call, part, pause } from './api.js';

type Result = Pick<CommandRecord, 'id' | 'dish' | 'status' | 'result'>;

const EVERY_MS = { least: 500, perCommand: 10 };
const MOST_NAMED = 30;

/** `show` is given the results so far, and why there is no news, if there is none. */
async function follow(
  ids: string[],
  show: (results: Result[], problem?: string) => void,
): Promise<Result[]> {
  const results: Result[] = [];
  for (let left = ids, problem: string | undefined; left.length > 0;) {
    show(results, problem);
    await pause(EVERY_MS.least + EVERY_MS.perCommand * left.length);
    try {
      results.push(...(await call<Result[]>('POST', 'results', JSON.stringify({ ids: left }))));
      problem = undefined;
    } catch (error) {
      problem = `no news: ${messageOf(error)}`;
    }
    left = ids.filter((id) => results.every((result) => result.id !== id));
  }
  return results;
}

export const command =
  (dish: string, name: string, input: object = {}): Run =>
  async (tell) => {
    const path = `dishes/${part(dish)}/commands/${name}`;
    const { id } = await call<{ id: string }>('POST', path, JSON.stringify(input));
    const [ended] = await follow([id], (_none, problem) =>
      tell(problem ? `${name} is queued; ${problem}` : `${name} is queued, as ${id}…`, !!problem),
    );
    const message = ended?.result?.[1] ?? '';
    if (ended?.status !== 'COMPLETED') throw new Error(message);
    return message;
  };

export const stowAll: Run = async (tell) => {
  const stows = await call<{ dish: string; id?: string; error?: string }[]>('POST', 'stow');
  const summary = (results: Result[], problem?: string): [text: string, isBad: boolean] => {
    const failures = [
      ...stows.flatMap(({ dish, error }) =>
        error ? { dish, why: `${error}. Use "dishflow stow --all --direct"` } : [],
      ),
      ...results.flatMap(({ dish, status, result }) =>
        status === 'COMPLETED' ? [] : { dish, why: result?.[1] ?? status },
      ),
    ];
    const left = stows.filter(({ id }) => id && results.every((result) => result.id !== id));
    const names = (some: { dish: string }[], most?: number): string =>
      someOf(some.map(({ dish }) => dish).sort(), most);
    const [first] = failures;
    const parts = [
      first && `NOT stowed: ${names(failures, MOST_NAMED)} (${first.dish}: ${first.why})`,
      `${stows.length - failures.length - left.length} of ${stows.length} dishes are stowed`,
      left.length > 0 && `waiting for ${names(left, 3)}…`,
      problem,
    ];
    return [parts.filter(Boolean).join('; '), !!first || !!problem];
  };
  const ids = stows.flatMap(({ id }) => id ?? []);
  const [text, isBad] = summary(await follow(ids, (...soFar) => tell(...summary(...soFar))));
  if (isBad) throw new Error(text);
  return text;
};
