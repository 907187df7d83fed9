/** An error written for the user: one sentence with the cause and the remedy. */
export class DishflowError extends Error {
  override name = 'DishflowError';
}

/** Bad usage or bad input. Nothing was done. */
export class InputError extends DishflowError {
  override name = 'InputError';
}

/** A device did not answer. Trying again may help. */
export class DeviceUnreachable extends DishflowError {
  override name = 'DeviceUnreachable';
}

/** A device answered and said no, or lacks something. Trying again will not help. */
export class DeviceRefusal extends DishflowError {
  override name = 'DeviceRefusal';
}

/** The dish was stowed under a running command. */
export class DishStowed extends DishflowError {
  override name = 'DishStowed';
}

/** The arbiter has given the dish to something else. */
export class TurnLost extends DishflowError {
  override name = 'TurnLost';
}

export class DeadlinePassed extends DishflowError {
  override name = 'DeadlinePassed';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
