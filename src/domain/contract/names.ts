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
export const WIND_GUARD_ID = 'wind:guard';
export const WATCHDOG_ACTIVITY_ID = 'heartbeats';

/** A task taken by a worker that then dies waits this long for another. */
export const WORKFLOW_TASK_TIMEOUT = '4s';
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
