import type { CommandStatus, DeviceName, FinalStatus, ResultCode } from '../vocabulary.js';

export interface Outcome {
  status: FinalStatus;
  code: ResultCode;
  /** For one that completed, a remark or nothing. */
  reason: string;
}

export interface ProgressEntry {
  time: string;
  message: string;
}

export interface SubCommandRecord {
  id: string;
  device: DeviceName;
  command: string;
  status: CommandStatus;
  startedAt: string;
  endedAt?: string;
  /** Why it failed. */
  reason?: string;
}

export interface CommandRecord {
  id: string;
  dish: string;
  command: string;
  status: CommandStatus;
  /** Null until the command ends. */
  result: [code: ResultCode, message: string] | null;
  progress: ProgressEntry[];
  subCommands: SubCommandRecord[];
  submittedAt: string;
  startedAt?: string;
  endedAt?: string;
  /** Who or what asked for it, when that is known. */
  caller?: string;
  /** The failure that a step is being retried for, at this moment. */
  retrying?: string;
}

/** The one argument of every command workflow. */
export interface CommandRequest {
  dish: string;
  input?: unknown;
  /** Seconds; overrides the dish's setting. */
  timeLimit?: number;
  caller?: string;
}
