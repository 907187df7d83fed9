/** One session per server, with a deadline on every request. A broken one is replaced whole. */
import pLimit, { type LimitFunction } from 'p-limit';
import { DeviceUnreachable, messageOf } from '../domain/common/errors.js';
import type { ServerSite } from '../domain/site.js';
import { within } from './deadline.js';
import type { ClientSession } from './library.js';
import type { Pki } from './pki.js';
import { hangUp, openSession, strand, type OpenSession, type OperationLimits } from './session.js';

const REQUEST_MS = 4000;
const CLOSE_MS = 1000;
/** A request's deadline starts when it is sent, so waiting here is not blamed on the server. */
const MOST_IN_FLIGHT = 64;

export class Connection {
  readonly limits: OperationLimits;
  /** A paged Browse holds a continuation point, and a server may have only one for a session. */
  readonly browsing: LimitFunction = pLimit(1);
  private readonly limit = pLimit(MOST_IN_FLIGHT);
  private inFlight = 0;
  private retired = false;

  constructor(
    readonly endpoint: string,
    private readonly open: OpenSession,
    private readonly onRetired: (stranded?: ClientSession) => void,
  ) {
    this.limits = open.limits;
    open.client.on('close', () => this.cut());
    open.client.on('connection_lost', () => this.cut());
    open.session.on('keepalive_failure', () => this.retire());
  }

  request<T>(send: (session: ClientSession) => Promise<T>, timeoutMs = REQUEST_MS): Promise<T> {
    return this.limit(() => this.requestNow(send, timeoutMs));
  }

  /** Never waits in line: a method call must leave at the moment that it was found safe. */
  async requestNow<T>(
    send: (session: ClientSession) => Promise<T>,
    timeoutMs = REQUEST_MS,
  ): Promise<T> {
    if (this.retired) throw new DeviceUnreachable(`the connection to ${this.endpoint} was lost`);
    this.inFlight++;
    try {
      return await within(
        timeoutMs,
        send(this.open.session),
        () => new Error(`no reply in ${timeoutMs / 1000} s`),
      );
    } catch (error) {
      this.retire();
      throw new DeviceUnreachable(
        `the connection to ${this.endpoint} failed (${messageOf(error).split('\n')[0] ?? ''})`,
      );
    } finally {
      // Requests for other dishes on this server are left to finish.
      if (--this.inFlight === 0 && this.isRetired) void hangUp(this.open.client);
    }
  }

  get isRetired(): boolean {
    return this.retired;
  }

  retire(): void {
    if (this.retired) return;
    this.retired = true;
    this.onRetired();
    if (this.inFlight === 0) void hangUp(this.open.client);
  }

  private cut(): void {
    if (this.retired) return;
    this.retired = true;
    void strand(this.open);
    this.onRetired(this.open.session);
  }

  async close(): Promise<void> {
    this.retired = true;
    await within(CLOSE_MS, hangUp(this.open.client), () => new Error()).catch(() => undefined);
  }
}

export class ConnectionPool {
  private readonly connections = new Map<string, Promise<Connection>>();
  private readonly stranded = new Map<string, ClientSession[]>();
  private closed = false;

  constructor(readonly pki: Pki) {}

  connect(server: ServerSite): Promise<Connection> {
    if (this.closed) return Promise.reject(new DeviceUnreachable('this process is shutting down'));
    const key = JSON.stringify([server.endpoint, server.security, server.credentials]);
    let connection = this.connections.get(key);
    if (!connection) {
      const stranded = this.stranded.get(key) ?? [];
      this.stranded.set(key, stranded);
      const forget = (session?: ClientSession): void => {
        this.connections.delete(key);
        if (session) stranded.push(session);
      };
      connection = openSession(server, this.pki, stranded).then(
        (open) => new Connection(server.endpoint, open, forget),
      );
      connection.catch(() => forget());
      this.connections.set(key, connection);
    }
    return connection;
  }

  close(): Promise<void> {
    this.closed = true;
    return this.hangUp();
  }

  /** Closes every session. The next request opens a new one. */
  async hangUp(): Promise<void> {
    const closing = [...this.connections.values()].map(async (connection) =>
      (await connection).close(),
    );
    this.connections.clear();
    await within(CLOSE_MS, Promise.allSettled(closing), () => new Error()).catch(() => undefined);
  }
}
