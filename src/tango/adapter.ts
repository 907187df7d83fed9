/** One Python adapter, as a child process. The two talk in lines of JSON, and either may ask the other. */
import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { createInterface } from 'node:readline';
import { DeviceUnreachable, DishflowError, messageOf } from '../domain/common/errors.js';
import type { Python, Say } from './python.js';

export interface AdapterOptions {
  python: Python;
  say: Say;
}

export interface Conversation {
  role: 'server' | 'client' | 'database';
  /** Asked again each time that the process is started. */
  orders(): unknown;
  /** Given what the adapter tells or asks. Its answer, or its error's message, goes back. */
  hear?(message: never): unknown;
}

interface Line {
  /** Of a question, or of the question that `answers` belongs to. */
  id?: number;
  message?: unknown;
  answer?: unknown;
  error?: string;
}

const RESTART_MS = 1000;

export class Adapter {
  private child?: ChildProcessWithoutNullStreams;
  private ended = Promise.resolve();
  private restart?: NodeJS.Timeout;
  private isStopping = false;
  /** Why its last start failed, if it did. */
  private failure?: string;
  private lastId = 0;
  private readonly waiting = new Map<number, (line: Line) => void>();

  constructor(
    private readonly options: AdapterOptions,
    private readonly conversation: Conversation,
  ) {}

  /** Resolves once it is at work. If it ends after that, it is started again. */
  async start(): Promise<void> {
    await this.launch().catch(async (error: unknown) => {
      this.failure = messageOf(error);
      await this.stop();
      throw error;
    });
    this.keepRunning();
  }

  tell(message: unknown): void {
    this.send({ message });
  }

  async ask<Answer>(message: unknown): Promise<Answer> {
    if (!this.child) throw new DeviceUnreachable('the Tango adapter is starting again');
    const id = ++this.lastId;
    const answered = new Promise<Line>((resolve) => this.waiting.set(id, resolve));
    this.send({ id, message });
    const { answer, error } = await answered;
    if (error !== undefined) throw new DishflowError(error);
    return answer as Answer;
  }

  async stop(): Promise<void> {
    this.isStopping = true;
    clearTimeout(this.restart);
    this.child?.stdin.end();
    const killer = setTimeout(() => this.child?.kill('SIGKILL'), 3000);
    await this.ended;
    clearTimeout(killer);
  }

  /** After a start that failed. */
  keepTrying(): void {
    this.isStopping = false;
    this.keepRunning();
  }

  private keepRunning(): void {
    const { say } = this.options;
    void this.ended.then(() => {
      if (this.isStopping) return;
      if (!this.failure)
        say(`The Tango ${this.conversation.role} has ended, and is being started again`);
      this.restart = setTimeout(() => {
        this.launch().catch((error: unknown) => {
          if (messageOf(error) !== this.failure && !this.isStopping) say(messageOf(error));
          this.failure = messageOf(error);
          this.child?.stdin.end();
        });
        this.keepRunning();
      }, RESTART_MS);
    });
  }

  private async launch(): Promise<void> {
    const { program, environment: env } = this.options.python;
    const { role } = this.conversation;
    // It ends when its input closes. Detached, it leaves Ctrl-C to us.
    const child = spawn(program, ['-P', '-m', 'dishflow_tango', role], {
      env,
      detached: true,
      windowsHide: true,
    });
    this.child = child;
    let lastWords = '';
    child.stdin.on('error', () => undefined);
    child.on('error', (error) => (lastWords = error.message));
    createInterface(child.stderr).on('line', (line) => {
      lastWords = line.trim() || lastWords;
      if (process.env.DISHFLOW_LOG_LEVEL === 'debug') this.options.say(line);
    });
    createInterface(child.stdout).on('line', (line) =>
      this.receive(child, JSON.parse(line) as Line),
    );
    this.ended = new Promise((resolve) =>
      child.on('close', () => {
        this.child = undefined;
        for (const answer of this.waiting.values())
          answer({ error: `The Tango ${role} ended (${lastWords})` });
        this.waiting.clear();
        resolve();
      }),
    );
    await this.ask(this.conversation.orders());
    this.failure = undefined;
  }

  private receive(child: ChildProcessWithoutNullStreams, line: Line): void {
    const { id, message } = line;
    if (message === undefined) {
      this.waiting.get(id ?? 0)?.(line);
      this.waiting.delete(id ?? 0);
      return;
    }
    const reply = (content: Line): void =>
      void (id && child === this.child && this.send({ id, ...content }));
    new Promise((resolve) => resolve(this.conversation.hear?.(message as never))).then(
      (answer) => reply({ answer }),
      (error: unknown) => reply({ error: messageOf(error) }),
    );
  }

  private send(line: Line): void {
    this.child?.stdin.write(`${JSON.stringify(line)}\n`);
  }
}
