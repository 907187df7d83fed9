import { z } from 'zod';
import { InputError } from './errors.js';
import { suggestion } from './text.js';

export interface Problem {
  path: readonly PropertyKey[];
  message: string;
  /** Where to point in a file, if not at `path`. */
  at?: readonly PropertyKey[];
}

const MOST_PROBLEMS_SHOWN = 5;

/** Parses with `schema`, or throws an InputError that says where `subject` is wrong. */
export function validate<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
  subject: string,
): z.output<Schema> {
  const checked = check(schema, value);
  if ('value' in checked) return checked.value;
  const shown = checked.problems.slice(0, MOST_PROBLEMS_SHOWN).map(describeProblem);
  const hidden = checked.problems.length - shown.length;
  if (hidden > 0) shown.push(`and ${hidden} more`);
  throw new InputError(`${subject} is not valid: ${shown.join('; ')}`);
}

export function check<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
): { value: z.output<Schema> } | { problems: Problem[] } {
  const parsed = schema.safeParse(value, { error: plainWords });
  if (parsed.success) return { value: parsed.data };
  const problems = parsed.error.issues.map((issue) => ({
    path: issue.path,
    message: issue.message,
    at: issue.code === 'unrecognized_keys' ? [...issue.path, ...issue.keys.slice(0, 1)] : undefined,
  }));
  return { problems };
}

/** For a reply, which may come from a later release. A user's own file is never read this way. */
export function withoutUnknownKeys<Reply>(schema: z.ZodType, reply: Reply): Reply {
  const known = structuredClone(reply);
  for (const issue of schema.safeParse(known).error?.issues ?? []) {
    if (issue.code !== 'unrecognized_keys') continue;
    const holder = issue.path.reduce<unknown>(
      (part, key) => Reflect.get(part as object, key),
      known,
    );
    for (const key of issue.keys) Reflect.deleteProperty(holder as object, key);
  }
  return known;
}

export function describeProblem({ path, message }: Problem): string {
  return path.length > 0 ? `${z.core.toDotPath(path)}: ${message}` : message;
}

// Never quotes a value: it may be a secret typed in the wrong place.
const plainWords: z.core.$ZodErrorMap = (issue) => {
  if (issue.code === 'invalid_type' && issue.input === undefined) return 'missing';
  if (issue.code === 'invalid_type' && issue.input === null) return 'has no value';
  if (issue.code === 'invalid_key') return issue.issues[0]?.message;
  if (issue.code !== 'unrecognized_keys') return undefined;
  const known = issue.inst instanceof z.ZodObject ? Object.keys(issue.inst.shape) : [];
  return issue.keys
    .slice(0, MOST_PROBLEMS_SHOWN)
    .map((key) => `unknown key "${key.slice(0, 64)}"${suggestion(key, known)}`)
    .join(', ');
};

/** A number in a closed range, with one message for both ends. */
export function between(min: number, max: number, unit = ''): z.ZodNumber {
  const message = `must be from ${min} to ${max}${unit && ` ${unit}`}`;
  return z.number().min(min, message).max(max, message);
}
