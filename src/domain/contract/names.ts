/** The names by which any Temporal client reaches dishflow. Workflows import this: keep it light. */

export const DEFAULT_TASK_QUEUE = 'dishflow';

export const SEARCH_ATTRIBUTES = [
  'Dish',
  'Command',
  'CommandStatus',
  'Observation',
  'Campaign',
] as const;
export type SearchAttribute = (typeof SEARCH_ATTRIBUTES)[number];

export const arbiterId = (dish: string): string => `dish:${dish}`;
export const dishOfArbiter = (workflowId: string): string => workflowId.replace(/^dish:/, '');
export const watchdogId = (dish: string): string => `watchdog:${dish}`;
export const BOOKINGS_ID = 'array:bookings';
export const arrayStowId = (taskQueue: string): string => `array:stow:${taskQueue}`;
export const keeperId = (taskQueue: string): string => `array:keeper:${taskQueue}`;
export const upgradeId = (taskQueue: string): string => `array:upgrade:${taskQueue}`;
/** A file for the store. */
export interface TextFile {
  name: string;
  text: string;
}
export const WIND_GUARD_ID = 'wind:guard';
export const WATCHDOG_ACTIVITY_ID = 'heartbeats';

/** A task taken by a worker that then dies waits this long for another. */
export const WORKFLOW_TASK_TIMEOUT = '4s';
/** In a backlog, arbiters and guards go first, then stows and stops, and then the rest. */
export const PRIORITY = {
  guard: { priorityKey: 1 },
  urgent: { priorityKey: 2 },
  usual: { priorityKey: 3 },
  /** A dish's part in an observation, whose own next step is for all the dishes. */
  oneOfMany: { priorityKey: 4 },
} as const;
export const TASK_EXPIRY_HEADER = 'dishflow-task-expiry';
export const HEARTBEAT_TIMEOUT_MS = 5000;

export const INTERRUPTERS = [
  'maintenance',
  'local',
  'stow',
  'wind',
  'abort',
  'track-stop',
] as const;

/** Why a command was told to stop. */
export interface Interruption {
  by: (typeof INTERRUPTERS)[number];
  reason: string;
  /** The id of the command that did it. */
  cause?: string;
}

/** PostgreSQL takes ids of 255. An observation's leaves room for `:DISH:TRY` after it. */
export const MOST_OBSERVATION_ID_BYTES = 210;

/** `id` itself if it fits. Otherwise its start, with a hash (FNV-1a) of the whole. */
export function fittedId(id: string, mostBytes: number): string {
  const bytesOf = (text: string): Uint8Array => new TextEncoder().encode(text);
  if (bytesOf(id).length <= mostBytes) return id;
  const hash = bytesOf(id).reduce(
    (sum, byte) => BigInt.asUintN(64, (sum ^ BigInt(byte)) * 0x100000001b3n),
    0xcbf29ce484222325n,
  );
  const ending = `~${hash.toString(36)}`;
  const characters = Array.from(id).slice(0, mostBytes);
  while (bytesOf(characters.join('') + ending).length > mostBytes) characters.pop();
  return characters.join('') + ending;
}
