/** "A, B or C" */
export function listOf(items: readonly string[], conjunction: 'and' | 'or' = 'and'): string {
  if (items.length < 2) return items.join('');
  return `${items.slice(0, -1).join(', ')} ${conjunction} ${items.at(-1) ?? ''}`;
}

/** The first few of what may be hundreds. */
export function someOf(items: readonly string[], most = 6): string {
  if (items.length <= most) return listOf(items);
  return `${items.slice(0, most).join(', ')} and ${items.length - most} more`;
}

/** ` (did you mean "x"?)` when one of `known` is a likely spelling of `word`; else nothing. */
export function suggestion(word: string, known: readonly string[]): string {
  const typed = word.slice(0, 64).toLowerCase();
  const [best] = known
    .filter((name) => Math.abs(name.length - typed.length) <= Math.max(2, name.length / 3))
    .map((name) => ({ name, distance: editDistance(typed, name.toLowerCase()) }))
    .filter(({ name, distance }) => distance <= Math.max(2, name.length / 3))
    .sort((a, b) => a.distance - b.distance);
  return best ? ` (did you mean "${best.name}"?)` : '';
}

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) {
      const substitute = (row[j] ?? 0) + (a[i] === b[j] ? 0 : 1);
      next.push(Math.min(substitute, (row[j + 1] ?? 0) + 1, (next[j] ?? 0) + 1));
    }
    row = next;
  }
  return row[b.length] ?? 0;
}

/** Temporal's limits are in bytes, and a character may take three. */
export const jsonBytes = (value: unknown): number =>
  new TextEncoder().encode(JSON.stringify(value)).length;

/** Keeps users' text as text where the Temporal web UI renders Markdown. */
export function escapeMarkdown(text: string): string {
  return text.replace(/\s+/g, ' ').replace(/[\\`*_[\]<>#|~!&:@]|(?<=www)\./gi, '\\$&');
}

const MOST_SUMMARY_CHARACTERS = 95;

/** For a workflow's summary, which Temporal limits to 400 bytes. */
export function summaryLine(text: string): string {
  const characters = Array.from(text);
  return escapeMarkdown(
    characters.length > MOST_SUMMARY_CHARACTERS
      ? `${characters.slice(0, MOST_SUMMARY_CHARACTERS).join('')}…`
      : text,
  );
}
