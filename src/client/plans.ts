/** Plans before they are submitted. Nothing here needs Temporal or a dish. */
import { InputError } from '../domain/common/errors.js';
import type { DryRun } from '../domain/observation/dry-run.js';
import { tuningsOf } from '../domain/observation/tunings.js';
import {
  campaignSchema,
  observationSchema,
  withDishNames,
  type ParsedObservation,
} from '../domain/observation/plan.js';
import type { Site } from '../domain/site.js';
import type { Table } from '../domain/track/course.js';
import { check, type Problem } from '../domain/common/validate.js';
import type { BlockOptions } from '../formats/sbd-pointings.js';
import {
  planDocument,
  readPlan,
  readPlanFile,
  type AnyPlan,
  type PlanFile,
} from '../formats/plan-file.js';
import type { Tables } from '../sky/courses.js';
import {
  rehearseCampaign,
  rehearseObservation,
  dishProblems,
  type Rehearsal,
  type Stage,
} from '../sky/rehearsal.js';
import { encode, idOf } from '../store/encoding.js';
import { TableStore } from '../store/table-store.js';

export type DryRunOptions = Pick<Stage, 'site' | 'from'> & { start?: string };

/** Holds a plan's tables until it is submitted, so that a dry run stores nothing. */
class Drafts implements Tables {
  readonly held = new Map<string, Table>();

  constructor(private readonly store?: Tables) {}

  readonly put = (table: Table): Promise<string> => {
    const id = idOf(encode(table));
    this.held.set(id, table);
    return Promise.resolve(id);
  };

  async get(id: string): Promise<Table> {
    return this.held.get(id) ?? (this.store ?? new TableStore()).get(id);
  }
}

/** An observation, a campaign or a Scheduling Block Definition, as a user wrote it. */
export class Plan {
  private constructor(
    private readonly file: PlanFile,
    private readonly drafts: Drafts,
    private readonly subject: string,
  ) {}

  static async read(path: string, options: BlockOptions = {}): Promise<Plan> {
    const drafts = new Drafts();
    return new Plan(
      await readPlanFile(path, { ...options, keep: drafts.put }),
      drafts,
      `The plan ${path}`,
    );
  }

  /** YAML or JSON from anywhere. It can name no file. */
  static async parse(text: string, store?: Tables, options: BlockOptions = {}): Promise<Plan> {
    const drafts = new Drafts(store);
    return new Plan(
      await readPlan(planDocument(text, 'The plan'), { ...options, keep: drafts.put }),
      drafts,
      'The plan',
    );
  }

  get kind(): AnyPlan['kind'] {
    return this.file.kind;
  }

  /** Whatever the sky and the site may have against it. */
  get isWellFormed(): boolean {
    return this.file.problems.length === 0;
  }

  get leftToOthers(): string[] {
    return this.file.leftToOthers;
  }

  get warnings(): string[] {
    return this.file.warnings;
  }

  /** Throws unless it is valid. The sky is not asked. */
  check(site?: Site): void {
    const { file } = this;
    const problems = [...file.problems, ...this.inEach(site, (plan) => dishProblems(plan, site))];
    if (problems.length > 0)
      throw new InputError(
        `${this.subject} is not valid: ${problems
          .slice(0, 20)
          .map((problem) => this.file.describe(problem))
          .join('; ')}`,
      );
  }

  /** What it asks of the receivers that will not be done. Without the `site`, nothing is known of the noise diode. */
  warningsAt(site?: Site): string[] {
    return this.inEach(
      site,
      (plan) => tuningsOf(site ? plan : withoutDiode(plan), site ?? {}).warnings,
    ).map((warning) => this.file.describe(warning));
  }

  /** Stores its tables, and returns what is to be submitted. */
  async resolve(store: Tables): Promise<AnyPlan['plan']> {
    if (!this.isWellFormed) this.check();
    for (const table of this.drafts.held.values()) await store.put(table);
    return this.file.plan;
  }

  async dryRun({
    start = this.file.rehearsalStart,
    site,
    from,
  }: DryRunOptions = {}): Promise<DryRun> {
    const { file } = this;
    const plan = withoutFaults(
      { ...file.plan, ...(start !== undefined && { start }) },
      file.problems,
    );
    const rehearsal = await rehearse(file.kind, plan, {
      tables: this.drafts,
      site,
      from,
      now: Date.now() / 1000,
    });
    const problems = [...file.problems, ...rehearsal.problems].map((problem) =>
      file.describe(problem),
    );
    return {
      kind: file.kind,
      ok: problems.length === 0,
      problems: problems.sort(new Intl.Collator('en', { numeric: true }).compare),
      warnings: [...file.warnings, ...rehearsal.warnings.map((warning) => file.describe(warning))],
      leftToOthers: file.leftToOthers,
      couldStartAt: rehearsal.couldStartAt,
      // A timeline with stand-ins in it would mislead.
      observations: file.problems.length === 0 ? rehearsal.observations : [],
    };
  }

  private inEach(site: Site | undefined, find: (plan: ParsedObservation) => Problem[]): Problem[] {
    const { kind, plan } = this.file;
    if (!this.isWellFormed) return [];
    if (kind === 'observation') return find(withDishNames(observationSchema.parse(plan), site));
    return campaignSchema.parse(plan).observations.flatMap((entry, index) =>
      find(withDishNames(entry, site)).map((problem) => ({
        ...problem,
        path: ['observations', index, ...problem.path],
      })),
    );
  }
}

const withoutDiode = (plan: ParsedObservation): ParsedObservation => ({
  ...plan,
  noiseDiode: undefined,
  scans: plan.scans.map((scan) => ({ ...scan, noiseDiode: undefined })),
});

function rehearse(kind: AnyPlan['kind'], plan: unknown, stage: Stage): Promise<Rehearsal> {
  const campaign = kind === 'campaign' && check(campaignSchema, plan);
  if (campaign && 'value' in campaign) {
    const observations = campaign.value.observations.map((entry) =>
      withDishNames(entry, stage.site),
    );
    return rehearseCampaign({ ...campaign.value, observations }, stage);
  }
  const observation = check(observationSchema, plan);
  return 'value' in observation
    ? rehearseObservation(withDishNames(observation.value, stage.site), stage)
    : Promise.resolve({ observations: [], problems: [], warnings: [] });
}

const STAND_INS: Record<string, unknown> = {
  scan: { target: 'azel, 0, 45', duration: 1, band: '1' },
  name: '?',
  dishes: 'all',
  band: '1',
};

/** Patches over what is wrong in a plan, so that the rest of it can still be checked against the sky. */
function withoutFaults(plan: object, problems: Problem[]): unknown {
  const patched = structuredClone(plan);
  for (const problem of problems) {
    const path = problem.at ?? problem.path;
    const depth = path[0] === 'observations' && path.length > 2 ? 2 : 0;
    const inScan = path[depth] === 'scans' && path.length > depth + 1;
    const holder = path
      .slice(0, depth + Number(inScan))
      .reduce<unknown>((value, key) => Reflect.get(Object(value) as object, key), patched);
    const key = path[depth + Number(inScan)] ?? '';
    const standIn = inScan ? STAND_INS.scan : STAND_INS[String(key)];
    if (standIn) Reflect.set(Object(holder) as object, key, standIn);
    else Reflect.deleteProperty(Object(holder) as object, key);
  }
  return patched;
}
