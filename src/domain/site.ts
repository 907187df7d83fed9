/** The site file: the only source of endpoints. */
import { z } from 'zod';
import { DEFAULT_TASK_QUEUE } from './contract/names.js';
import { InputError, NotFound } from './common/errors.js';
import { ARRAY_CENTRE, AZIMUTH, ELEVATION, TABLE } from './limits.js';
import { DS_MODEL } from './models/ds.js';
import { ourSpelling, type DeviceModel } from './models/model.js';
import { B5DC_MODEL, SPF_MODEL, SPFRX_MODEL } from './models/receivers.js';
import { dishName } from './common/names.js';
import { duration } from './common/fields.js';
import { listOf, someOf } from './common/text.js';
import { between } from './common/validate.js';
import type { AzEl } from './vocabulary.js';

export const MOST_DISHES = 1000;

const secret = z.union(
  [z.strictObject({ env: z.string().min(1) }), z.strictObject({ file: z.string().min(1) })],
  'must name its source, as { env: NAME } or { file: PATH }; a secret is never written in the site file',
);

const connection = {
  endpoint: z
    .string()
    .trim()
    .regex(/^opc\.tcp:\/\/[^\s/@]+:\d{1,5}(\/\S*)?$/, 'must look like opc.tcp://host:4840'),
  security: z
    .strictObject({
      mode: z.enum(['Sign', 'SignAndEncrypt']).default('SignAndEncrypt'),
      policy: z.enum(['Basic256Sha256', 'Basic256']).default('Basic256Sha256'),
      /** Go on using a trusted certificate after its last day. */
      acceptExpired: z.boolean().optional(),
    })
    .optional(),
  credentials: z.strictObject({ user: z.string().min(1), password: secret }).optional(),
};

const passwordIsProtected = [
  (server: { credentials?: unknown; security?: unknown }) =>
    !server.credentials || !!server.security,
  'credentials need security too, or the password would go to a server that nobody has checked',
] as const;

const deviceFields = z.strictObject({
  ...connection,
  namespace: z.string().min(1).optional(),
  root: z.string().optional(),
  /** Numbers by type and member, for types that the server does not publish. */
  enumerations: z.record(z.string(), z.record(z.string(), between(0, 65_535).int())).optional(),
});

