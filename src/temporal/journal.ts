/** Reads a run's history as a journal. It needs no worker. */
import {
  defaultPayloadConverter,
  WorkflowNotFoundError,
  type WorkflowHandle,
} from '@temporalio/client';
import type { Payload } from '@temporalio/common';
import { CHECKPOINT_HEADER } from '../domain/checkpoint/checkpoint.js';
import type { Journal, JournalEvent } from '../domain/checkpoint/journal.js';
import { isMissing, type Service } from './service.js';

type HistoryEvent = NonNullable<
  Awaited<ReturnType<WorkflowHandle['fetchHistory']>>['events']
>[number];

const RESETTER = 'history-resetter';

/** Anyone can send a signal, in any encoding. One that cannot be read was ignored then, too. */
function decode(payload?: Payload | null): unknown {
  try {
    return payload ? defaultPayloadConverter.fromPayload(payload) : undefined;
  } catch {
    return undefined;
  }
}
const decodeAll = (list?: { payloads?: Payload[] | null } | null): unknown[] =>
  (list?.payloads ?? []).map(decode);
const decodeEach = (
  map?: { fields?: Record<string, Payload> | null } | null,
): [string, unknown][] =>
  Object.entries(map?.fields ?? {}).map(([key, payload]) => [key, decode(payload)]);
const timeOf = ({ eventTime }: HistoryEvent): number =>
  1000 * Number(eventTime?.seconds) + Math.floor((eventTime?.nanos ?? 0) / 1e6);

/** Of the latest run, unless one is named. Undefined once Temporal has forgotten it. */
export async function readJournal(
  { client }: Service,
  id: string,
  runId?: string,
): Promise<Journal | undefined> {
  try {
    return journalOf(id, (await client.workflow.getHandle(id, runId).fetchHistory()).events ?? []);
  } catch (error) {
    if (error instanceof WorkflowNotFoundError || isMissing(error)) return undefined;
    throw error;
  }
}

export function journalOf(id: string, history: HistoryEvent[]): Journal {
  const [first = {}] = history;
  const started = first.workflowExecutionStartedEventAttributes;
  const [request, handed] = decodeAll(started?.input);
  const type = started?.workflowType?.name ?? '';
  const isTaskEnd = (event: HistoryEvent): boolean => !!event.workflowTaskCompletedEventAttributes;
  const firstTask = history.findIndex(isTaskEnd);
  const beforeIt = firstTask < 0 ? history : history.slice(0, firstTask);
  const heardTo = Number(
    history.findLast(isTaskEnd)?.workflowTaskCompletedEventAttributes?.startedEventId ?? 0,
  );
  const translate = translator();
  return {
    id,
    type,
    startedAt: timeOf(first),
    request,
    // The same from a client counts for nothing. An arbiter has no request.
    handed: started?.continuedExecutionRunId ? (type === 'Dish' ? request : handed) : undefined,
    memo: Object.fromEntries(decodeEach(started?.memo)),
    baseRunId:
      beforeIt
        .map((event) => event.workflowTaskFailedEventAttributes?.baseRunId)
        .findLast(Boolean) ?? undefined,
    firstTaskEnd: firstTask < 0 ? undefined : Number(history[firstTask]?.eventId),
    wasReset: history.at(-1)?.workflowExecutionTerminatedEventAttributes?.identity === RESETTER,
    events: history.flatMap((event) =>
      translate(event).map((each) => ({
        args: [],
        ...each,
        at: timeOf(event),
        isUnheard:
          !!event.workflowExecutionSignaledEventAttributes && Number(event.eventId) > heardTo,
      })),
    ),
  };
}

type Translated = Pick<JournalEvent, 'what'> & Partial<JournalEvent>;

function translator(): (event: HistoryEvent) => Translated[] {
  /** Activities and updates, by the id of the event with which they began. */
  const begun = new Map<number, { name: string; args: unknown[] }>();
  const begin = (
    kind: string,
    { eventId }: HistoryEvent,
    name: string,
    args: unknown[],
  ): Translated => {
    begun.set(Number(eventId), { name, args });
    return { what: `${kind} ${name}`, args };
  };
  const end = (kind: string, id: unknown, [result]: unknown[]): Translated[] => {
    const { name = '', args = [] } = begun.get(Number(id)) ?? {};
    return [{ what: `${kind} ${name}`, args, result }];
  };

  return (event) => {
    const {
      activityTaskScheduledEventAttributes: call,
      activityTaskCompletedEventAttributes: done,
      activityTaskTimedOutEventAttributes: lost,
      markerRecordedEventAttributes: marker,
      workflowExecutionSignaledEventAttributes: signal,
      workflowExecutionUpdateAcceptedEventAttributes: update,
      workflowExecutionUpdateCompletedEventAttributes: answer,
      startChildWorkflowExecutionInitiatedEventAttributes: child,
      signalExternalWorkflowExecutionInitiatedEventAttributes: sent,
      requestCancelExternalWorkflowExecutionInitiatedEventAttributes: cancelled,
      workflowPropertiesModifiedEventAttributes: memo,
    } = event;
    if (call) {
      const checkpoint = decode(call.header?.fields?.[CHECKPOINT_HEADER]);
      const step = begin('call', event, call.activityType?.name ?? '', decodeAll(call.input));
      return checkpoint ? [{ what: 'checkpoint', result: checkpoint }, step] : [step];
    }
    if (done) return end('done', done.scheduledEventId, decodeAll(done.result));
    // A watch that loses its worker has left what it saw in its last heartbeat.
    const heartbeat = decodeAll(lost?.failure?.timeoutFailureInfo?.lastHeartbeatDetails);
    if (heartbeat.length > 0)
      return end('done', lost?.scheduledEventId, heartbeat).filter(
        ({ what }) => what === 'done watchDishes',
      );
    if (marker && !marker.failure) {
      const [about] = decodeAll(marker.details?.data ?? marker.details?.['patch-data']);
      const { activity_type: name, id } = Object(about) as Partial<Record<string, string>>;
      return [
        {
          what: name ? `done ${name}` : `patch ${id ?? ''}`,
          result: decodeAll(marker.details?.result)[0],
        },
      ];
    }
    if (signal)
      return [{ what: `signal ${signal.signalName ?? ''}`, args: decodeAll(signal.input) }];
    if (update) {
      const { name, args } = update.acceptedRequest?.input ?? {};
      return [begin('update', event, name ?? '', decodeAll(args))];
    }
    if (answer?.outcome?.success)
      return end('answer', answer.acceptedEventId, decodeAll(answer.outcome.success));
    if (child) {
      const [to, result] = [child.workflowId ?? '', decode(child.memo?.fields?.name)];
      return [
        {
          what: `child ${child.workflowType?.name ?? ''}`,
          to,
          args: decodeAll(child.input),
          result,
        },
      ];
    }
    const to = (sent ?? cancelled)?.workflowExecution?.workflowId;
    if (to)
      return [{ what: `sent ${sent?.signalName ?? 'cancel'}`, to, args: decodeAll(sent?.input) }];
    if (memo)
      return decodeEach(memo.upsertedMemo).map(([key, result]) => ({
        what: `memo ${key}`,
        result,
      }));
    return event.workflowExecutionCancelRequestedEventAttributes ? [{ what: 'cancel' }] : [];
  };
}
