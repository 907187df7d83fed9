/** Observation and campaign files, with the tables, catalogues and other plans that they name. */
import { basename, dirname, extname, resolve } from 'node:path';
import { z } from 'zod';
import { InputError, messageOf } from '../domain/common/errors.js';
import {
  campaignSchema,
  observationSchema,
  type CampaignPlan,
  type ObservationPlan,
} from '../domain/observation/plan.js';
import { tableId, type Table } from '../domain/track/course.js';
import { check, validate, type Problem } from '../domain/common/validate.js';
import { Catalogue } from './catalogue.js';
import { SourceDocument } from './document.js';
import { convertSbd, isSbd } from './sbd.js';
import { readTableFile } from './table-file.js';
import { TIME_SCALES } from './table-units.js';

type Place = Problem['path'];
type Fields = Record<string, unknown>;

export type AnyPlan =
  { kind: 'observation'; plan: ObservationPlan } | { kind: 'campaign'; plan: CampaignPlan };

export type PlanFile = AnyPlan & {
  leftToOthers: string[];
  problems: Problem[];
  warnings: Problem[];
  /** With its line, in the file's own terms. */
  describe(problem: Problem): string;
};

export interface PlanSources {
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

export async function readPlanFile(path: string, keep: PlanSources['keep']): Promise<PlanFile> {
  const document = await SourceDocument.read(path, 'The plan');
  return readPlan(document, { folder: dirname(path), keep }, basename(path, extname(path)));
}

/** A plan that is wrong is still returned, with its problems, so that all can be told at once. */
export async function readPlan(
  document: SourceDocument,
  sources: PlanSources,
  fallbackName = 'scheduling block',
): Promise<PlanFile> {
  const block = isSbd(document.value) ? convertSbd(document, fallbackName) : undefined;
  const reader = new Reader(sources);
  // A copy, so that YAML aliases no longer share anything.
  const plan = JSON.parse(JSON.stringify(block?.plan ?? document.value)) as unknown;
  if (!isFields(plan))
    throw new InputError(
      `${document.subject} is not a plan: it should have a name, dishes and scans`,
    );
  const kind = 'observations' in plan ? 'campaign' : 'observation';
  await (kind === 'campaign' ? reader.campaign(plan) : reader.observation(plan, []));

  const checked = check(kind === 'campaign' ? campaignSchema : observationSchema, plan);
  const isNew = ({ path }: Problem): boolean =>
    !reader.problems.some((known) => known.path.every((key, index) => path[index] === key));
  return {
    ...({ kind, plan } as AnyPlan),
    leftToOthers: [...new Set([...(block?.leftToOthers ?? []), ...reader.leftToOthers])],
    problems: [
      ...reader.problems,
      ...('problems' in checked ? checked.problems.filter(isNew) : []),
    ],
    warnings: reader.warnings,
    describe: (problem) =>
      document.describe(
        block ? { ...problem, path: block.placeOf(problem.path), at: undefined } : problem,
      ),
  };
}

/** Replaces, in place, each name of a file by what the file holds. */
class Reader {
  readonly problems: Problem[] = [];
  readonly warnings: Problem[] = [];
  readonly leftToOthers: string[] = [];
  private readonly tables = new Map<string, Promise<{ id: string; warnings: string[] }>>();

  constructor(private readonly sources: PlanSources) {}

  async campaign(plan: Fields): Promise<void> {
    const catalogue = await this.catalogueOf(plan, []);
    for (const [index, entry] of itemsOf(plan.observations)) {
      const path = ['observations', index];
      await this.observation(entry, path, catalogue);
      if ('file' in entry) await this.noting(path, () => this.include(entry));
    }
  }

  async observation(plan: Fields, path: Place, inherited?: Catalogue): Promise<void> {
    const catalogue = (await this.catalogueOf(plan, path)) ?? inherited;
    for (const [index, scan] of itemsOf(plan.scans)) {
      const { target, table } = scan;
      if (catalogue && typeof target === 'string')
        await this.noting(
          [...path, 'scans', index, 'target'],
          () => (scan.target = catalogue.describe(target)),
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
        warnings: table.warnings.filter((warning) => warning.includes('--')),
      };
    };
    const reading = this.tables.get(key) ?? read();
    this.tables.set(key, reading);
    const { id, warnings } = await reading;
    Object.assign(scan, { table: id, name: scan.name ?? basename(file).slice(0, 100) });
    this.warnings.push(...warnings.map((message) => ({ path, message })));
  }

  /** The entry's own keys go over those of the file. */
  private async include(entry: Fields): Promise<void> {
    const path = this.pathOf(entry.file);
    const document = await SourceDocument.read(path, 'The plan');
    if ('observations' in Object(document.value))
      throw new InputError(`${path} is a campaign, and only an observation can be included`);
    const inner = await readPlan(
      document,
      { ...this.sources, folder: dirname(path) },
      basename(path, extname(path)),
    );
    if (inner.problems.length > 0)
      throw new InputError(
        `${path}: ${inner.problems.map((problem) => inner.describe(problem)).join('; ')}`,
      );
    Object.assign(entry, { ...inner.plan, ...entry });
    delete entry.file;
    this.leftToOthers.push(...inner.leftToOthers);
  }

  private async catalogueOf(plan: Fields, path: Place): Promise<Catalogue | undefined> {
    const { catalogue } = plan;
    delete plan.catalogue;
    return catalogue === undefined
      ? undefined
      : this.noting([...path, 'catalogue'], () => Catalogue.read(this.pathOf(catalogue)));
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
