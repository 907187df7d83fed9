// Do the reports put lost time down to what was really done, and has the log every order once?
import {
  isPersons,
  later,
  maintenancesOf,
  NEVER,
  secondsAble,
  statesOf,
  workOn,
} from './evidence.js';

/** For a worker to be replaced, a horn, and word to get round. */
const NEWS_SECONDS = 30;
const ROUNDING = 0.1;

const seconds = (from, until) => Math.max(0, (Date.parse(until) - Date.parse(from)) / 1000);
const sum = (numbers) => numbers.reduce((total, each) => total + each, 0);
const wasTerminated = (text) => /its workflow was terminated/.test(text ?? '');

/** What was done to a dish, each with the cause that it should be given. */
function deedsTo(evidence, dish, { id }) {
  const { gusts = [], outages = [], absences = [], clockSteps = [], pauseOrders = [] } = evidence;
  const work = workOn(evidence, dish);
  const states = statesOf(evidence, dish);
  const isForWind = ({ caller }) => caller === 'the wind guard';
  const deed = (cause, from, until = NEVER) => ({ cause, from, until });
  return [
    ...pauseOrders
      .filter((pause) => pause.id === id)
      .map(({ from, until }) => deed('pause', from, until)),
    ...gusts.map(({ from, calmAt }) => deed('wind', from, calmAt)),
    // Silence from the sensor counts as wind too.
    ...work
      .filter(isForWind)
      .map(({ submittedAt }) => deed('wind', submittedAt, later(submittedAt, 5))),
    ...maintenancesOf(evidence, dish).map(({ submittedAt, heldUntil }) =>
      deed('maintenance', submittedAt, heldUntil),
    ),
    ...work
      .filter((each) => ['Abort', 'SetStowMode'].includes(each.command) && !isForWind(each))
      .map(({ submittedAt }) => deed('person', submittedAt)),
    ...states
      .filter((state) => isPersons(state) || state.motion === 'stow')
      .map(({ time }) => deed('person', time)),
    ...states
      .filter(({ starting }) => starting)
      .map(({ time, until }) => deed('fault', time, until)),
    ...[...outages, ...absences]
      .filter((each) => each.dish === dish)
      .map(({ from, until }) => deed('fault', from, until)),
    ...clockSteps
      .filter((step) => step.dish === dish)
      .map(({ time }) => deed('fault', time, later(time, 60))),
  ];
}

function faultsIn(evidence, report, { dish, time, onSourceSeconds }) {
  const { submittedAt, endedAt } = report;
  const found = [];
  if (Math.abs(sum(Object.values(time)) - seconds(submittedAt, endedAt)) > ROUNDING)
    found.push('its causes do not add up to the whole');
  if (wasTerminated(report.reason)) return found;
  if (Math.abs(time.onSource - onSourceSeconds) > ROUNDING)
    found.push(`it has ${time.onSource} s and ${onSourceSeconds} s on source`);

  const deeds = deedsTo(evidence, dish, report).filter(({ from }) => from < endedAt);
  const able = (from, until) => secondsAble(evidence, dish, from, until);
  // What was observed of a table that is begun again goes to the stoppage that cut it short.
  const tries = (report.scans ?? []).flatMap(({ interruptions = [] }) => interruptions);
  const wastedBy = (from) =>
    sum(tries.filter(({ end }) => from <= end).map(({ start }) => seconds(start, from)));
  for (const cause of ['pause', 'wind', 'maintenance', 'person']) {
    // A dish that was taken out stays out for that cause until it is back. A stoppage ends with its own.
    const mostOf = ({ from, until }) => {
      const start = from > submittedAt ? from : submittedAt;
      if (able(until === NEVER ? endedAt : until, start) > NEWS_SECONDS) return 0;
      const isStoppage = cause === 'pause' || cause === 'wind';
      let end = isStoppage ? until : endedAt;
      while (end < endedAt && cause === 'wind' && able(until, end) < NEWS_SECONDS)
        end = later(end, 5);
      return (
        seconds(start, end < endedAt ? end : endedAt) +
        (isStoppage ? wastedBy(from) : 0) +
        (cause === 'pause' ? ROUNDING : NEWS_SECONDS)
      );
    };
    const most = sum(deeds.filter((deed) => deed.cause === cause).map(mostOf));
    if (time[cause] > most)
      found.push(
        `${time[cause]} s are put down to ${cause}, which explains ${most.toFixed(1)} s at most`,
      );
  }

  // What takes a dish off its source must be given its time, unless something else came with it.
  const wasOnSource = (at) =>
    statesOf(evidence, dish, later(at, -1), later(at, -0.5)).some(({ onSource }) => onSource);
  const hasStopped = (at) =>
    statesOf(evidence, dish, at, later(at, NEWS_SECONDS)).some(({ motion }) => motion !== 'track');
  const firstScan =
    report.scans?.[0]?.interruptions?.[0]?.start ?? report.scans?.[0]?.start ?? NEVER;
  for (const { cause, from } of deeds) {
    if (
      from < firstScan ||
      able(from, endedAt) < NEWS_SECONDS ||
      !wasOnSource(from) ||
      !hasStopped(from)
    )
      continue;
    const near = deeds.filter(
      (other) =>
        Math.abs(Date.parse(other.from) - Date.parse(from)) < 1000 * NEWS_SECONDS ||
        (other.cause === 'fault' && other.from < from && from < other.until),
    );
    if (cause !== 'fault' && near.every((other) => time[other.cause] === 0))
      found.push(`nothing is put down to ${cause}, which took it off source at ${from}`);
  }
  return found;
}

export const wrongCauses = (evidence) =>
  (evidence.reports ?? []).flatMap((report) =>
    report.dishes
      .filter(({ time }) => time)
      .flatMap((row) =>
        faultsIn(evidence, report, row).map((why) => `${report.id}, ${row.dish}: ${why}`),
      ),
  );

/** Work that was terminated may never have had a worker. */
export function gapsInTheLog({ log, commands = [], reports = [] }) {
  if (!log) return [];
  const byRun = new Map();
  for (const entry of log) byRun.set(entry.run, [...(byRun.get(entry.run) ?? []), entry]);
  return [...commands, ...reports].flatMap(({ id, command, result, reason, caller }) => {
    const own = byRun.get(id) ?? [];
    const orders = own.filter(
      ({ kind, text }) => kind === 'order' && text.startsWith(command ?? 'Run'),
    );
    const outcomes = own.filter(({ kind, dish }) => kind === 'outcome' && (command || !dish));
    // The wind guard uses an id again for a dish that it must stow again.
    const most = id.startsWith('wind:') ? Infinity : 1;
    const least = wasTerminated(result?.[1] ?? reason) ? 0 : 1;
    const isWhole = [orders, outcomes].every(({ length }) => length >= least && length <= most);
    if (!isWhole) return `${id} has ${orders.length} orders and ${outcomes.length} outcomes`;
    return orders.some(({ who }) => who !== (caller ?? null)) ? `${id} has another's name` : [];
  });
}
