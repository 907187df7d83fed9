/** `dishflow`: the typed client. It loads neither the worker nor node-opcua. */
export type { CommandRecord, ProgressEntry, SubCommandRecord } from '../domain/command-record.js';
export { COMMAND_NAMES, type CommandInput, type CommandName } from '../domain/commands/table.js';
export type { DishSettings } from '../domain/dish-memory.js';
export type { DeviceStatus, DishStatus } from '../domain/dish-status.js';
export { DishflowError, InputError } from '../domain/errors.js';
export { pointingErrorArcsec } from '../domain/limits.js';
export type { Site, SiteFile } from '../domain/site.js';
export { taiFromUnix, taiNow, unixFromTai } from '../domain/time.js';
export {
  ResultCode,
  type AzEl,
  type Band,
  type CommandStatus,
  type DishMode,
  type Pointing,
  type PointingState,
} from '../domain/vocabulary.js';
export type { WindStatus } from '../domain/wind.js';
export { readSiteFile } from '../formats/site-file.js';
export { TemporalUnreachable, type TemporalOptions } from '../temporal/settings.js';
export type { CommandEvent } from './command-events.js';
export type { CommandHandle, WaitOptions } from './command-handle.js';
export type { Dish, SubmitOptions } from './dish.js';
export { Dishflow } from './dishflow.js';
export { CommandError, NoWorkerError } from './errors.js';
export type { Watchdog } from './watchdog.js';
