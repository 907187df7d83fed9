/** One subscription for each session, made when it is first needed. */
import { DeviceRefusal, messageOf } from '../domain/common/errors.js';
import type { Connection } from './connection.js';
import {
  AttributeIds,
  TimestampsToReturn,
  type ClientSubscription,
  type DataValue,
  type NodeId,
} from './library.js';

const SAMPLING_MS = 100;
/** A server says every 2 s that nothing has changed, and drops the subscription after 30 s of silence. */
const CYCLES = { requestedMaxKeepAliveCount: 20, requestedLifetimeCount: 300 };

const subscriptions = new WeakMap<Connection, Promise<ClientSubscription>>();

/** A server that refuses has answered, so its connection is kept. */
async function refusable<Result>(
  connection: Connection,
  ask: Parameters<typeof connection.request<Result>>[0],
): Promise<Result> {
  const result = await connection.request((session) =>
    ask(session).catch((error: unknown) => {
      if (
        !/BadTooMany|BadOutOfMemory|BadServiceUnsupported|BadNodeId|BadNotReadable|BadUserAccess/.test(
          messageOf(error),
        )
      )
        throw error;
      return new DeviceRefusal(
        `${connection.endpoint} refused a subscription: ${messageOf(error)}`,
      );
    }),
  );
  if (result instanceof DeviceRefusal) throw result;
  return result;
}

function subscriptionOf(connection: Connection): Promise<ClientSubscription> {
  const known = subscriptions.get(connection);
  if (known) return known;
  const made = refusable(connection, (session) =>
    session.createSubscription2({
      ...CYCLES,
      requestedPublishingInterval: SAMPLING_MS,
      publishingEnabled: true,
    }),
  );
  subscriptions.set(connection, made);
  made.then(
    // One that has lapsed does not come back, so the connection is replaced whole.
    (subscription) => subscription.on('status_changed', () => connection.retire()),
    () => subscriptions.delete(connection),
  );
  return made;
}

/** Tells `listener` the value now, and each change, until the function that it returns is called. */
export async function monitorValue(
  connection: Connection,
  nodeId: NodeId,
  listener: (value: DataValue) => void,
): Promise<() => void> {
  const subscription = await subscriptionOf(connection);
  const item = await refusable(connection, () =>
    subscription.monitor(
      { nodeId, attributeId: AttributeIds.Value },
      { samplingInterval: SAMPLING_MS, queueSize: 1, discardOldest: true },
      TimestampsToReturn.Neither,
    ),
  );
  item.on('changed', listener);
  return () => {
    item.removeListener('changed', listener);
    connection.request(() => item.terminate()).catch(() => undefined);
  };
}
