/** Observation and campaign files, with the tables, catalogues and other plans that they name. */
import { basename, dirname, extname, resolve } from 'node:path';
import { z } from 'zod';
import { unixFromIso } from '../domain/common/durations.js';
import { InputError, messageOf } from '../domain/common/errors.js';
import {
  campaignSchema,
  MOST_PLAN_BYTES,
  observationSchema,
  PLAN_TOO_LARGE,
  type CampaignPlan,
  type ObservationPlan,
} from '../domain/observation/plan.js';
import { tableId, type Table } from '../domain/track/course.js';
import { jsonBytes } from '../domain/common/text.js';
import { check, validate, type Problem } from '../domain/common/validate.js';
import { convertAstrokat, isAstrokat } from './astrokat.js';
import { Catalogue } from './catalogue.js';
import { MOST_DOCUMENT_BYTES, SourceDocument } from './document.js';
import type { BlockOptions } from './sbd-pointings.js';
import { asKind } from './file-kinds.js';
import { readTextFile } from './text-file.js';
import { convertSbd, isSbd } from './sbd.js';
import { readTableFile } from './table-file.js';
import { TIME_SCALES } from './table-units.js';

type Place = Problem['path'];
type Fields = Record<string, unknown>;

export type AnyPlan =
  { kind: 'observation'; plan: ObservationPlan } | { kind: 'campaign'; plan: CampaignPlan };

export type PlanFile = AnyPlan & {
  rehearsalStart?: string;
  leftToOthers: string[];
  problems: Problem[];
  /** Each with its line. */
  warnings: string[];
  /** With its line, in the file's own terms. */
  describe(problem: Problem): string;
};

export interface PlanSources extends BlockOptions {
  /** Where the files that it names are. Left out, it may name none. */
  folder?: string;
  /** Keeps a table, and returns its id. */
  keep(table: Table): Promise<string>;
}

export const tableOptions = z.strictObject({
  time: z.enum(TIME_SCALES).optional(),
  angles: z.enum(['degrees', 'radians']).optional(),
  columns: z.string().max(1000).optional(),
  wrap: z.enum(['auto', 'as-given']).optional(),
});
const tableFile = tableOptions.extend({ file: z.string() });

const isFields = (value: unknown): value is Fields =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
const itemsOf = (value: unknown): [number, Fields][] =>
  Array.isArray(value)
    ? [...(value as unknown[]).entries()].filter((entry): entry is [number, Fields] =>
        isFields(entry[1]),
      )
    : [];

const PLAN_KEYS = ['scans', 'observations', 'name', 'band'];

export function planDocument(text: string, subject: string): SourceDocument {
  return asKind(text, 'plan', subject, () => {
    const document = new SourceDocument(text, subject);
    const { value } = document;
    if (
      isFields(value) &&
      !('coefficients' in value) &&
      (isSbd(value) || isAstrokat(value) || PLAN_KEYS.some((key) => key in value))
    )
      return document;
    throw new InputError(`${subject} is not a plan: it should have a name, dishes and scans`);
  });
}

const readDocument = async (path: string): Promise<SourceDocument> =>
  planDocument(await readTextFile(path, 'The plan', MOST_DOCUMENT_BYTES), `The plan ${path}`);

export async function readPlanFile(path: string, sources: PlanSources): Promise<PlanFile> {
  return readPlan(
    await readDocument(path),
    { ...sources, folder: dirname(path) },
    basename(path, extname(path)),
  );
}

/** A plan that is wrong is still returned, with its problems, so that all can be told at once. */
export async function readPlan(
  document: SourceDocument,
  sources: PlanSources,
  fallbackName = 'scheduling block',
): Promise<PlanFile> {
  const convert = isAstrokat(document.value)
    ? convertAstrokat
    : isSbd(document.value) && convertSbd;
  const block = convert ? convert(document, fallbackName, sources) : undefined;
  if (sources.band !== undefined && convert !== convertAstrokat)
    throw new InputError(
      `--band is for an astrokat file; ${document.subject.replace(/^T/, 't')} gives its own bands`,
    );
  const reader = new Reader(sources, unixFromIso(String((document.value as Fields).start)));
  // A copy, so that YAML aliases no longer share anything.
  const plan = JSON.parse(JSON.stringify(block?.plan ?? document.value)) as Fields;
  const mustFit = (): void => {
    if (jsonBytes(plan) > MOST_PLAN_BYTES)
      throw new InputError(`${document.subject} ${PLAN_TOO_LARGE}`);
  };
  mustFit();
  const kind = 'observations' in plan ? 'campaign' : 'observation';
  await (kind === 'campaign' ? reader.campaign(plan) : reader.observation(plan, []));
  mustFit();

  const checked = check(kind === 'campaign' ? campaignSchema : observationSchema, plan);
  const known = new Set(reader.problems.map(({ path }) => path.join()));
  const isNew = ({ path }: Problem): boolean =>
    !path.some((_key, index) => known.has(path.slice(0, index + 1).join()));
  return {
    ...({ kind, plan } as AnyPlan),
    rehearsalStart: block?.rehearsalStart,
    leftToOthers: [...new Set([...(block?.leftToOthers ?? []), ...reader.leftToOthers])],
    problems: [
      ...reader.problems,
      ...('problems' in checked ? checked.problems.filter(isNew) : []),
    ],
    warnings: [
      ...(block?.warnings ?? []),
      ...reader.warnings.map((warning) => document.describe(warning)),
    ],
    describe: (problem) =>
      document.describe(
        block ? { ...problem, path: block.placeOf(problem.path), at: undefined } : problem,
      ),
  };
}