const receiverFields = deviceFields.extend({
  /** The Tango device that the gateway serves at this endpoint. */
  tango: z
    .string()
    .trim()
    .regex(
      /^(tango:\/\/[\w.-]+:\d{1,5}\/)?[\w.-]+\/[\w.-]+\/[\w.-]+(#dbase=(yes|no))?$/i,
      'must look like mid-dish/simulator-spfc/SKA001, with or without tango://host:10000/ before it',
    )
    .optional(),
});

const device = <Fields extends z.ZodType<DeviceSite>>(model: DeviceModel, fields: Fields) =>
  fields.refine(...passwordIsProtected).superRefine(({ enumerations = {} }, context) => {
    for (const [type, members] of Object.entries(enumerations)) {
      const message = enumerationProblem(model, type, members);
      if (message) context.addIssue({ code: 'custom', path: ['enumerations', type], message });
    }
  });

function enumerationProblem(
  model: DeviceModel,
  type: string,
  members: Record<string, number>,
): string | false {
  const types = Object.keys(model.enums);
  if (!types.includes(type)) return `is not one of ${listOf(types, 'or')}`;
  const known = Object.keys(model.enums[type] ?? {});
  const names = Object.keys(members).map((name) => ourSpelling(model, type, name));
  const stranger = names.find((name) => !known.includes(name));
  if (stranger) return `has no member "${stranger.slice(0, 64)}"; it has ${listOf(known)}`;
  if (new Set(names).size < names.length) return 'names a member twice';
  return new Set(Object.values(members)).size < names.length && 'gives two members one number';
}

export const location = z.strictObject({
  latitude: between(-90, 90, 'degrees'),
  longitude: between(-180, 360, 'degrees'),
  height: between(-500, 9000, 'metres'),
});

export const weather = z.strictObject({
  temperature: between(-60, 60, '°C'),
  pressure: between(400, 1100, 'hPa'),
  humidity: between(0, 100, '%'),
});

export const skySettings = z.strictObject({
  /** UT1 − UTC; 0 by default. */
  dut1: between(-1, 1, 'seconds').optional(),
  /** Left out, no refraction is applied. */
  refraction: weather.optional(),
});

const drive = (rate: number, acceleration: number) =>
  z
    .strictObject({
      rate: between(0.01, 1e9, '°/s').default(rate),
      acceleration: between(0.001, 1e9, '°/s²').default(acceleration),
    })
    .prefault({});

const drives = z.strictObject({
  azimuth: drive(AZIMUTH.rate, 1),
  elevation: drive(ELEVATION.rate, 0.5),
  /** For this long before a scan, a dish is already moving as the scan does. */
  settling: duration(0.2, 60).default(0.5),
});

/** What a dry run assumes of the dishes. A real run waits for as long as they take. */
const estimates = z.strictObject({
  parkedAzimuth: between(AZIMUTH.min, AZIMUTH.max, 'degrees').default(0),
  /** From parked to OPERATE, with the horn, the stow pins and a band. */
  startUp: duration(0, 3600).default(77),
  bandChange: duration(0, 3600).default(5),
});

/** How far ahead a controller is given points, and so how long a dish goes on with no worker. */
export const loadAhead = duration(60, 7 * 86_400);

const dish = z.strictObject({
  location: location.optional(),
  /** Of the workers that can reach it. */
  taskQueue: z.string().min(1).max(200).optional(),
  /** Of the Tango database in which the front registers it, if not TANGO_HOST. */
  tangoHost: z
    .string()
    .regex(/^[\w.-]+:\d{1,5}(,[\w.-]+:\d{1,5})*$/, 'must be host:port')
    .optional(),
  ds: device(DS_MODEL, deviceFields),
  spf: device(SPF_MODEL, receiverFields).optional(),
  spfrx: device(SPFRX_MODEL, receiverFields).optional(),
  b5dc: device(B5DC_MODEL, receiverFields).optional(),
});

const path = z.string().min(1);
const wind = z
  .strictObject({
    ...connection,
    namespace: z.string().min(1),
    /** Browse path below Objects of the wind speed, in m/s. */
    variable: path,
    /** The same for °C, hPa and per cent, from which refraction is then worked out. */
    weather: z.strictObject({ temperature: path, pressure: path, humidity: path }).optional(),
    meanLimit: z.number().positive().default(11.1),
    gustLimit: z.number().positive().default(16.9),
    calmSeconds: between(0, 86_400, 'seconds').default(600),
    staleSeconds: between(1, 3600, 'seconds').default(60),
    /** For a sensor that can freeze: a speed that stays the same for this long is no data. */
    frozenSeconds: between(1, 86_400, 'seconds').optional(),
    onStale: z.enum(['stow', 'warn']).default('stow'),
  })
  .refine(...passwordIsProtected);

const COUNT = `must list from 1 to ${MOST_DISHES} dishes`;
const isTooMany = (entries: unknown): boolean =>
  Object.keys(Object(entries) as object).length > MOST_DISHES;

const dishes = z
  // Counted first, so that a huge list is not checked entry by entry.
  .preprocess(
    (entries: Record<string, z.input<typeof dish>>, context) => {
      if (isTooMany(entries)) context.addIssue({ code: 'custom', message: COUNT });
      return entries;
    },
    z.record(z.string(), dish),
  )
  .superRefine((entries, context) => {
    const seen = new Set<string>();
    for (const key of Object.keys(entries)) {
      const name = dishName.safeParse(key);
      const message = name.success
        ? seen.has(name.data) && 'is listed twice'
        : name.error.issues[0]?.message;
      if (message) context.addIssue({ code: 'custom', path: [key], message });
      if (name.success) seen.add(name.data);
    }
    if (Object.keys(entries).length === 0) context.addIssue({ code: 'custom', message: COUNT });
  })
  .transform((entries) =>
    Object.fromEntries(Object.entries(entries).map(([key, entry]) => [dishName.parse(key), entry])),
  );

export const siteSchema = z.strictObject({
  dishes,
  wind: wind.optional(),
  ...skySettings.shape,
  /** No dish is sent nearer than this to the Sun, except to stow. */
  sunRadius: between(0, 90, 'degrees').optional(),
  drives: drives.optional(),
  estimates: estimates.optional(),
  loadAhead: loadAhead.optional(),
  /** How far ahead the controllers need a table's first point to be. */
  lead: duration(TABLE.lead, 600).optional(),
  /** The unit in which SPFRx counts the noise diode's times. */
  noiseDiodeQuantum: duration(1e-12, 1).optional(),
  /** Folder of dishflow's own certificate and the servers that it trusts. */
  pki: z.string().min(1).default('pki'),
});

export type Site = z.output<typeof siteSchema>;
export type SiteFile = z.input<typeof siteSchema>;
export type DishSite = z.output<typeof dish>;
export type DeviceSite = z.output<typeof deviceFields>;
export type ReceiverSite = z.output<typeof receiverFields>;
export type WindSite = z.output<typeof wind>;
export type ServerSite = Pick<DeviceSite, 'endpoint' | 'security' | 'credentials'>;
export type Weather = z.output<typeof weather>;
export type SkySettings = z.output<typeof skySettings>;
export type Secret = z.output<typeof secret>;
export type Location = z.output<typeof location>;

export type Drives = z.output<typeof drives>;
export type Drive = Drives['azimuth'];
export type Estimates = z.output<typeof estimates>;

export const drivesOf = (site?: Partial<Site>): Drives => site?.drives ?? drives.parse({});
/** Of a slew, which a controller never makes faster than its full rates. */
export const ratesOf = ({ azimuth, elevation }: Drives): AzEl => ({
  azimuth: Math.min(azimuth.rate, AZIMUTH.rate),
  elevation: Math.min(elevation.rate, ELEVATION.rate),
});
export const estimatesOf = (site?: Partial<Site>): Estimates =>
  site?.estimates ?? estimates.parse({});

export const leastLeadOf = (site?: Partial<Site>): number => site?.lead ?? TABLE.lead;

export const locationOf = (site: Site, name: string): Location =>
  dishOf(site, name).location ?? ARRAY_CENTRE;

export const isDishNumber = (typed: string): boolean => /^\d+$/.test(typed);

/** The name of the one dish that ends in this number. With no site, that is an SKA dish. A name is returned as it is. */
export function dishNumbered(typed: string, site?: Partial<Site>): string {
  if (!isDishNumber(typed)) return typed;
  if (!site?.dishes) return `SKA${String(Number(typed)).padStart(3, '0')}`;
  const names = Object.keys(site.dishes).filter(
    (name) => Number(/\d+$/.exec(name)?.[0]) === Number(typed),
  );
  if (names.length > 1)
    throw new InputError(`Dish ${typed} could be ${listOf(names, 'or')}; give its name`);
  if (names[0]) return names[0];
  throw new NotFound(
    `Unknown dish ${typed}: the site file has ${someOf(Object.keys(site.dishes))}`,
  );
}

export function dishOf(site: Site, name: string): DishSite {
  const found = Object.hasOwn(site.dishes, name) ? site.dishes[name] : undefined;
  if (found) return found;
  const known = someOf(Object.keys(site.dishes));
  throw new NotFound(
    `Unknown dish ${name}: the site file has ${known}; use one of those or add it`,
  );
}

/** Every OPC UA server that the site names, once for each device on it. */
export function serversOf<Server>(site: {
  dishes: Record<string, { ds: Server; spf?: Server; spfrx?: Server; b5dc?: Server }>;
  wind?: Server;
}): Server[] {
  const devices = Object.values(site.dishes).flatMap(({ ds, spf, spfrx, b5dc }) => [
    ds,
    spf,
    spfrx,
    b5dc,
  ]);
  return [...devices, site.wind].filter((server) => server !== undefined);
}

/** For a stow, which must not wait for a certificate to be renewed. Each must still be trusted. */
export function acceptingExpired(site: Site): Site {
  const lenient = structuredClone(site);
  for (const { security } of serversOf<ServerSite>(lenient))
    if (security) security.acceptExpired = true;
  return lenient;
}

/** Where plans are checked from: the first dish that has a position. */
export function centreOf(site?: Site): Location {
  return Object.values(site?.dishes ?? {}).find((dish) => dish.location)?.location ?? ARRAY_CENTRE;
}

/** Each dish's task queue. Empty unless the site is split. */
export function queuesOf(site?: Site): Record<string, string> {
  const dishes = Object.entries(site?.dishes ?? {});
  if (dishes.every(([, { taskQueue }]) => !taskQueue)) return {};
  return Object.fromEntries(
    dishes.map(([name, { taskQueue = DEFAULT_TASK_QUEUE }]) => [name, taskQueue]),
  );
}
