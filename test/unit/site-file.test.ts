import { expect, test } from 'vitest';
import { withoutUnknownKeys } from '../../src/domain/common/validate.js';
import { siteSchema } from '../../src/domain/site.js';
import { readSiteFile } from '../../src/formats/site-file.js';
import { scratchFile } from '../support/processes.js';
import { SAVED_FORMS } from '../support/saved-forms.js';

const SITE =
  '# Karoo, −30°\ndishes:\n  ska001:\n    ds: { endpoint: "opc.tcp://127.0.0.1:4840" }\n';
const read = (contents) => readSiteFile(scratchFile('site.yaml', contents));

test.each(Object.entries(SAVED_FORMS))('a site file saved as %s', async (_name, save) => {
  expect((await read(save(SITE))).dishes).toEqual({
    SKA001: { ds: { endpoint: 'opc.tcp://127.0.0.1:4840' } },
  });
});

test.each([
  [SITE.replace('endpoint', 'endpiont'), /line 4.*did you mean "endpoint"/],
  [SITE.replace('opc.tcp', 'http'), /line 4.*opc\.tcp:\/\/host/],
  [`${SITE}  SKA001:\n    ds: { endpoint: "opc.tcp://127.0.0.1:1" }\n`, /listed twice/],
  ['dishes: [', /not valid YAML/],
  ['', /is empty/],
])('a bad site file is refused by line: %#', async (contents, message) => {
  await expect(read(contents)).rejects.toThrow(message);
});

test('a password written in the file is refused, and not repeated', async () => {
  const error = await read(
    SITE.replace('" }', '", security: {}, credentials: { user: a, password: hunter2 } }'),
  ).catch(String);
  expect(error).toMatch(/never written in the site file/);
  expect(error).not.toMatch(/hunter2/);
});

test('a reply may have keys from a later release, and a file may not', () => {
  const ds = { endpoint: 'opc.tcp://127.0.0.1:4840', security: { mode: 'Sign' } };
  const later = {
    sun: 10,
    dishes: {
      SKA001: { colour: 'white', ds: { ...ds, lead: 5, security: { mode: 'Sign', age: 1 } } },
    },
  };
  expect(withoutUnknownKeys(siteSchema, later)).toEqual({ dishes: { SKA001: { ds } } });
  expect(siteSchema.safeParse(later).success).toBe(false);
});
