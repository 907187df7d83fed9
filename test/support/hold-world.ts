// One dish, its arbiter, the keeper, and the requests for it, as plain data that can be explored step by step.
// The rules are the product's own. Only the workflows around them, and the dish, are modelled.
import { Arbiter } from '../../src/domain/dish/arbiter.js';
import { freshArbiterState } from '../../src/domain/dish/arbiter-state.js';
import { afterReading, refusalOf, withWind } from '../../src/domain/dish/holds.js';
import { requestOf } from '../../src/domain/dish/ticket.js';

const TICKETS = {
  slew: { command: 'Slew' },
  track: { command: 'Track' },
  observation: { command: 'ObservationDish', reserves: { kind: 'observation', holder: 'plan' } },
  'named stow': { command: 'SetStowMode' },
  'array stow': { command: 'SetStowMode', automatic: 'other' },
  'wind stow': { command: 'SetStowMode', automatic: 'wind' },
  maintenance: { command: 'SetMaintenanceMode' },
  abort: { command: 'Abort' },
  clear: { command: 'ClearLocalHold' },
};
export const DRIVERS = ['slew', 'track', 'observation'];
const STOWS = ['named stow', 'array stow', 'wind stow'];

export const isOpen = ({ phase }) => phase !== 'ended';

export const freshWorld = () => ({
  arbiter: { ...freshArbiterState(), session: { sessionId: 1 } },
  // Its turn, while its Stop is on the way. `lost`: its worker has gone, and nobody will hear of that Stop.
  keeper: null,
  // The id of the observation whose batch has a TrackStart on its way, with the present SessionID.
  batch: null,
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
  steps.push(['the keeper looks', keeperLooks]);
  if (world.keeper) steps.push(["the keeper's Stop arrives", keeperStops]);
  if (world.batch) steps.push(["a batch's TrackStart arrives", batchArrives]);
  const work = steps.length;
  for (const { kind, phase, id } of world.requests)
    if (kind === 'observation' && phase === 'new')
      steps.push([`a batch starts observation ${id}`, (copy) => startByBatch(copy, id)]);
  const holder = world.requests[Number(world.arbiter.reservation?.id ?? NaN)];
  if (holder?.phase === 'moving' && !holder.hasSent)
    steps.push(['a batch is sent', (copy) => sendBatch(copy, holder.id)]);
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

function faultsIn({ wind, person, requests, keeper }) {
  const perRequest = requests.flatMap((request, index) => {
    if (!isOpen(request)) return [];
    const name = `${request.kind} ${index}`;
    return [
      [`${name} is terminated`, (world) => terminate(world, index)],
      [`${name} is cancelled`, (world) => end(world, world.requests[index], 'ABORTED')],
      ...(request.phase === 'moving'
        ? [
            [
              `${name} cannot stop the dish`,
              (world) => end(world, world.requests[index], 'FAILED', false),
            ],
          ]
        : []),
      ...(request.phase === 'granted'
        ? [[`${name} restarts on another worker`, (world) => (world.requests[index].phase = 'new')]]
        : []),
    ];
  });
  return [
    ...(wind ? [] : [['a gust', (world) => (world.wind = true)]]),
    ...(person ? [] : [['a person is seen', personArrives]]),
    ...(person ? [] : [['a direct stow', stowDirectly]]),
    ...(keeper && !keeper.lost
      ? [["the keeper's worker is lost", (world) => void (world.keeper.lost = true)]]
      : []),
    ...perRequest,
  ];
}

function arbiterOf(world) {
  const tell = (id, interruption) => {
    const request = world.requests[Number(id)];
    if (request) request.told = interruption.by;
  };
  return new Arbiter(world.arbiter, {
    callToClaim() {},
    summon() {},
    interrupt: tell,
    dismiss: tell,
  });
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
  if (request.awaitsWorkflow) return startWorkflow(world, request);
  if (request.told) return end(world, request, 'ABORTED');
  if (request.phase === 'moving') return end(world, request, 'COMPLETED');
  if (request.phase === 'granted') return act(world, request);
  if (request.kind === 'wind stow' && !world.wind) return end(world, request, 'ABORTED');
  const answer = arbiterOf(world).claim(ticketOf(request), now(world));
  if (answer.verdict === 'granted')
    Object.assign(request, { phase: 'granted', fences: answer.session.sessionId === null });
  else if (answer.verdict === 'done') complete(world, request);
  else if (answer.verdict !== 'queued') end(world, request, 'REJECTED');
}

/** It reads the dish and asks the arbiter, but puts nothing to the holds itself, except the wind. */
function startByBatch(world, id) {
  const request = world.requests[Number(id)];
  if (world.person || world.wind || world.dish.stowed || world.dish.drivenBy) return undefined;
  const ticket = ticketOf(request);
  const reserves = { ...ticket.reserves, awaitsWorkflow: true };
  const { verdict, session } = arbiterOf(world).claim({ ...ticket, reserves }, now(world));
  if (verdict !== 'granted') return undefined;
  if (session.sessionId === null) takeAuthority(world, id);
  world.dish.drivenBy = id;
  return Object.assign(request, { phase: 'moving', awaitsWorkflow: true });
}

function startWorkflow(world, request) {
  const { interruption } = arbiterOf(world).claim(ticketOf(request), now(world));
  Object.assign(request, { told: interruption?.by, awaitsWorkflow: undefined });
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
    takeAuthority(world, id);
    end(world, request, 'COMPLETED');
    return request;
  }

  const moves = DRIVERS.includes(kind);
  const sighting = {
    at: now(world),
    stowed: dish.stowed,
    person: world.person ? 'HHP' : undefined,
  };
  // Leave to move goes by the arbiter's own holds.
  const seen = afterReading(world.arbiter.standing, sighting);
  const standing = withWind(seen, world.wind ? 'wind' : null);
  const goesAhead = !world.person && !refusalOf(standing, requestOf(ticketOf(request), moves));
  arbiter.report({ id, sighting, goesAhead: goesAhead ? { moves } : undefined }, now(world));
  if (!goesAhead) return end(world, request, 'REJECTED');
  if (kind !== 'observation' && kind !== 'maintenance' && request.at > world.acts.person)
    world.acts.cleared = now(world);
  if (request.fences && kind !== 'clear') takeAuthority(world, id);
  if (kind === 'abort') dish.drivenBy = null;
  if (kind === 'maintenance') world.dish = { stowed: true, drivenBy: null };
  if (!moves) return end(world, request, 'COMPLETED');
  world.dish = { stowed: false, drivenBy: id };
  Object.assign(request, { phase: 'moving', fences: undefined });
  return request;
}

function complete(world, request) {
  const { acts } = world;
  if (request.kind === 'named stow' && request.at > acts.maintenance)
    acts.maintenanceEnded = request.at;
  if (request.kind === 'named stow' && request.at > acts.person) acts.cleared = now(world);
  Object.assign(request, { phase: 'ended', fences: undefined, told: undefined });
}

function sendBatch(world, id) {
  world.batch = id;
  world.requests[Number(id)].hasSent = true;
}

/** It is late if the dish has been seen at rest, or given to another, since. */
function batchArrives(world) {
  const { batch, dish, arbiter } = world;
  const { turn = batch } = arbiter.motion ?? { turn: null };
  const isFencing = STOWS.includes(world.requests[turn]?.kind) || arbiter.inDoubt;
  world.batchCameLate ||= turn === null || (turn !== batch && !isFencing);
  world.batch = null;
  if (!world.person && !dish.stowed) dish.drivenBy = batch;
}

/** The controller now refuses whatever the keeper or a batch had sent. */
function takeAuthority(world, id) {
  arbiterOf(world).session(id, { sessionId: 1 });
  Object.assign(world, { keeper: null, batch: null });
}

function end(world, request, status, canStop = true) {
  const { id, kind, told } = request;
  const { dish } = world;
  const isDone = status === 'COMPLETED';
  const leavesTable = kind === 'track' && isDone;
  const isEvicted = ['stow', 'wind', 'maintenance'].includes(told);
  const stops = dish.drivenBy === id && canStop && !isEvicted && !leavesTable;
  if (stops) dish.drivenBy = null;
  // An observation's dish cannot know whether a batch is in flight, so it fences as it stops.
  const inDoubt = kind === 'observation' && request.phase === 'moving' && !stops;
  if (kind === 'observation' && stops) takeAuthority(world, id);
  const sawRest = stops || (isDone && [...STOWS, 'abort', 'maintenance'].includes(kind));
  const axes = sawRest
    ? 'at rest'
    : (inDoubt || dish.drivenBy === id) && !leavesTable
      ? 'moving'
      : undefined;
  const changes = isDone && kind !== 'clear' ? { trackWanted: leavesTable } : undefined;
  const outcome = { status, code: 0, reason: '' };
  arbiterOf(world).release({ id, at: now(world), onTime: false, outcome, axes, changes, inDoubt });
  if (isDone) complete(world, request);
  else terminate(world, Number(id));
}

function terminate(world, index) {
  const forgotten = { fences: undefined, told: undefined, awaitsWorkflow: undefined };
  Object.assign(world.requests[index], { phase: 'ended', ...forgotten });
}

function personArrives(world) {
  const { acts } = world;
  const at = ++world.clock;
  if (acts.person <= acts.cleared) acts.person = at;
  Object.assign(world, { person: true, batch: null });
  world.dish.drivenBy = null;
  arbiterOf(world).report({ sighting: { at, person: 'HHP' } }, at);
}

function stowDirectly(world) {
  const at = ++world.clock;
  if (world.acts.maintenance <= world.acts.maintenanceEnded) world.acts.stow = at;
  Object.assign(world, { dish: { stowed: true, drivenBy: null }, batch: null });
  arbiterOf(world).directStow(at, at);
}

/** It knows only what the arbiter publishes, which workflows are running, and what the dish shows. */
function keeperLooks(world) {
  const arbiter = arbiterOf(world);
  const { watched, motion, stowDue, generation } = arbiter.memo;
  const ended = watched.find(({ id }) => !isOpen(world.requests[Number(id)]));
  if (ended) return arbiter.abandon(ended.id, now(world));
  const isInTurn = world.keeper && !world.keeper.lost;
  if (isInTurn || watched.some(({ commands }) => commands) || !(motion ?? stowDue))
    return undefined;
  const tell = (finding) => arbiter.keeperFound({ generation, ...finding }, now(world));
  const isMoving = world.dish.drivenBy !== null;
  if (world.person) return tell({ person: 'HHP', withheld: true, atRest: true });
  if (motion?.table) return isMoving ? undefined : tell({ atRest: true });
  if (motion?.mustStop || isMoving) {
    const turn = arbiter.keeperTurn(generation, false, now(world));
    if (turn) world.keeper = { generation: turn.generation, fences: turn.inDoubt };
    return undefined;
  }
  if (!stowDue || world.dish.stowed) return tell({ atRest: true, stowed: world.dish.stowed });
  const turn = arbiter.keeperTurn(generation, true, now(world));
  if (!turn) return undefined;
  Object.assign(world, { dish: { stowed: true, drivenBy: null }, batch: null });
  tell({ generation: turn.generation, atRest: true, stowed: true });
  return { kind: 'array stow', at: stowDue.since };
}

function keeperStops(world) {
  const { keeper, dish } = world;
  const stopped = world.requests[Number(dish.drivenBy ?? NaN)];
  const { turn, table } = world.arbiter.motion ?? {};
  world.stoppedAnOwner ||= !!stopped && stopped.id === (turn ?? table);
  Object.assign(world, { keeper: null, dish: { ...dish, drivenBy: null } });
  const finding = { generation: keeper.generation, atRest: true, isSettled: true };
  if (keeper.fences && !keeper.lost) world.batch = null;
  if (!keeper.lost) arbiterOf(world).keeperFound(finding, now(world));
}

/** Worlds that differ only in a count, or in times that no rule compares, are one. */
export function keyOf(world) {
  const { arbiter, keeper } = world;
  if (keeper) keeper.generation = keeper.generation === arbiter.generation ? 0 : -1;
  Object.assign(arbiter, { generation: 0, lastEnd: 0 });
  if (arbiter.motion) arbiter.motion = { ...arbiter.motion, since: 0, notBefore: undefined };
  return JSON.stringify(world);
}
