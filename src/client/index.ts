/** `dishflow`: the typed client. It loads neither the worker nor node-opcua. */
export type { CommandRecord, ProgressEntry, SubCommandRecord } from '../domain/command/record.js';
export type { PointingModelDocument } from '../domain/command/inputs.js';
export { COMMAND_NAMES, type CommandInput, type CommandName } from '../domain/command/table.js';
export type { DishSettings } from '../domain/dish/memory.js';
export type { DeviceStatus, DishStatus } from '../domain/dish/status.js';
export { DishflowError, InputError } from '../domain/common/errors.js';
export { pointingErrorArcsec } from '../domain/limits.js';
export type { Site, SiteFile } from '../domain/site.js';
export { taiFromUnix, taiNow, unixFromTai } from '../domain/common/time.js';
export {
  ResultCode,
  type AzEl,
  type Band,
  type CommandStatus,
  type DishMode,
  type Pointing,
  type PointingState,
} from '../domain/vocabulary.js';
export type { WindStatus } from '../domain/guards/wind.js';
export { readSiteFile } from '../formats/site-file.js';
export { TemporalUnreachable, type TemporalOptions } from '../temporal/settings.js';
export type { CommandEvent } from './command-events.js';
export { CommandHandle, type WaitOptions } from './command-handle.js';
export type { Dish, SubmitOptions, TrackOrder } from './dish.js';
export { Dishflow } from './dishflow.js';
export { CommandError, NoWorkerError } from './errors.js';
export type { Watchdog } from './watchdog.js';
export type {
  CampaignEntryPlan,
  CampaignPlan,
  ObservationPlan,
} from '../domain/observation/plan.js';
export type { CampaignReport, ObservationReport } from '../domain/observation/report.js';
export type { Table, TrackInput } from '../domain/track/course.js';
export type { TrackRecord } from '../domain/track/track-record.js';
export { Catalogue } from '../formats/catalogue.js';
export { parseTable, readTableFile, type TableOptions } from '../formats/table-file.js';
export type { Listed, Page, PageOptions } from './listing.js';
export type { DryRun } from '../domain/observation/dry-run.js';
export type { BlockOptions } from '../formats/sbd-pointings.js';
export { Plan } from './plans.js';
export { CampaignHandle, ObservationHandle, type Report } from './run-handle.js';
export type { RunKind, RunOptions } from './runs.js';
export type { Recurrence } from './schedules.js';
export type { PointingSolution } from '../domain/observation/solution.js';
export { fitBeam, type BeamFit } from '../calibration/beam-fit.js';
export {
  fitPointingModel,
  type FittedModel,
  type Measurement,
  type ModelFit,
} from '../calibration/model-fit.js';
export { residualPlot } from '../calibration/residual-plot.js';
export { correctionAt } from '../domain/pointing/model.js';
export { parseOffsets, readOffsetsFile } from '../formats/offsets-file.js';
export type { DishStow } from './array-stow.js';
export type { AlarmKind, HoldStatus } from '../domain/dish/status.js';
export type { Flag, PointingSample } from '../domain/pointing/record.js';
export { flagsCsv, logCsv, pointingCsv, timeCsv } from '../formats/record-csv.js';
export { PointingRecord, type PointingOptions } from './pointing-record.js';
export type { Restoration } from './restoration.js';
export type { Pruned, PruneOptions } from './prune.js';
export type { Alarm } from '../domain/dish/alarms.js';
export type { LogEntry } from '../domain/log/rows.js';
export type { Hole } from '../domain/pointing/record.js';
export { CAUSES, type Cause, type TimeByCause } from '../domain/time/spans.js';
export type { Night, TimeReport } from '../domain/time/time-report.js';
export { Log, type LogQuery, type NoteOptions, type Period } from './log.js';
