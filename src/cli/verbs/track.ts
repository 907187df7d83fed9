import type { TrackInput, TrackRecord } from '../../client/index.js';
import { formatDuration, parseDuration } from '../../domain/common/durations.js';
import { InputError } from '../../domain/common/errors.js';
import { trackInput } from '../../domain/track/course.js';
import { validate } from '../../domain/common/validate.js';
import { readCommandInput } from '../../formats/command-input.js';
import { readTableFile, type TableOptions } from '../../formats/table-file.js';
import { dishNames, optionalSite, withDishflow } from '../context.js';
import type { Exit } from '../exit.js';
import { LiveLine, note, plain, printResult } from '../output.js';
import { renderEvent, renderRecord } from '../render.js';
import { announce, exitOf, recordSoFar, type RunOptions } from './commands.js';
import { descriptionOf, motionOf, numbersFor, skyOf, type SkyOptions } from './sky.js';

interface TrackOptions extends RunOptions, SkyOptions, TableOptions {
  table?: string;
  target?: string;
  duration?: string;
  pattern?: string;
  start?: string;
  band?: string;
  lookEvery?: string;
  loadAhead?: string;
  staticOffsets?: string;
}

const PATTERNS: Partial<Record<string, string[]>> = {
  offset: ['crossElevation', 'elevation'],
  'five-point': ['offset'],
  raster: ['width', 'height', 'rows'],
  spiral: ['radius', 'turns'],
  'cross-scan': ['offset'],
  'star-raster': ['length', 'rows'],
  holography: ['diameter', 'speed'],
};

async function patternOf(typed: string): Promise<unknown> {
  if (/^[{@]/.test(typed)) return readCommandInput(typed);
  const [type = '', numbers = ''] = typed.toLowerCase().split(':');
  const keys = Object.hasOwn(PATTERNS, type) ? PATTERNS[type] : undefined;
  if (keys) return { type, ...numbersFor(numbers, `What follows "${type}:"`, ...keys) };
  const forms = Object.entries(PATTERNS).map(
    ([name, names]) => `${name}:${names?.join(',') ?? ''}`,
  );
  throw new InputError(`--pattern must be one of ${forms.join('  ')}, with sizes in arcseconds`);
}

export async function track(dish: string, options: TrackOptions): Promise<Exit> {
  const [name = ''] = dishNames([dish], await optionalSite(options));
  const { duration, start, band, lookEvery, loadAhead, staticOffsets } = options;
  const target =
    options.target === undefined ? undefined : await descriptionOf(options.target, options);
  const input = {
    duration,
    start,
    band,
    lookEvery,
    loadAhead,
    staticOffsets,
    ...skyOf(options),
    target,
    properMotion: motionOf(options, target),
    pattern: options.pattern === undefined ? undefined : await patternOf(options.pattern),
  } as TrackInput;
  const anyTable = options.table === undefined ? undefined : `sha256:${'0'.repeat(64)}`;
  validate(trackInput, { ...input, table: anyTable }, 'The track');
  const timeLimit =
    options.timeLimit === undefined ? undefined : parseDuration(options.timeLimit, '--time-limit');
  const table =
    options.table === undefined ? undefined : await readTableFile(options.table, options);
  // The rest are told by the workflow.
  for (const warning of table?.doubts ?? []) note(`Warning: ${plain(warning)}`);

  return withDishflow(async (dishflow) => {
    const handle = await dishflow
      .dish(name)
      .track({ ...input, table }, { id: options.id, timeLimit });
    announce(dishflow, handle.id);
    const bar = new LiveLine();
    const following = () =>
      handle.ended({
        onEvent: (event) =>
          (event.type === 'progress' || event.type === 'retrying') && bar.above(renderEvent(event)),
        onRecord: (record) => bar.show(progressBar(record)),
      });
    const record = await (options.wait
      ? following().finally(() => bar.show(''))
      : recordSoFar(handle));
    printResult(options, record, () => renderRecord(record, false));
    return exitOf(record);
  });
}

const BAR_WIDTH = 24;

function progressBar({
  start,
  end,
  onSource,
  leadSeconds = 0,
  pointsLoaded,
  points,
}: TrackRecord): string {
  if (start === undefined || end === undefined) return '';
  const [from, to] = [Date.parse(start), Date.parse(end)];
  const share = Math.min(1, Math.max(0, (Date.now() - from) / (to - from)));
  const bar = '█'.repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '░');
  const left = formatDuration(Math.max(0, Math.round((to - Date.now()) / 1000)));
  return plain(
    `${bar} ${Math.floor(share * 100)}%  ${left} left  ${onSource ? 'on' : 'OFF'} source  ${pointsLoaded ?? 0}/${points ?? 0} loaded, ${formatDuration(leadSeconds)} ahead`,
  );
}
