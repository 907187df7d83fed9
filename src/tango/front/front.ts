/** What the managers of one front share. */
import type { Dishflow } from '../../client/index.js';
import type { StowGatherer } from '../../client/stow-gatherer.js';
import type { Monitor } from '../../monitor/index.js';
import type { DeviceClass } from '../device-server.js';
import type { Say } from '../python.js';
import type { Release } from '../vocabulary.js';
import { attributesFor, type Attribute } from './attributes.js';
import { commandsFor, type Command } from './commands.js';
import { dsAttributesFor } from './ds-attributes.js';
import { protocolsOf } from './long-running.js';

export interface Front extends Tables {
  dishflow: Dishflow;
  gatherer: StowGatherer;
  monitor: Monitor;
  release: Release;
  version: string;
  signal: AbortSignal;
  say: Say;
  refresh(dish: string): Promise<void>;
}

interface Tables {
  attributes: Record<string, Attribute>;
  commands: Partial<Record<string, Command>>;
  dishClass: DeviceClass;
  dsClass: DeviceClass;
}

const REPLIES = { gives: 'DevVarLongStringArray' } as const;
const OWN_COMMANDS: DeviceClass['commands'] = {
  AbortCommands: REPLIES,
  ResetWatchdogTimer: REPLIES,
  CheckLongRunningCommandStatus: { takes: 'DevString', gives: 'DevString' },
  GetComponentStates: { gives: 'DevString' },
  GetVersionInfo: { gives: 'DevVarStringArray' },
  SyncComponentStates: {},
};

const mapped = <From, To>(
  table: Record<string, From>,
  map: (each: From) => To,
): Record<string, To> =>
  Object.fromEntries(Object.entries(table).map(([name, each]) => [name, map(each)]));

export function tablesFor(release: Release): Tables {
  const [attributes, commands] = [attributesFor(release), commandsFor(release)];
  const protocols = protocolsOf(release);
  const dishClass = {
    name: 'DishManager',
    attributes: {
      ...mapped(attributes, (each) => ({ ...each, writable: each.writable ?? 'write' in each })),
      ...protocols,
    },
    commands: { ...OWN_COMMANDS, ...mapped(commands, ({ takes }) => ({ takes, ...REPLIES })) },
  };
  const dsClass = {
    name: 'DSManager',
    attributes: { ...dsAttributesFor(release), ...protocols },
    commands: {},
  };
  return { attributes, commands, dishClass, dsClass };
}

/** What both managers say of themselves. */
export const identityOf = ({ version }: Front) => ({
  adminMode: 'ONLINE',
  lastCommandInvoked: ['', ''],
  versionId: version,
  buildState: `dishflow ${version}`,
});

export const timed = (name: string, at = Date.now()): string[] => [String(at / 1000), name];
