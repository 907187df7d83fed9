/** Plans that repeat, as Temporal Schedules. */
import {
  ScheduleAlreadyRunning,
  ScheduleNotFoundError,
  type ScheduleHandle,
  type ScheduleSpec,
} from '@temporalio/client';
import { formatDuration, parseTime, unixFromIso } from '../domain/common/durations.js';
import { InputError, NotFound } from '../domain/common/errors.js';
import { between, validate } from '../domain/common/validate.js';
import { fittedId, MOST_OBSERVATION_ID_BYTES } from '../domain/contract/names.js';
import { SCHEDULE_LATE_SECONDS } from '../domain/observation/programme.js';
import { grpcErrorIn } from '../temporal/service.js';
import { explained, GRPC, type ClientService } from './errors.js';
import { noteOrder } from './log.js';
import { prepare, RUN_TYPES, type RunKind, type RunOptions, type Submittable } from './runs.js';

/** In UTC. A run that is due while the last is still going is skipped. */
export type Recurrence = { everySeconds: number } | { cron: string };

/** Temporal adds this much to the id of each scheduled run. */
const TIME_SUFFIX = '-2027-01-31T22:00:00Z';
const TIMES_SHOWN = 3;
/** A first run that is due at once must not be past before the schedule is made. */
const SOONEST_SECONDS = 2;

const invalid = (why: string): InputError => new InputError(`The schedule is not valid: ${why}`);
const shown = (times: Date[]): string[] =>
  times.slice(0, TIMES_SHOWN).map((time) => time.toISOString());

/** Throws for a line that would fire at other times than it would under cron. */
function mustReadAsCron(line: string): void {
  const fields = line
    .replace(/#.*|^\s*(CRON_)?TZ=\S+/g, '')
    .trim()
    .split(/\s+/);
  if (fields.length === 6 && !/^\d{4}/.test(fields[5] ?? ''))
    throw invalid(
      'the cron line has six fields, and Temporal takes the sixth for the year, not the first for seconds; give five, from the minute to the day of the week',
    );
  const [, , day = '*', , weekday = '*'] = fields.slice(fields.length === 7 ? 1 : 0);
  if (!day.startsWith('*') && !weekday.startsWith('*'))
    throw invalid(
      'the cron line has both a day of the month and a day of the week. Cron fires on either, and Temporal only when both hold; make two schedules, or put * for one',
    );
}

function specOf(recurrence: Recurrence, start?: string): ScheduleSpec {
  const asked = start === undefined ? undefined : Math.ceil(parseTime(start, 'The start'));
  const isNow = asked !== undefined && Math.abs(asked - Date.now() / 1000) < SOONEST_SECONDS;
  const first = isNow ? Math.ceil(Date.now() / 1000) + SOONEST_SECONDS : asked;
  const startAt = first === undefined ? undefined : new Date(1000 * first);
  if ('cron' in recurrence) {
    mustReadAsCron(recurrence.cron);
    return { cronExpressions: [recurrence.cron], startAt };
  }
  const interval = between(1, 366 * 86_400, 'seconds').int();
  const every = validate(interval, recurrence.everySeconds, 'The interval');
  // Temporal counts intervals from 1970.
  return { intervals: [{ every: 1000 * every, offset: 1000 * ((first ?? 0) % every) }], startAt };
}

export class Schedules {
  constructor(private readonly service: ClientService) {}

  /** Submits the plan again and again, from its `start`. Returns the schedule's id. */
  async create(
    kind: RunKind,
    plan: Submittable,
    recurrence: Recurrence,
    { start, ...runOptions }: RunOptions = {},
  ): Promise<string> {
    const { id, request, options } = await prepare(this.service, kind, plan, runOptions);
    const { origin } = options.memo;
    // A date is the schedule's start. A plan's own `+30s` is a delay in each run.
    const own = request.plan.start;
    const dated = own !== undefined && unixFromIso(own) !== undefined ? own : undefined;
    if (start ?? dated) delete request.plan.start;
    const created = this.service.client.schedule.create({
      scheduleId: id,
      spec: specOf(recurrence, start ?? dated),
      action: {
        type: 'startWorkflow',
        workflowType: RUN_TYPES[kind],
        ...options,
        memo: { ...options.memo, origin: { ...origin, via: 'schedule' } },
        workflowId: fittedId(id, MOST_OBSERVATION_ID_BYTES - TIME_SUFFIX.length),
      },
      // After an outage, a run that is long overdue must not move dishes.
      policies: { overlap: 'SKIP', catchupWindow: 1000 * SCHEDULE_LATE_SECONDS },
    });
    await explained(this.service, created).catch((error: unknown) => {
      if (error instanceof ScheduleAlreadyRunning)
        throw new InputError(`There is already a schedule "${id}"; choose another id`);
      const { code, details } = grpcErrorIn(error) ?? {};
      const isOurs = code === GRPC.INVALID_ARGUMENT || error instanceof TypeError;
      throw isOurs ? invalid(details ?? (error as Error).message) : error;
    });
    if ((await this.nextTimes(id)).length === 0) {
      await this.ask(id, (schedule) => schedule.delete());
      throw invalid('it would never fire, as no date to come fits it');
    }
    const when =
      'cron' in recurrence
        ? `at "${recurrence.cron}"`
        : `every ${formatDuration(recurrence.everySeconds)}`;
    await noteOrder(this.service, `Repeat the ${kind} ${options.memo.name} ${when}`, {
      run: id,
      origin,
      dishes: [],
    });
    return id;
  }

  /** The next three, by Temporal's own reckoning. */
  async nextTimes(id: string): Promise<string[]> {
    const { info } = await this.ask(id, (schedule) => schedule.describe());
    return shown(info.nextActionTimes);
  }

  list(): Promise<{ id: string; kind: string; next: string | null; nextTimes: string[] }[]> {
    const read = async () => {
      const found = [];
      for await (const { scheduleId: id, action, info } of this.service.client.schedule.list()) {
        const kind = action?.workflowType.toLowerCase() ?? '';
        const nextTimes = shown(info.nextActionTimes);
        if (kind in RUN_TYPES) found.push({ id, kind, next: nextTimes[0] ?? null, nextTimes });
      }
      return found;
    };
    return explained(this.service, read());
  }

  /** A run that it has started goes on. */
  async delete(id: string): Promise<void> {
    await this.ask(id, (schedule) => schedule.delete());
    await noteOrder(this.service, 'Delete the schedule', { run: id, dishes: [] });
  }

  private ask<Answer>(id: string, call: (schedule: ScheduleHandle) => Promise<Answer>) {
    const asking = call(this.service.client.schedule.getHandle(id));
    return explained(this.service, asking).catch((error: unknown) => {
      throw error instanceof ScheduleNotFoundError
        ? new NotFound(`There is no schedule "${id}"; "dishflow schedules" lists them`)
        : error;
    });
  }
}
