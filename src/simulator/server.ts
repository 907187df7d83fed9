/** An OPC UA server on loopback, listening on one port for each kind of device that it holds. */
import { DishflowError, messageOf } from '../domain/common/errors.js';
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
} from '../opcua/library.js';
import { newIdentity } from '../opcua/pki.js';
import type { Habit } from './habits.js';

export const LOOPBACK = '127.0.0.1';
const APPLICATION_URI = 'urn:dishflow:simulator';
const MOST_SESSIONS = 200;
const FEW_OPERATIONS = {
  maxNodesPerRead: 50,
  maxNodesPerBrowse: 50,
  maxNodesPerTranslateBrowsePathsToNodeIds: 50,
};

export interface Security {
  /** Anonymous sessions are allowed when left out. */
  credentials?: { user: string; password: string };
}

export interface ServerOptions {
  security?: Security;
  habits: ReadonlySet<Habit>;
}

let identity: ReturnType<typeof newIdentity> | undefined;

export class SimulatorServer {
  private constructor(private readonly server: OPCUAServer) {}

  static async create(
    ports: number[],
    { security, habits }: ServerOptions,
    nodeSetFile?: string,
  ): Promise<SimulatorServer> {
    const { credentials } = security ?? {};
    const listeners = ports.map((port) => ({
      port,
      host: LOOPBACK,
      hostname: LOOPBACK,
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
    const keyPair = await (identity ??= newIdentity(APPLICATION_URI));
    const options: OPCUAServerOptions = {
      ...listeners[0],
      endpoints: listeners,
      nodesets: [nodesets.standard, ...(nodeSetFile ? [nodeSetFile] : [])],
      serverInfo: {
        applicationUri: APPLICATION_URI,
        applicationName: { text: 'dishflow simulator', locale: 'en' },
      },
      certificateKeyPairProvider: keyPair,
      serverCertificateManager: inMemory(),
      userCertificateManager: inMemory(),
      userManager: {
        isValidUser: (user: string, password: string) =>
          user === credentials?.user && password === credentials.password,
      },
      maxConnectionsPerEndpoint: MOST_SESSIONS,
      serverCapabilities: {
        maxSessions: MOST_SESSIONS,
        ...(habits.has('operation-limit') && { operationLimits: FEW_OPERATIONS }),
      },
    };
    const server = new OPCUAServer(options);
    if (habits.has('paged-browse'))
      server.on('request', (request) => {
        if (request instanceof BrowseRequest) request.requestedMaxReferencesPerNode = 1;
      });
    await server.initialize();
    // node-opcua's listeners look for a key on disk unless they are given one.
    for (const endpoint of server.endpoints) endpoint.setCertificateProvider(keyPair);
    return new SimulatorServer(server);
  }

  get addressSpace(): AddressSpace {
    return this.server.engine.addressSpace as AddressSpace;
  }

  get sessionCount(): number {
    return this.server.currentSessionCount;
  }

  async listen(): Promise<void> {
    try {
      await this.server.start();
    } catch (error) {
      const ports = this.server.endpoints.map(({ port }) => port).join(', ');
      throw new DishflowError(
        `The simulator cannot listen on ${ports} (${messageOf(error)}); choose others with --port, or 0 for any`,
      );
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
