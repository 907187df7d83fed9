// What is read from a history of an earlier release must agree with what that release itself made of it.
import { defaultPayloadConverter } from '@temporalio/common';
import { describe, expect, test } from 'vitest';
import { isResumedType } from '../../src/activities/guards/upgrade.js';
import { checkpointOf } from '../../src/domain/checkpoint/read.js';
import { journalOf } from '../../src/temporal/journal.js';
import { recorded } from '../support/recorded.js';

const read = ({ workflowId, history }, length) =>
  checkpointOf(journalOf(workflowId, history.events.slice(0, length)), {});

/** Its result, however it ended; or what it handed to its next run. */
function lastWordOf({ history: { events } }) {
  const last = events.at(-1)[events.at(-1).attributes];
  const memo = events.findLast((event) => event.workflowPropertiesModifiedEventAttributes)
    ?.workflowPropertiesModifiedEventAttributes.upsertedMemo.fields;
  const list = last.result ?? last.failure?.applicationFailureInfo?.details ?? last.input;
  const payload = list?.payloads.at(-1) ?? memo?.report ?? memo?.record;
  return payload && defaultPayloadConverter.fromPayload(payload);
}

describe.each(['0.1.0', '0.2.0'])('release %s', (release) => {
  const all = recorded.filter((each) => each.release === release && isResumedType(each.type));
  async function eachOf(isWanted, check) {
    const some = all.filter((each) => isWanted(each.type, lastWordOf(each), each));
    expect(some).not.toEqual([]);
    for (const each of some) check((await read(each)).state, lastWordOf(each), each.workflowId);
  }

  test('a run can be read wherever it was cut short', async () => {
    for (const each of all.filter(({ history }) => history.events.length < 300))
      for (let length = 1; length <= each.history.events.length; length += 1 + (length >> 3))
        expect((await read(each, length)).format).toBe(3);
  });

  test('an arbiter has the state that it handed on', () =>
    eachOf(
      (type, _word, { history }) =>
        type === 'Dish' && history.events.at(-1).workflowExecutionContinuedAsNewEventAttributes,
      (state, handed) => {
        const idsIn = ({ queue, stows, departed }) =>
          [queue, stows, departed].map((line) => line.map(({ id }) => id));
        expect(idsIn(state)).toEqual(idsIn(handed));
        expect(state.memory).toEqual(handed.memory);
        expect(state.session.sessionId).toBe(handed.session?.sessionId ?? handed.sessionId);
        if (handed.standing) expect(state.standing).toEqual(handed.standing);
      },
    ));

  test('a reservation stands when the signal for its place in line comes after its claim', async () => {
    const reservationAfter = async (journal, events) =>
      (await checkpointOf({ ...journal, events }, {})).state.reservation;
    let tried = 0;
    for (const { workflowId, history } of all.filter(({ type }) => type === 'Dish')) {
      const journal = journalOf(workflowId, history.events);
      for (const [index, { what, args, result, at }] of journal.events.entries()) {
        if (what !== 'answer claim' || result.verdict !== 'granted' || !args[0].reserves) continue;
        const [{ id, command }, before] = [args[0], journal.events.slice(0, index + 1)];
        const late = { what: 'signal enqueue', args: [{ id, command }], at };
        const next = { what: 'update session', args: [{ id }], at };
        for (const after of [[late], [late, next]])
          expect(await reservationAfter(journal, [...before, ...after])).toMatchObject({
            id,
            reserves: { holder: args[0].reserves.holder },
          });
        tried++;
      }
    }
    expect(tried).toBeGreaterThan(0);
  });

  test('a command that completed has nothing left to send', () =>
    eachOf(
      (type, word) =>
        word?.command === type &&
        word.status === 'COMPLETED' &&
        !word.start &&
        type !== 'SetStowMode',
      ({ plan, record }, result, id) => {
        expect(plan?.stages ?? [], id).toEqual([]);
        expect(record.submittedAt).toBe(result.submittedAt);
        const idsIn = ({ subCommands }) => subCommands.map((each) => each.id).sort();
        expect(idsIn(record), id).toEqual(idsIn(result));
      },
    ));

  test('a track has its points, and the gap in which its controller restarted', () =>
    eachOf(
      (type, word) => type === 'FollowTrack' && word?.status === 'COMPLETED',
      ({ record }, { points, pointsLoaded, start, onSourceSeconds, gaps }) => {
        expect(record).toMatchObject({ points, pointsLoaded, start });
        expect(Math.abs(record.onSourceSeconds - onSourceSeconds)).toBeLessThan(0.5);
        expect(record.gaps).toHaveLength(gaps.length);
      },
    ));

  test('an observation has the scans and the seconds of its report', () =>
    eachOf(
      (type, word) => type === 'Observation' && word?.scans,
      ({ report }, result, id) => {
        const isMade = ({ scans }) => scans.map(({ status }) => status === 'COMPLETED');
        expect(isMade(report), id).toEqual(isMade(result));
        expect(report.dishes, id).toMatchObject(
          result.dishes.map(({ dish, onSourceSeconds }) => ({
            dish,
            onSourceSeconds: expect.closeTo(onSourceSeconds, 1),
          })),
        );
      },
    ));

  test('a campaign has every run of every entry', () =>
    eachOf(
      (type) => type === 'Campaign',
      ({ entries, totals }, { observations, dishes }) => {
        const outline = ({ name, status, runs }) => [
          name,
          status,
          runs.map((run) => [run.id, run.status]),
        ];
        expect(entries.map(outline)).toEqual(observations.map(outline));
        expect(totals.dishes).toMatchObject(dishes);
        for (const { time, onSourceSeconds } of totals.dishes)
          expect(time?.onSource ?? onSourceSeconds).toBe(onSourceSeconds);
      },
    ));
});

test('release 0.3.0 has left a checkpoint of each kind, which can be read wherever a run was cut short', async () => {
  const kinds = new Set();
  for (const each of recorded.filter(
    ({ release, type }) => release === '0.3.0' && isResumedType(type),
  )) {
    const { length: whole } = each.history.events;
    for (let length = 1; length < whole; length += 1 + (length >> 2))
      expect((await read(each, length)).format).toBe(3);
    if ((await read(each)).state) kinds.add(each.type);
  }
  expect([...kinds]).toEqual(
    expect.arrayContaining([
      'Dish',
      'Slew',
      'FollowTrack',
      'Observation',
      'ObservationDish',
      'Campaign',
    ]),
  );
});
