import { $types as kernelTypes, type QueueConfig } from '../../gen/sen.kernel.js';
import type { StructType, ValueType } from '../../runtime/types/descriptors.js';
import { fromJson } from '../../runtime/types/from-json.js';
import { PRIMITIVES } from '../../runtime/types/primitives.js';
import { didYouMean } from '../../runtime/types/suggest.js';
import { BUILTIN_COMPONENTS, type BuiltinComponent } from '../builtin-components.js';
import type { ComponentConfig } from './checked-config.js';
import { COMMON_SETTINGS } from './common-settings.js';
import type { CodeNames, ComponentCode } from './component-code.js';
import { childOf, filterKeys, plainOf, type MapNode } from './nodes.js';
import type { Problems } from './problems.js';
import { checkPositive, readBus, warnOfUnknown } from './read-keys.js';
import { readValue } from './read-value.js';

/** Keys of existing configurations that mean nothing here. Whatever they hold is accepted. */
export const WITHOUT_EFFECT: readonly string[] = [
  ...['priority', 'stackSize', 'cpuAffinity', 'sleepPolicy', 'lockMemoryPages', 'layoutFile'],
  ...['busConfig', 'allowVirtualInterfaces', 'busOutQueue', 'processUdpOutQueue', 'processTcpOutQueue', 'warningLevel'],
];

const COMMON_KEYS = ['name', 'objects', ...COMMON_SETTINGS.map(({ name }) => name)];
const DEFAULT_GROUP = 1;
/** The cycles per second of a component that says nothing else. */
export const DEFAULT_FREQ_HZ = 30;
/** Time counts nanoseconds, so faster cycles would coincide. */
const MOST_FREQ_HZ = 1e9;

/** Checks all of an entry of `load` or `build` but its objects. Without `code`, its own settings go unchecked. */
export function checkComponent(
  map: MapNode,
  names: CodeNames,
  code: ComponentCode | undefined,
  problems: Problems,
): Omit<ComponentConfig, 'objects'> {
  const read = <T>(key: string, type: ValueType, fallback?: T): T => {
    const node = childOf(map, key);
    if (node) return readValue(node, type, key, problems, WITHOUT_EFFECT) as T;
    return fallback ?? (fromJson(type, {}, { fillDefaults: true }) as T);
  };
  const usual = names.section === 'load' ? BUILTIN_COMPONENTS.get(names.name) : undefined;
  const builtin = usual?.withKey && childOf(map, usual.withKey.key) ? { ...usual, ...usual.withKey } : usual;
  const queueType = kernelTypes.get('sen.kernel.QueueConfig') as StructType;
  const isStepped = builtin?.runsScript && read('virtualTime', PRIMITIVES.bool, false);
  const settings = code?.configType
    ? readSettings(map, code.configType, builtin, problems)
    : freeSettings(map, problems);
  const config = {
    ...names,
    group: read('group', PRIMITIVES.u32, DEFAULT_GROUP),
    freqHz: read(
      'freqHz',
      PRIMITIVES.f64,
      (builtin && (builtin.runsScript ? engineRate : samplingRate)(map, settings, problems)) ??
        builtin?.freqHz ??
        DEFAULT_FREQ_HZ,
    ),
    wakeOnInput: read('wakeOnInput', PRIMITIVES.bool, builtin?.wakeOnInput ?? false),
    realTime: !isStepped && (builtin?.realTime ?? false),
    thread: read('thread', PRIMITIVES.bool, false),
    inQueue: read<QueueConfig>('inQueue', queueType),
    outQueue: read<QueueConfig>('outQueue', queueType),
    settings,
  };
  checkPositive(map, 'freqHz', config.freqHz, problems);
  const [freqHz, thread] = [childOf(map, 'freqHz'), childOf(map, 'thread')];
  if (freqHz && config.freqHz > MOST_FREQ_HZ) problems.errorIfFirst(freqHz.place, 'freqHz: the limit is 1e9');
  if (thread && config.thread && builtin?.mainThreadOnly) {
    problems.error(thread.place, `thread: ${names.name} serves the whole process, so it needs the main thread`);
  }
  return config;
}

/** The rate that a built-in component's `samplingPeriod` or `period` asks for. Existing configurations have 0 for the default. */
function samplingRate(map: MapNode, settings: unknown, problems: Problems): number | undefined {
  const key = Object.hasOwn(settings ?? {}, 'period') ? 'period' : 'samplingPeriod';
  const node = childOf(map, key);
  const period = (settings as Record<string, unknown> | undefined)?.[key];
  if (!node || typeof period !== 'bigint') return undefined;
  if (period < 0n) problems.errorIfFirst(node.place, `${key}: expected a time above 0`);
  return period > 0n ? 1e9 / Number(period) : undefined;
}

/** The rate that an engine's `EngineTimestep` asks for. */
function engineRate(map: MapNode, settings: unknown, problems: Problems): number | undefined {
  const node = childOf(map, 'engine') && childOf(map, 'EngineTimestep');
  const seconds = (settings as { EngineTimestep?: unknown } | undefined)?.EngineTimestep;
  if (!node || typeof seconds !== 'number') return undefined;
  if (childOf(map, 'freqHz')) problems.errorIfFirst(node.place, 'EngineTimestep: give either this or freqHz');
  if (seconds >= 1 / MOST_FREQ_HZ && seconds < Infinity) return 1 / seconds;
  problems.errorIfFirst(node.place, 'EngineTimestep: expected a number of seconds, from 1e-9 up');
  return undefined;
}

// A common key goes to the plugin too if its struct has a field of that name.
function readSettings(
  map: MapNode,
  type: StructType,
  builtin: BuiltinComponent | undefined,
  problems: Problems,
): unknown {
  if (builtin?.runsScript) return scriptSettings(map, type, problems);
  const fields = type.fields.map(({ name }) => name);
  const given = filterKeys(map, (key) => fields.includes(key) || !WITHOUT_EFFECT.includes(key));
  warnOfUnknown(given, [...COMMON_KEYS, ...fields], `${type.name} has no setting`, problems);
  const ignored = builtin ? WITHOUT_EFFECT : [];
  const own = filterKeys(map, (key) => fields.includes(key) && !ignored.includes(key));
  return readValue(own, type, '', problems, ignored);
}

function scriptSettings(map: MapNode, type: StructType, problems: Problems): unknown {
  const checked = type.fields.flatMap(({ name, type }): [string, unknown][] => {
    const node = childOf(map, name);
    const isReadElsewhere = COMMON_KEYS.includes(name) || name === 'virtualTime';
    return node && !isReadElsewhere ? [[name, readValue(node, type, name, problems)]] : [];
  });
  readBus(map, 'bus', problems);
  return { ...(plainOf(map) as object), ...Object.fromEntries(checked) };
}

// Any key may be meant for `api.config`, so only one that looks like a slip is worth a warning.
function freeSettings(map: MapNode, problems: Problems): unknown {
  const own = filterKeys(map, (key) => !COMMON_KEYS.includes(key));
  for (const [key, entry] of own.entries) {
    const hint = didYouMean(key, COMMON_KEYS);
    if (hint)
      problems.warn(entry.key, `${JSON.stringify(key)} is not a common key, so it only reaches api.config.${hint}`);
  }
  return plainOf(own);
}
