/** An error written for the user: one sentence with the cause and the remedy. */
export class DishflowError extends Error {
  override name = 'DishflowError';
  /** For the workflow whose step it ended. */
  declare details?: object;
}

/** Bad usage or bad input. Nothing was done. */
export class InputError extends DishflowError {
  override name = 'InputError';
}

/** An id or a name that nothing has. */
export class NotFound extends InputError {}

/** An id that something else already has. */
export class IdTaken extends InputError {}

/** A device did not answer. Trying again may help. */
export class DeviceUnreachable extends DishflowError {
  override name = 'DeviceUnreachable';
}

/** A server answers, without the nodes that were looked for. It may be starting up. */
export class InterfaceMissing extends DeviceUnreachable {}

/** The table store did not answer. Trying again may help. */
export class StoreUnreachable extends DishflowError {
  override name = 'StoreUnreachable';
}

/** The dish, the wind or the sky does not allow it now. Nothing was moved. */
export class NotAllowed extends DishflowError {
  override name = 'NotAllowed';
}

export class WindHold extends NotAllowed {
  override name = 'WindHold';
}

/** The controller restarted, and has forgotten its mode and its table. */
export class ControllerRestarted extends DishflowError {
  override name = 'ControllerRestarted';
}

/** A device answered and said no, or lacks something. Trying again will not help. */
export class DeviceRefusal extends DishflowError {
  override name = 'DeviceRefusal';
}

/** A method was refused, perhaps only this once. */
export class CallRefused extends DeviceRefusal {}

/** A person has the dish, or an interlock does. */
export class PersonAtDish extends DeviceRefusal {
  override name = 'PersonAtDish';
}

/** The dish was stowed under a running command. */
export class DishStowed extends DishflowError {
  override name = 'DishStowed';
}

/** The arbiter has given the dish to something else. */
export class TurnLost extends DishflowError {
  override name = 'TurnLost';
}

/** Another task queue serves the dish. The message is its name. */
export class WrongQueue extends DishflowError {
  override name = 'WrongQueue';
}

export class DeadlinePassed extends DishflowError {
  override name = 'DeadlinePassed';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
