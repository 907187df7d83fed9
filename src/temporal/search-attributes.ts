import type { Client } from '@temporalio/client';
import { defineSearchAttributeKey, type SearchAttributePair } from '@temporalio/common';
import { DishflowError, messageOf } from '../domain/common/errors.js';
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
export function registerSearchAttributes(client: Client): Promise<string[]> {
  return addMissing(client).catch((error: unknown) => {
    if (!/PERMISSION_DENIED|UNIMPLEMENTED|permission|unauthorized/i.test(messageOf(error)))
      throw error;
    const each = SEARCH_ATTRIBUTES.map((name) => `--search-attribute ${name}=Keyword`).join(' ');
    throw new DishflowError(
      `Temporal does not let us add search attributes; ask its administrator, or on Temporal Cloud run: tcld namespace search-attributes add --namespace ${client.options.namespace} ${each}`,
    );
  });
}

async function addMissing(client: Client): Promise<string[]> {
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
