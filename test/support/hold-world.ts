// One dish, its arbiter, and the requests for it, as plain data that can be explored step by step.
// The rules are the product's own. Only the workflows around them, and the dish, are modelled.
import { Arbiter } from '../../src/domain/dish/arbiter.js';
import { freshArbiterState } from '../../src/domain/dish/arbiter-state.js';
import { afterSighting, refusalOf, withWind } from '../../src/domain/dish/holds.js';
import { requestOf } from '../../src/domain/dish/ticket.js';

const TICKETS = {
  slew: { command: 'Slew' },
  observation: { command: 'ObservationDish', reserves: { kind: 'observation', holder: 'plan' } },
  'named stow': { command: 'SetStowMode' },
  'array stow': { command: 'SetStowMode', automatic: 'other' },
  'wind stow': { command: 'SetStowMode', automatic: 'wind' },
  maintenance: { command: 'SetMaintenanceMode' },
  abort: { command: 'Abort' },
  clear: { command: 'ClearLocalHold' },
};
const DRIVERS = ['slew', 'observation'];
const STOWS = ['named stow', 'array stow', 'wind stow'];

export const isOpen = ({ phase }) => phase !== 'ended';

export const freshWorld = () => ({
  arbiter: freshArbiterState(),
  clock: 1,
  requests: [],
  faults: 0,
  wind: false,
  person: false,
  dish: { stowed: false, drivenBy: null },
  // What people did, and when, kept apart from what the arbiter makes of it.
  acts: { stow: 0, abort: 0, maintenance: 0, maintenanceEnded: 0, person: 0, cleared: 0 },
});

/** Each step has a name, and `take` changes a copy of the world and returns the motion that it caused. */
export function stepsFrom(world, { requests, faults }) {
  const steps = world.requests.flatMap((request, index) =>
    isOpen(request) ? [[`${request.kind} ${index} goes on`, (copy) => advance(copy, index)]] : [],
  );
  if (arbiterOf(world).mustStopAxes) steps.push(['the arbiter stops the axes', stopAxes]);
  const work = steps.length;
  if (world.requests.length < requests)
    for (const kind of Object.keys(TICKETS))
      if (kind !== 'wind stow' || world.wind)
        steps.push([`${kind} is submitted`, (copy) => submit(copy, kind)]);
  if (world.person) steps.push(['the person lets go', (copy) => void (copy.person = false)]);
  if (world.wind) steps.push(['the wind drops', (copy) => void (copy.wind = false)]);
  if (world.faults < faults)
    for (const [name, happen] of faultsIn(world))
      steps.push([name, (copy) => void (copy.faults++, happen(copy))]);
  return { steps, work };
}

function faultsIn({ wind, person, requests }) {
  const perRequest = requests.flatMap((request, index) => {
    if (!isOpen(request)) return [];
    const name = `${request.kind} ${index}`;
    return [
      [`${name} is terminated`, (world) => terminate(world, index)],
      [`${name} is cancelled`, (world) => end(world, world.requests[index], 'ABORTED')],
      ...(request.phase === 'granted'
        ? [[`${name} restarts on another worker`, (world) => (world.requests[index].phase = 'new')]]
        : []),
    ];
  });
  return [
    ...(wind ? [] : [['a gust', (world) => (world.wind = true)]]),
    ...(person ? [] : [['a person is seen', personArrives]]),
    ...(person ? [] : [['a direct stow', stowDirectly]]),
    ...perRequest,
  ];
}

function arbiterOf(world) {
  const tell = (id, interruption) => {
    const request = world.requests[Number(id)];
    if (request) request.told = interruption.by;
  };
  return new Arbiter(world.arbiter, { callToClaim() {}, interrupt: tell, dismiss: tell });
}

const ticketOf = ({ kind, id, at }) => ({ ...TICKETS[kind], id, submittedAt: at });
const now = ({ clock }) => clock + 0.5;

function submit(world, kind) {
  const request = { kind, id: String(world.requests.length), at: ++world.clock, phase: 'new' };
  world.requests.push(request);
  const isInMaintenance = world.acts.maintenance > world.acts.maintenanceEnded;
  if (kind === 'named stow' || (kind === 'array stow' && !isInMaintenance))
    world.acts.stow = request.at;
  if (kind === 'abort' || kind === 'maintenance') world.acts[kind] = request.at;
  // Its client takes a place for it, except for an observation, which is started by its parent.
  const { submittedAt, ...place } = ticketOf(request);
  if (kind !== 'observation') arbiterOf(world).enqueue(place, submittedAt);
}

