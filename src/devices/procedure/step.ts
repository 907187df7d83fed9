/** How a sub-command is written down: its steps, and how far it has got. */
import type {
  Arguments,
  DeviceModel,
  MethodName,
  Values,
  VariableName,
} from '../../domain/models/model.js';
import type { Device } from '../../opcua/device.js';
import type { Reading } from '../../opcua/reading.js';

/** How long a status may go on showing what was so before a call. A PLC's can take 1.5 s. */
export const STATUS_LAG_MS = 2000;
/** How long trouble must last, reading after reading, to be believed. */
export const LASTING_MS = 4000;

export type Action<M extends DeviceModel> =
  | {
      [Name in MethodName<M>]: { call: Name; args: Omit<Arguments<M, Name>, 'SessionID'> };
    }[MethodName<M>]
  | { [Name in VariableName<M>]: { write: Name; value: Values<M>[Name] } }[VariableName<M>];

type Test<M extends DeviceModel> = (now: Reading<M>) => boolean;

export type Movement = 'axes' | 'indexer' | 'stow';

export interface Step<M extends DeviceModel> {
  /** What it can set going. Each try at it is put to the dish's holds. */
  moves?: Movement;
  send: Action<M> | ((now: Reading<M>) => Action<M>);

  /** The effect is there, so nothing need be sent. Left out for a step that is always sent. */
  holds?: Test<M>;
  /** The same, asked only on a retry: an earlier try took effect, and a second would do harm. */
  landed?: Test<M>;
  /** The same, where it takes more than one reading to tell. It may throw to end the procedure. */
  isWanted?: (now: Reading<M>, device: Device<M>) => Promise<boolean>;
  /** The device is already at work on it, as after a lost reply. */
  underway?: Test<M>;
  /** Why it must not be sent now. */
  refuse?: (now: Reading<M>, cursor: Cursor) => string | false;
  /** An earlier try that arrived late would do harm, so it is fenced off before a repeat. */
  fenced?: true;

  /** What to wait for once it is accepted; `holds` by default. */
  awaits?: Test<M>;
  /** For this long after it is sent, the device may still show the state from before. */
  settleMs?: number;
  /** After this long it counts as done, whether or not the device shows it. */
  patienceMs?: number;
  /** Why it will never finish, though it was accepted. It is believed once it has lasted. */
  stalled?: (now: Reading<M>) => string | false;

  /** A refusal does not matter in this state; `holds` by default. */
  harmlessIf?: Test<M>;
  /** Tries that may be refused before it fails; 1 by default. */
  tries?: number;
  /** A refusal in this state does not use up a try. */
  busy?: Test<M>;
}

export interface Procedure<M extends DeviceModel> {
  steps: Step<M>[];
  /** It goes ahead with no good value to go by, and is not done on a reading that may be old. */
  urgent?: true;
  /** Once it is done, the axes are at rest, and no table is waiting to start them. */
  endsMotion?: true;
  /** Throws to end the procedure. Asked of every reading. */
  guard?: (now: Reading<M>, cursor: Cursor) => void;
  /** The same, but only while there is work left. */
  obstacle?: (now: Reading<M>) => void;
  /** The device has forgotten what it accepted. It is believed once it has lasted. */
  forgot?: Test<M>;
  /** A refusal in this state came from a restart, and is worth another try. */
  restarted?: Test<M>;
  /** Throws if, with the device in another client's hands, it must not be taken back. */
  outbid?: (now: Reading<M>, cursor: Cursor) => void;
  /** What the user should know of the last reading. */
  warning?: (now: Reading<M>) => string | false;
}

/** Times are Unix milliseconds. */
export interface Cursor {
  step: number;
  /** When this step was sent, or was found under way. */
  sentAt?: number;
  /** No reading from before this can show that the step is done. */
  shownFrom?: number;
  /** Since when every reading has shown it stalled or forgotten. */
  troubleSince?: number;
  /** It was refused. That stands unless the status, once it has caught up, shows it harmless. */
  refusal?: string;
  refusals?: number;
  /** An earlier try may have sent steps that this cursor does not show. */
  repeated?: boolean;
  /** When that try was fenced off. */
  fencedAt?: number;
}
