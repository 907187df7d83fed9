import { defineSearchAttributeKey } from '@temporalio/common';
import { upsertSearchAttributes, workflowInfo } from '@temporalio/workflow';
import { SEARCH_ATTRIBUTES, type SearchAttribute } from '../domain/contract.js';

/** Sets the search attributes that differ, as each change costs a write to the visibility store. */
export function setKeywords(values: Partial<Record<SearchAttribute, string>>): void {
  const changed = SEARCH_ATTRIBUTES.flatMap((name) => {
    const key = defineSearchAttributeKey(name, 'KEYWORD');
    const value = values[name];
    return value === undefined || workflowInfo().typedSearchAttributes.get(key) === value
      ? []
      : [{ key, value }];
  });
  if (changed.length > 0) upsertSearchAttributes(changed);
}