function advance(world, index) {
  const request = world.requests[index];
  if (request.told) return end(world, request, 'ABORTED');
  if (request.phase === 'moving') return end(world, request, 'COMPLETED');
  if (request.phase === 'granted') return act(world, request);
  if (request.kind === 'wind stow' && !world.wind) return end(world, request, 'ABORTED');
  const answer = arbiterOf(world).claim(ticketOf(request), now(world));
  if (answer.verdict === 'granted')
    Object.assign(request, { phase: 'granted', standing: answer.standing });
  else if (answer.verdict === 'done') complete(world, request);
  else if (answer.verdict !== 'queued') end(world, request, 'REJECTED');
}

function act(world, request) {
  const { kind, id } = request;
  const { dish } = world;
  const arbiter = arbiterOf(world);
  if (STOWS.includes(kind)) {
    const isWithdrawn = refusalOf(world.arbiter.standing, requestOf(ticketOf(request)));
    if (isWithdrawn || (kind === 'wind stow' && !world.wind)) return end(world, request, 'ABORTED');
    if (world.person) return end(world, request, 'FAILED');
    world.dish = { stowed: true, drivenBy: null };
    end(world, request, 'COMPLETED');
    return request;
  }

  const moves = DRIVERS.includes(kind);
  const sighting = {
    at: now(world),
    stowed: dish.stowed,
    person: world.person ? 'HHP' : undefined,
  };
  const standing = withWind(afterSighting(request.standing, sighting), world.wind ? 'wind' : null);
  const goesAhead = !world.person && !refusalOf(standing, requestOf(ticketOf(request), moves));
  arbiter.report({ id, sighting, goesAhead: goesAhead ? { moves } : undefined });
  if (!goesAhead) return end(world, request, 'REJECTED');
  if (kind !== 'observation' && kind !== 'maintenance' && request.at > world.acts.person)
    world.acts.cleared = now(world);
  if (kind === 'abort') dish.drivenBy = null;
  if (kind === 'maintenance') world.dish = { stowed: true, drivenBy: null };
  if (!moves) return end(world, request, 'COMPLETED');
  world.dish = { stowed: false, drivenBy: id };
  Object.assign(request, { phase: 'moving', standing: undefined });
  return request;
}

function complete(world, request) {
  const { acts } = world;
  if (request.kind === 'named stow' && request.at > acts.maintenance)
    acts.maintenanceEnded = request.at;
  if (request.kind === 'named stow' && request.at > acts.person) acts.cleared = now(world);
  Object.assign(request, { phase: 'ended', standing: undefined, told: undefined });
}

function end(world, request, status) {
  const { id, told } = request;
  const isOurs = told !== 'stow' && told !== 'wind';
  if (world.dish.drivenBy === id && isOurs) world.dish.drivenBy = null;
  const outcome = { status, code: 0, reason: '' };
  arbiterOf(world).release({ id, at: now(world), onTime: false, outcome });
  if (status === 'COMPLETED') return complete(world, request);
  Object.assign(request, { phase: 'ended', standing: undefined, told: undefined });
}

function terminate(world, index) {
  const request = world.requests[index];
  Object.assign(request, { phase: 'ended', standing: undefined, told: undefined });
  arbiterOf(world).abandon(request.id);
}

function personArrives(world) {
  const { acts } = world;
  const at = ++world.clock;
  if (acts.person <= acts.cleared) acts.person = at;
  world.person = true;
  arbiterOf(world).report({ sighting: { at, person: 'HHP' } });
}

function stowDirectly(world) {
  const at = ++world.clock;
  if (world.acts.maintenance <= world.acts.maintenanceEnded) world.acts.stow = at;
  world.dish = { stowed: true, drivenBy: null };
  arbiterOf(world).directStow(at);
}

function stopAxes(world) {
  world.dish.drivenBy = null;
  arbiterOf(world).stoppedAxes({ session: { sessionId: null } });
}
