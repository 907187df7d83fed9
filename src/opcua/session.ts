/** Opens an OPC UA session, with the security and credentials that the site file asks for. */
import { X509Certificate } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import {
  DeviceRefusal,
  DeviceUnreachable,
  DishflowError,
  messageOf,
} from '../domain/common/errors.js';
import type { Secret, ServerSite } from '../domain/site.js';
import { within } from './deadline.js';
import {
  AttributeIds,
  MessageSecurityMode,
  OPCUAClient,
  resolveNodeId,
  SecurityPolicy,
  UserTokenType,
  type ClientSession,
  type OPCUAClientOptions,
  type UserIdentityInfo,
} from './library.js';
import { APPLICATION, daysLeft, fingerprintOf, throwawayIdentity, type Pki } from './pki.js';

/** For each step of a handshake, so that a slow link or a busy machine still gets through them all. */
const STEP_MS = 5000;

const CLIENT_OPTIONS: OPCUAClientOptions = {
  ...APPLICATION,
  // node-opcua's own reconnection can hang for good. A broken connection is replaced instead.
  connectionStrategy: { maxRetry: 0 },
  endpointMustExist: false,
  // A PLC allows few sessions, so one left by a killed worker must soon expire.
  requestedSessionTimeout: 30_000,
  keepSessionAlive: true,
  defaultTransactionTimeout: 20_000,
};

/** Answers that will be the same next time. */
const ACCESS_DENIED = /Bad(UserAccessDenied|IdentityToken\w+|Certificate\w+|Security\w+)/;

/** The most nodes in one request. */
export interface OperationLimits {
  read: number;
  translate: number;
}

/** For a server that states no limit. Some that state none still have one, of 50 or 100. */
const USUAL_LIMIT = 50;
const LARGEST_REQUEST = 500;

async function readLimits(session: ClientSession): Promise<OperationLimits> {
  const stated = async (name: string): Promise<number> => {
    const nodeId = resolveNodeId(`Server_ServerCapabilities_OperationLimits_${name}`);
    const { value } = await session.read({ nodeId, attributeId: AttributeIds.Value });
    return Math.min(Number(value.value) || USUAL_LIMIT, LARGEST_REQUEST);
  };
  const [read, translate] = await Promise.all([
    stated('MaxNodesPerRead'),
    stated('MaxNodesPerTranslateBrowsePathsToNodeIds'),
  ]);
  return { read, translate };
}

export interface OpenSession {
  client: OPCUAClient;
  session: ClientSession;
  limits: OperationLimits;
}

/** `stranded` are ours on that server, whose connection was cut. Each holds one of its few places. */
export async function openSession(
  server: ServerSite,
  pki: Pki,
  stranded: ClientSession[],
): Promise<OpenSession> {
  const user = await userOf(server);
  const client = OPCUAClient.create({ ...CLIENT_OPTIONS, ...(await securityOf(server, pki)) });
  return connected(client, server.endpoint, async (step) => {
    for (const old of stranded.splice(0))
      await step(
        client
          .reactivateSession(old)
          .then(() => client.closeSession(old, true))
          .catch(() => undefined),
      );
    const session = await step(client.createSession(user));
    return { client, session, limits: await step(readLimits(session)) };
  });
}

/** The certificate that a secured server presents, trusted or not. */
export async function fetchCertificate({
  endpoint,
  security,
}: ServerSite): Promise<X509Certificate> {
  const client = OPCUAClient.create({
    ...CLIENT_OPTIONS,
    certificateKeyPairProvider: await throwawayIdentity(),
  });
  const offers = await connected(client, endpoint, (step) => step(client.getEndpoints()));
  void hangUp(client);
  const described = offers.map((offer) => ({
    name: `${MessageSecurityMode[offer.securityMode]} with ${offer.securityPolicyUri?.split('#')[1] ?? 'None'}`,
    certificate: offer.serverCertificate,
  }));
  const wanted = `${security?.mode ?? 'None'} with ${security?.policy ?? 'None'}`;
  const match = described.find(({ name }) => name === wanted);
  if (match) return new X509Certificate(match.certificate);
  const offered = described.map(({ name }) => name).join(', ');
  throw new DeviceRefusal(
    `${endpoint} does not offer ${wanted}; set its security to one of: ${offered}`,
  );
}

