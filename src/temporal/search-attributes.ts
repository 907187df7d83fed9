import type { Client } from '@temporalio/client';
import { defineSearchAttributeKey, type SearchAttributePair } from '@temporalio/common';
import { SEARCH_ATTRIBUTES, type SearchAttribute } from '../domain/contract/names.js';

/** INDEXED_VALUE_TYPE_KEYWORD */
const KEYWORD = 2;

export function keywords(values: Partial<Record<SearchAttribute, string>>): SearchAttributePair[] {
  return SEARCH_ATTRIBUTES.flatMap((name) => {
    const value = values[name];
    return value === undefined ? [] : [{ key: defineSearchAttributeKey(name, 'KEYWORD'), value }];
  });
}

/** Adds those that the namespace lacks, and returns their names. */
export async function registerSearchAttributes(client: Client): Promise<string[]> {
  const { operatorService } = client.connection;
  const { namespace } = client.options;
  const missing = async (): Promise<string[]> => {
    const { customAttributes } = await operatorService.listSearchAttributes({ namespace });
    return SEARCH_ATTRIBUTES.filter((name) => !(name in customAttributes));
  };
  const added = await missing();
  if (added.length === 0) return added;
  try {
    const searchAttributes = Object.fromEntries(added.map((name) => [name, KEYWORD]));
    await operatorService.addSearchAttributes({ namespace, searchAttributes });
  } catch (error) {
    // Another process may have been doing the same.
    if ((await missing()).length > 0) throw error;
  }
  return added;
}

/** Text as a literal in a visibility query. */
export function quoted(text: string): string {
  return `'${text.replace(/['\\]/g, '\\$&')}'`;
}
