/** An OPC UA server with one address space, on one port or several. */
import { createHash, timingSafeEqual } from 'node:crypto';
import { hostname } from 'node:os';
import { DishflowError, messageOf } from '../../domain/common/errors.js';
import { LOOPBACK } from '../../domain/common/hosts.js';
import {
  BrowseRequest,
  InMemoryCertificateStore,
  MessageSecurityMode,
  nodesets,
  OPCUAServer,
  SecurityPolicy,
  type AddressSpace,
  type OPCUACertificateManager,
  type OPCUAServerOptions,
} from '../library.js';
import { newIdentity } from '../pki.js';

const MOST_SESSIONS = 200;

export interface Security {
  /** Anonymous sessions are allowed when left out. */
  credentials?: { user: string; password: string };
  /** Of a certificate that is made for it. Below zero, that has expired already. */
  validDays?: number;
}

export interface ServerOptions {
  role: 'simulator' | 'gateway';
  /** Loopback by default. */
  host?: string;
  security?: Security;
  /** By default, one that lasts as long as the process. */
  identity?: Identity;
  nodeSetFile?: string;
  mostNodesPerRequest?: number;
  mostReferencesPerPage?: number;
  mostSessions?: number;
}

type Identity = Awaited<ReturnType<typeof newIdentity>>;

export const applicationUriOf = (role: ServerOptions['role']): string => `urn:dishflow:${role}`;

const passingIdentities: Partial<Record<ServerOptions['role'], Promise<Identity>>> = {};

/** In a time that tells nothing of either. */
function isSame(a: string, b: string): boolean {
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
  return timingSafeEqual(digest(a), digest(b));
}

export class Server {
  private constructor(private readonly server: OPCUAServer) {}

  static async create(ports: number[], settings: ServerOptions): Promise<Server> {
    const { role, host = LOOPBACK, security, identity, nodeSetFile } = settings;
    const {
      mostNodesPerRequest: most,
      mostReferencesPerPage,
      mostSessions = MOST_SESSIONS,
    } = settings;
    const applicationUri = applicationUriOf(role);
    const { credentials } = security ?? {};
    const listeners = ports.map((port) => ({
      port,
      host,
      hostname: ['0.0.0.0', '::'].includes(host) ? hostname() : host,
      allowAnonymous: !credentials,
      securityModes: security
        ? [MessageSecurityMode.Sign, MessageSecurityMode.SignAndEncrypt]
        : [MessageSecurityMode.None],
      securityPolicies: security
        ? [SecurityPolicy.Basic256Sha256, SecurityPolicy.Basic256]
        : [SecurityPolicy.None],
    }));
    // Stores in memory write nothing under the home folder, and accept any client's certificate.
    const inMemory = (): OPCUACertificateManager =>
      new InMemoryCertificateStore() as unknown as OPCUACertificateManager;
    const keyPair =
      identity ??
      (await (security?.validDays === undefined
        ? (passingIdentities[role] ??= newIdentity(applicationUri))
        : newIdentity(applicationUri, security.validDays)));
    const options: OPCUAServerOptions = {
      ...listeners[0],
      endpoints: listeners,
      nodesets: [nodesets.standard, ...(nodeSetFile ? [nodeSetFile] : [])],
      serverInfo: {
        applicationUri,
        applicationName: { text: `dishflow ${role}`, locale: 'en' },
      },
      certificateKeyPairProvider: keyPair,
      serverCertificateManager: inMemory(),
      userCertificateManager: inMemory(),
      userManager: {
        isValidUser: (user: string, password: string) =>
          user === credentials?.user && isSame(password, credentials.password),
      },
      maxConnectionsPerEndpoint: MOST_SESSIONS,
      serverCapabilities: {
        maxSessions: mostSessions,
        ...(most && {
          operationLimits: {
            maxNodesPerRead: most,
            maxNodesPerBrowse: most,
            maxNodesPerTranslateBrowsePathsToNodeIds: most,
          },
        }),
      },
    };
    const server = new OPCUAServer(options);
    if (mostReferencesPerPage)
      server.on('request', (request) => {
        if (request instanceof BrowseRequest)
          request.requestedMaxReferencesPerNode = mostReferencesPerPage;
      });
    await server.initialize();
    // node-opcua's listeners look for a key on disk unless they are given one.
    for (const endpoint of server.endpoints) endpoint.setCertificateProvider(keyPair);
    return new Server(server);
  }

  get addressSpace(): AddressSpace {
    return this.server.engine.addressSpace as AddressSpace;
  }

  get sessionCount(): number {
    return this.server.currentSessionCount;
  }

  async listen(remedy: string): Promise<void> {
    // A server that fails to start forgets its endpoints.
    const ports = this.server.endpoints.map(({ port }) => port).join(', ');
    try {
      await this.server.start();
    } catch (error) {
      throw new DishflowError(`Nothing can be served on ${ports} (${messageOf(error)}); ${remedy}`);
    }
  }

  dropConnections(port: number): void {
    const endpoint = this.server.endpoints.find((candidate) => candidate.port === port);
    for (const channel of endpoint?.getChannels() ?? []) channel.abruptlyInterrupt();
  }

  stop(): Promise<void> {
    return this.server.shutdown(0);
  }
}