/** With no connection, a session cannot be closed. It is kept whole, to be closed over the next. */
export async function strand({ client, session }: OpenSession): Promise<void> {
  (session as ClientSession & { stopKeepAliveManager(): void }).stopKeepAliveManager();
  await hangUp(Object.assign(client, { keepPendingSessionsOnDisconnect: true }));
}

export async function hangUp(client: OPCUAClient): Promise<void> {
  await client.disconnect().catch(() => undefined);
}

type Step = <T>(reply: Promise<T>) => Promise<T>;

async function connected<T>(
  client: OPCUAClient,
  endpoint: string,
  work: (step: Step) => Promise<T>,
): Promise<T> {
  let attempt: Promise<unknown> = Promise.resolve();
  const step: Step = (reply) => {
    attempt = reply;
    return within(STEP_MS, reply, () => new Error(`no reply in ${STEP_MS / 1000} s`));
  };
  try {
    await step(client.connect(endpoint));
    return await work(step);
  } catch (error) {
    // Now, to stop the attempt; and again when it ends, in case it got through after all.
    void hangUp(client);
    void attempt.catch(() => undefined).then(() => hangUp(client));
    throw explain(error, endpoint);
  }
}

function explain(error: unknown, endpoint: string): DishflowError {
  const message = messageOf(error);
  const denied = ACCESS_DENIED.exec(message)?.[0];
  if (denied ?? /Cannot find (an )?Endpoint|user token policy/i.test(message)) {
    return new DeviceRefusal(
      `${endpoint} refused the connection (${denied ?? 'it does not allow this kind of access'}); check its security and credentials in the site file`,
    );
  }
  if (message.includes('BadTooManySessions'))
    return new DeviceUnreachable(
      `${endpoint} has no session to spare (BadTooManySessions); close another of its clients`,
    );
  const cause =
    /\bE[A-Z_]{4,}\b|\bBad[A-Z]\w+/.exec(message)?.[0] ??
    message
      .split('\n')
      .at(-1)
      ?.replace(/^.*: |\)$/g, '');
  return new DeviceUnreachable(`cannot connect to ${endpoint} (${cause ?? 'no reason given'})`);
}

async function securityOf(server: ServerSite, pki: Pki): Promise<OPCUAClientOptions> {
  if (!server.security) return { certificateKeyPairProvider: await throwawayIdentity() };
  const certificate = await fetchCertificate(server);
  if (!(await pki.trusts(certificate))) {
    throw new DeviceRefusal(
      `the certificate of ${server.endpoint} is not trusted; if its SHA-256 fingerprint is right, ` +
        `run: dishflow trust ${fingerprintOf(certificate)}`,
    );
  }
  if (daysLeft(certificate) < 0 && !server.security.acceptExpired) {
    throw new DeviceRefusal(
      `the certificate of ${server.endpoint} expired on ${certificate.validTo}; renew it, or until then give its security "acceptExpired: true" in the site file`,
    );
  }
  return {
    securityMode: MessageSecurityMode[server.security.mode],
    securityPolicy: SecurityPolicy[server.security.policy],
    // The channel is encrypted to this key, so only its owner can answer.
    serverCertificate: certificate.raw,
    certificateKeyPairProvider: await pki.identity(),
  };
}

async function userOf({ credentials }: ServerSite): Promise<UserIdentityInfo> {
  if (!credentials) return { type: UserTokenType.Anonymous };
  return {
    type: UserTokenType.UserName,
    userName: credentials.user,
    password: await reveal(credentials.password),
  };
}

export async function reveal(secret: Secret): Promise<string> {
  const value =
    'env' in secret
      ? process.env[secret.env]
      : await readFile(secret.file, 'utf8').then(
          (text) => text.replace(/^\uFEFF|\r?\n$/g, ''),
          () => undefined,
        );
  if (value) return value;
  const source =
    'env' in secret ? `the environment variable ${secret.env}` : `the file ${secret.file}`;
  throw new DeviceRefusal(`${source} should hold a password, and is missing or empty`);
}
