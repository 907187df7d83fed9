/** The two routes of the Lambda API that Temporal's worker controller calls, on loopback. */
import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { fileURLToPath } from 'node:url';
import { LOOPBACK } from '../domain/common/hosts.js';

const built = (path: string): string =>
  fileURLToPath(new URL(`../../dist/${path}`, import.meta.url));

export const FUNCTION_ARN = 'arn:aws:lambda:us-east-1:000000000000:function:dishflow';

export interface ServerlessOptions {
  /** The function's time-out; 60 by default. The last 5 s go on shutting down. */
  seconds?: number;
  /** The handler's module; this package's own by default. */
  handler?: string;
  /** Told how many invocations there have been, and how many are running. */
  onChange?: (count: { invoked: number; running: number }) => void;
}

/** One that is ending, and the one that takes over. More would only fight for the same cores. */
const MOST_AT_ONCE = 2;
/** A process takes no task for about this long before it exits. */
const LEAVING_MS = 2500;

export class LambdaHost {
  /** For the handler. Set before the first invocation. */
  environment: NodeJS.ProcessEnv = {};
  private readonly running = new Map<ChildProcess, number>();
  private invoked = 0;
  private owed = false;
  private askedAt = 0;
  private readonly server = createServer((request, response) => {
    const invokes =
      request.method === 'POST' && request.url?.split('?')[0]?.endsWith('/invocations');
    if (invokes) this.invoke();
    request.resume();
    response.writeHead(invokes ? 202 : 200, { 'Content-Type': 'application/json' });
    response.end(
      invokes
        ? ''
        : JSON.stringify({ Configuration: { FunctionArn: FUNCTION_ARN, State: 'Active' } }),
    );
  });

  constructor(private readonly options: ServerlessOptions) {}

  /** Resolves with the environment that sends an AWS client here, and nowhere else. */
  async listen(): Promise<NodeJS.ProcessEnv> {
    await once(this.server.listen(0, LOOPBACK), 'listening');
    return {
      AWS_ENDPOINT_URL: `http://${LOOPBACK}:${(this.server.address() as AddressInfo).port}`,
      AWS_REGION: 'us-east-1',
      AWS_ACCESS_KEY_ID: 'local',
      AWS_SECRET_ACCESS_KEY: 'local',
      AWS_EC2_METADATA_DISABLED: 'true',
    };
  }

  async stop(): Promise<void> {
    this.owed = false;
    this.server.close().closeAllConnections();
    await Promise.all(
      [...this.running.keys()].map((child) => (child.kill('SIGKILL'), once(child, 'exit'))),
    );
  }

  private invoke(): void {
    const { seconds = 60, handler = built('worker/lambda.js'), onChange } = this.options;
    this.askedAt = Date.now();
    // A process that has most of its life ahead will take the task, unless it is just going idle.
    if ([...this.running.values()].some((since) => Date.now() - since < (seconds - 5) * 500))
      return;
    this.owed = this.running.size >= MOST_AT_ONCE;
    if (this.owed) return;
    const child = spawn(
      process.execPath,
      [built('embedded/invocation.js'), handler, String(seconds)],
      { env: this.environment, stdio: ['pipe', 'ignore', 'inherit'], detached: true },
    );
    const tell = (): void => onChange?.({ invoked: this.invoked, running: this.running.size });
    const startedAt = Date.now();
    this.running.set(child, startedAt);
    this.invoked++;
    tell();
    child.on('exit', () => {
      this.running.delete(child);
      tell();
      const wasLeaving = this.askedAt > Math.max(startedAt, Date.now() - LEAVING_MS);
      if (this.server.listening && (this.owed || wasLeaving)) this.invoke();
    });
  }
}
