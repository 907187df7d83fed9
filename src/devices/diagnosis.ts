/** What `doctor` finds out about a device. It only reads. */
import { personInCharge } from '../domain/dish/state.js';
import { messageOf } from '../domain/common/errors.js';
import { DS_MODEL } from '../domain/models/ds.js';
import { sameName, type DeviceModel } from '../domain/models/model.js';
import type { DeviceName } from '../domain/vocabulary.js';
import { naming, type DishDevices } from './dish-devices.js';
import { ClockReading } from './ds/clock.js';
import type { Device } from '../opcua/device.js';
import { interfaceProblems, type Discovery } from '../opcua/discovery.js';
import type { Reading } from '../opcua/reading.js';

export interface Diagnosis {
  device: DeviceName;
  endpoint: string;
  answers: boolean;
  roundTripMs?: number;
  /** The controller's clock less ours, in seconds. */
  clockOffset?: number;
  authority?: string;
  /** Each stops at least one command from working. */
  problems: string[];
  warnings: string[];
}

export const CLOCK_TOLERANCE_SECONDS = 0.5;

export async function diagnose({ DS, SPF, SPFRx, B5DC }: DishDevices): Promise<Diagnosis[]> {
  const found = await Promise.all([
    diagnoseStructure(DS),
    SPF && diagnoseDevice(SPF),
    SPFRx && diagnoseDevice(SPFRx),
    B5DC && diagnoseDevice(B5DC),
  ]);
  return found.filter((diagnosis) => diagnosis !== undefined);
}

async function diagnoseDevice<M extends DeviceModel>(device: Device<M>): Promise<Diagnosis> {
  const who = { device: device.model.device, endpoint: device.site.endpoint };
  try {
    const discovery = await naming(who.device, device.discovery());
    const began = performance.now();
    const now = await device.read();
    const findings = [
      enumerationFindings(device.model, discovery),
      valueFindings(device.model, now),
    ];
    return {
      ...who,
      answers: true,
      roundTripMs: Number((performance.now() - began).toFixed(1)),
      problems: [
        ...interfaceProblems(device.model, discovery),
        ...findings.flatMap(({ problems }) => problems),
      ],
      warnings: findings.flatMap(({ warnings }) => warnings),
    };
  } catch (error) {
    return { ...who, answers: false, problems: [messageOf(error)], warnings: [] };
  }
}

type Findings = Pick<Diagnosis, 'problems' | 'warnings'>;

function enumerationFindings(model: DeviceModel, { enumerations, variables }: Discovery): Findings {
  const isUsed = (type: string): boolean => {
    const users = Object.entries(model.variables).filter(([, variable]) => variable.type === type);
    const isArgument = Object.values(model.methods).some(({ inputs }) =>
      Object.values(inputs).includes(type),
    );
    return isArgument || users.length === 0 || users.some(([name]) => variables.has(name));
  };
  const findings: Findings = { problems: [], warnings: [] };
  for (const [type, enumeration] of enumerations) {
    if (!isUsed(type)) continue;
    const { optional = [] } = model.enumRules?.[type] ?? {};
    const absent = Object.keys(model.enums[type] ?? {}).filter(
      (name) => enumeration.numberOf(name) === undefined,
    );
    const needed = absent.filter((name) => !optional.includes(name));
    if (needed.length > 0) findings.problems.push(enumeration.explainAbsence(needed));
    else if (enumeration.source === 'usual')
      findings.warnings.push(`${type} is not published, so its usual numbers are used`);
    else if (absent.length > 0) findings.warnings.push(enumeration.explainAbsence(absent));
  }
  return findings;
}

function valueFindings<M extends DeviceModel>(model: M, now: Reading<M>): Findings {
  const findings: Findings = { problems: [], warnings: [] };
  for (const [name, { optional }] of Object.entries(model.variables))
    if (now.has(name) && now.find(name) === undefined)
      findings[optional ? 'warnings' : 'problems'].push(`it gives ${now.describeUnknown(name)}`);
  return findings;
}

async function diagnoseStructure(structure: DishDevices['DS']): Promise<Diagnosis> {
  const diagnosis = await diagnoseDevice(structure);
  const now = diagnosis.answers ? await structure.read().catch(() => undefined) : undefined;
  if (!now) return diagnosis;

  const { problems, warnings } = diagnosis;
  const clock = now.find('clock') === undefined ? undefined : new ClockReading(now);
  const clockOffset = clock && Number((clock.offset ?? clock.aheadOf()).toFixed(3));
  if (Math.abs(clockOffset ?? 0) > CLOCK_TOLERANCE_SECONDS)
    warnings.push(`its clock is ${clockOffset ?? 0} s from ours`);
  if (now.find('clockSynced') === false) warnings.push('its clock is not synchronised');

  const authority = now.find('authority');
  const person = authority && personInCharge(authority);
  if (person) problems.push(person);

  const { methods, flagFolders } = await structure.discovery();
  const canUnstow =
    methods.has('MoveStowPin') ||
    methods.get('Stow')?.inputs.some(({ name }) => sameName(name, 'StowAction'));
  if (!canUnstow)
    problems.push(
      'Stow has no StowAction and there is no Safety.Commands.MoveStowPin, so it cannot be unstowed',
    );
  for (const folder of Object.keys(DS_MODEL.flagFolders).filter((path) => !flagFolders.has(path))) {
    warnings.push(`there is no ${folder}, so its flags are missing from healthState`);
  }
  return { ...diagnosis, clockOffset, authority };
}
