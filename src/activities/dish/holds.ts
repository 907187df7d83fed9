/** Every motion is put to the dish's holds here, with what has just been read of the dish. */
import { isDeepStrictEqual } from 'node:util';
import type { Ruling } from '../../domain/command/ruling.js';
import { DeviceUnreachable } from '../../domain/common/errors.js';
import {
  afterGoingAhead,
  afterReading,
  withWind,
  type Request,
  type Standing,
} from '../../domain/dish/holds.js';
import type { DishMemory } from '../../domain/dish/memory.js';
import { personAt, type DsState } from '../../domain/dish/state.js';
import { drivesAxes, requestOf } from '../../domain/dish/ticket.js';
import { GUARD_SILENT } from '../../domain/guards/wind.js';
import { ArbiterLink } from '../../temporal/arbiter-link.js';
import { keepWindGuardRunning, readWind } from '../../temporal/wind-link.js';
import type { Dependencies } from '../common/dependencies.js';
import type { TurnJob } from './sessions.js';

export interface PlanningJob extends TurnJob {
  memory: DishMemory;
  standing: Standing;
}

export interface Planned {
  ruling: Ruling;
  /** Left out when the structure was not read. */
  stowed?: boolean;
  /** With what was seen, and without the holds that going ahead has ended. */
  standing: Standing;
}

interface Found {
  ds: DsState;
  /** Why a person is taken to be at the dish, if the reading alone does not say. */
  person?: string;
  wind?: string;
  moves: boolean;
}

/** Why the wind forbids moving, if it does. */
export async function windHold({ service, devices }: Dependencies): Promise<string | undefined> {
  const wind = await readWind(service, devices.site.wind);
  if (wind?.hold !== GUARD_SILENT) return wind?.hold ?? undefined;
  await keepWindGuardRunning(service);
  throw new DeviceUnreachable(GUARD_SILENT);
}

/** Adds what was found to the holds, has `rule` decide under them, and tells the arbiter what changed. */
export async function putToHolds(
  { service }: Dependencies,
  { dish, ticket, standing: before }: PlanningJob,
  { ds, wind, moves, person = personAt(ds) }: Found,
  rule: (standing: Standing, request: Request) => Ruling | Promise<Ruling>,
): Promise<Planned> {
  const sighting = { at: Date.now(), stowed: ds.operatingMode === 'STOW' || ds.stowing, person };
  const request = requestOf(ticket, moves);
  const seen = afterReading(before, sighting);
  const ruling = await rule(withWind(seen, wind), request);

  const goesAhead = ruling.kind === 'run' && !person;
  const standing = goesAhead ? afterGoingAhead(seen, request) : seen;
  // The arbiter is not woken for nothing, except by an operator's motion, which ends its alarms.
  const isNews =
    !isDeepStrictEqual({ ...standing, outOfStowAt: 0 }, { ...before, outOfStowAt: 0 }) ||
    (standing.outOfStowAt === null) !== (before.outOfStowAt === null) ||
    (goesAhead && drivesAxes(ticket) && request.kind !== 'observation');
  if (isNews)
    await new ArbiterLink(service, dish).report({
      id: ticket.id,
      sighting,
      goesAhead: goesAhead ? { moves } : undefined,
    });
  return { ruling, stowed: sighting.stowed, standing };
}
