import { defineSearchAttributeKey, type SearchAttributePair } from '@temporalio/common';
import { upsertSearchAttributes, workflowInfo } from '@temporalio/workflow';
import type { ScheduledRun } from '../../activities/index.js';
import type { SearchAttribute } from '../../domain/contract/names.js';

type Keywords = Partial<Record<SearchAttribute, string | undefined>>;

export function keywordPairs(values: Keywords): SearchAttributePair[] {
  return Object.entries(values).flatMap(([name, value]) =>
    value ? { key: defineSearchAttributeKey(name, 'KEYWORD'), value } : [],
  );
}

/** Sets the search attributes that differ, as each change costs a write to the visibility store. */
export function setKeywords(values: Keywords): void {
  const current = workflowInfo().typedSearchAttributes.getAll();
  const changed = keywordPairs(values).filter(
    ({ key, value }) => !current.some((pair) => pair.key.name === key.name && pair.value === value),
  );
  if (changed.length > 0) upsertSearchAttributes(changed);
}

/** Undefined unless a schedule started this workflow. */
export function scheduledRun(): ScheduledRun | undefined {
  const { typedSearchAttributes: own } = workflowInfo();
  const schedule = own.get(defineSearchAttributeKey('TemporalScheduledById', 'KEYWORD'));
  const dueAt = own.get(defineSearchAttributeKey('TemporalScheduledStartTime', 'DATETIME'));
  return schedule && dueAt ? { schedule, dueAt: dueAt.getTime() } : undefined;
}
