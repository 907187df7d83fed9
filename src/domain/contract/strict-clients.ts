/**
 * Clients of releases 0.1.0 and 0.2.0 refuse a site with a key that they do not know, and a worker
 * cannot tell the two apart. So a client that does not ask for every key gets only these.
 */
import { z } from 'zod';
import { withoutUnknownKeys } from '../common/validate.js';
import type { Site } from '../site.js';

const only = (keys: string, parts: Record<string, z.ZodType> = {}) =>
  z
    .strictObject({
      ...Object.fromEntries(keys.split(' ').map((key) => [key, z.unknown().optional()])),
      ...parts,
    })
    .optional();

const security = only('mode policy');
const device = only('endpoint namespace root', { security });
const location = only('latitude longitude height');

const firstSite = only('dut1 pki', {
  dishes: z.record(
    z.string(),
    only('taskQueue', { location, ds: device, spf: device, spfrx: device }),
  ),
  wind: only('endpoint namespace variable meanLimit gustLimit calmSeconds staleSeconds onStale', {
    security,
  }),
  refraction: only('temperature pressure humidity'),
});

export const forStrictClients = (site: Site): Site => withoutUnknownKeys(firstSite, site);