function once<Value>(known: Map<string, Value>, key: string, make: (key: string) => Value): Value {
  const value = known.get(key) ?? make(key);
  known.set(key, value);
  return value;
}

/** Replaces, in place, each name of a file by what the file holds. */
class Reader {
  readonly problems: Problem[] = [];
  readonly warnings: Problem[] = [];
  readonly leftToOthers: string[] = [];
  private readonly tables = new Map<string, Promise<{ id: string; warnings: string[] }>>();
  private readonly catalogues = new Map<string, Promise<Catalogue>>();
  private readonly included = new Map<string, Promise<PlanFile>>();
  private includedBytes = 0;

  constructor(
    private readonly sources: PlanSources,
    /** Unix seconds, where the plan gives a date. */
    private readonly start?: number,
  ) {}

  async campaign(plan: Fields): Promise<void> {
    const catalogue = await this.catalogueOf(plan, []);
    for (const [index, entry] of itemsOf(plan.observations)) {
      const path = ['observations', index];
      await this.observation(entry, path, catalogue);
      if ('file' in entry) await this.noting(path, () => this.include(entry, path));
      // It is too large already, and will be refused for that.
      if (this.includedBytes > MOST_PLAN_BYTES) return;
    }
  }

  async observation(plan: Fields, path: Place, inherited?: Catalogue): Promise<void> {
    const catalogue = (await this.catalogueOf(plan, path)) ?? inherited;
    for (const [index, scan] of itemsOf(plan.scans)) {
      const { target, table } = scan;
      if (catalogue && typeof target === 'string')
        await this.noting(
          [...path, 'scans', index, 'target'],
          () => (scan.target = catalogue.describe(target, this.start)),
        );
      if (isFields(table) || (typeof table === 'string' && !tableId.safeParse(table).success))
        await this.noting([...path, 'scans', index, 'table'], () =>
          this.table(scan, [...path, 'scans', index]),
        );
    }
  }

  private async table(scan: Fields, path: Place): Promise<void> {
    const { file, ...options } = validate(
      tableFile,
      isFields(scan.table) ? scan.table : { file: scan.table },
      'The table',
    );
    const key = JSON.stringify([file, options]);
    const read = async () => {
      const table = await readTableFile(this.pathOf(file), options);
      return {
        id: await this.sources.keep(table),
        warnings: table.doubts,
      };
    };
    const { id, warnings } = await once(this.tables, key, read);
    Object.assign(scan, { table: id, name: scan.name ?? basename(file).slice(0, 100) });
    this.warnings.push(...warnings.map((message) => ({ path, message })));
  }

  /** The entry's own keys go over those of the file. */
  private async include(entry: Fields, place: Place): Promise<void> {
    const path = this.pathOf(entry.file);
    const band =
      typeof entry.band === 'string' || typeof entry.band === 'number'
        ? String(entry.band)
        : undefined;
    const inner = await once(this.included, JSON.stringify([path, band]), async () => {
      const document = await readDocument(path);
      if ('observations' in Object(document.value))
        throw new InputError(`${path} is a campaign, and only an observation can be included`);
      return readPlan(
        document,
        {
          ...this.sources,
          folder: dirname(path),
          band: isAstrokat(document.value) ? band : undefined,
        },
        basename(path, extname(path)),
      );
    });
    if (inner.problems.length > 0)
      throw new InputError(
        `${path}: ${inner.problems
          .slice(0, 5)
          .map((problem) => inner.describe(problem))
          .join('; ')}`,
      );
    Object.assign(entry, { ...inner.plan, ...entry });
    delete entry.file;
    this.includedBytes += jsonBytes(entry);
    this.warnings.push(
      ...inner.warnings.map((warning) => ({
        path: place,
        message: `${basename(path)}, ${warning}`,
      })),
    );
    this.leftToOthers.push(...inner.leftToOthers);
  }

  private async catalogueOf(plan: Fields, path: Place): Promise<Catalogue | undefined> {
    const { catalogue } = plan;
    delete plan.catalogue;
    return catalogue === undefined
      ? undefined
      : this.noting([...path, 'catalogue'], () =>
          once(this.catalogues, this.pathOf(catalogue), (file) => Catalogue.read(file)),
        );
  }

  private pathOf(file: unknown): string {
    const { folder } = this.sources;
    if (folder === undefined)
      throw new InputError(
        'a plan sent this way cannot name a file; store a table first and give its id, and write targets out in full',
      );
    if (typeof file !== 'string') throw new InputError('must be the path of a file');
    return resolve(folder, file);
  }

  private async noting<Value>(
    path: Place,
    work: () => Value | Promise<Value>,
  ): Promise<Value | undefined> {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.problems.push({ path, message: messageOf(error) });
      return undefined;
    }
  }
}
