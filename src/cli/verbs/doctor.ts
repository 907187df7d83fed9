import { Dishflow, type Site } from '../../client/index.js';
import { messageOf } from '../../domain/common/errors.js';
import type { Diagnosis } from '../../monitor/index.js';
import {
  borrowedSite,
  dishNames,
  optionalSite,
  withMonitor,
  type CommonOptions,
} from '../context.js';
import { EXIT, type Exit } from '../exit.js';
import { plain, printResult, table, tinted } from '../output.js';

interface Check {
  ok: boolean;
  detail: string;
}

interface DoctorReport {
  ok: boolean;
  temporal: Check;
  worker: Check;
  site: Check;
  wind?: Check;
  dishes: { dish: string; devices: Diagnosis[] }[];
}

const attempt = (work: Promise<string>): Promise<Check> =>
  work.then(
    (detail) => ({ ok: true, detail }),
    (error: unknown) => ({ ok: false, detail: messageOf(error) }),
  );

const UNCHECKED: Check = { ok: false, detail: 'not checked, as Temporal cannot be reached' };

export async function doctor(typed: string[], options: CommonOptions): Promise<Exit> {
  let site = await optionalSite(options);
  dishNames(typed, site);

  const connecting = Dishflow.connect();
  const temporal = await attempt(
    connecting.then(
      async (each) => `answers at ${each.service.address}, ${await each.checkTemporal()}`,
    ),
  );
  const dishflow = await connecting.catch(() => undefined);
  const worker = dishflow
    ? await attempt(
        dishflow.site().then(({ dishes }) => `serves ${Object.keys(dishes).length} dishes`),
      )
    : UNCHECKED;
  const findSite = async (): Promise<string> => {
    if (!site && dishflow && worker.ok) site = await borrowedSite(dishflow);
    if (!site)
      throw new Error(
        'the dishes were not checked; name the site file with --site or DISHFLOW_SITE',
      );
    return `${Object.keys(site.dishes).length} dishes`;
  };
  const checks = {
    temporal,
    worker,
    site: await attempt(findSite()),
    ...(site?.wind && { wind: await checkWind(site) }),
  };
  await dishflow?.close();

  const dishes = site ? await diagnoseDishes(site, typed) : [];
  const ok =
    Object.values(checks).every((check) => check.ok) &&
    dishes.every(({ devices }) => devices.every(({ problems }) => problems.length === 0));
  printResult<DoctorReport>(options, { ok, ...checks, dishes }, render);
  return ok ? EXIT.done : dishflow ? EXIT.failed : EXIT.noTemporal;
}

function diagnoseDishes(site: Site, typed: string[]): Promise<DoctorReport['dishes']> {
  const names = typed.length > 0 ? dishNames(typed, site) : Object.keys(site.dishes);
  return withMonitor(site, (monitor) =>
    Promise.all(names.map(async (dish) => ({ dish, devices: await monitor.diagnose(dish) }))),
  );
}

function checkWind(site: Site): Promise<Check> {
  return attempt(
    withMonitor(site, async (monitor) => `reads ${(await monitor.windSpeed()) ?? '?'} m/s`),
  );
}

function render({ temporal, worker, site, wind, dishes }: DoctorReport): string {
  const verdict = (ok: boolean): string => (ok ? 'OK' : 'FAILED');
  const services = Object.entries({
    Temporal: temporal,
    Worker: worker,
    Site: site,
    Wind: wind,
  }).flatMap(([name, check]) =>
    check ? `${name.padEnd(10)}${tinted(verdict(check.ok))}  ${plain(check.detail)}` : [],
  );
  const devices = dishes.flatMap(({ dish, devices: found }) =>
    found.map((diagnosis) => ({ dish, ...diagnosis })),
  );
  const rows = devices.map(
    ({ dish, device, problems, roundTripMs, clockOffset, authority, endpoint }) => [
      dish,
      device,
      verdict(problems.length === 0),
      roundTripMs === undefined ? 'no' : `${roundTripMs} ms`,
      clockOffset === undefined ? '' : `${clockOffset} s`,
      authority ?? '',
      endpoint,
    ],
  );
  const findings = devices.flatMap(({ dish, device, problems, warnings }) =>
    [...problems, ...warnings.map((warning) => `warning: ${warning}`)].map(
      (finding) => `${dish} ${device}: ${plain(finding)}`,
    ),
  );
  const overview =
    rows.length > 0
      ? [
          '',
          table(
            ['DISH', 'DEVICE', 'STATE', 'ANSWERS', 'CLOCK OFFSET', 'AUTHORITY', 'ENDPOINT'],
            rows,
          ),
        ]
      : [];
  return [...services, ...overview, ...findings].join('\n');
}
