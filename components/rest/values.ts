import type { ValueType } from '../../runtime/types/descriptors.js';
import { formatTimeStamp } from '../../runtime/types/time-text.js';
import { toDialect, type Dialect } from '../../runtime/types/to-json.js';

/** `2026-01-31 23:59:59 000123`. */
export function restTime(time: bigint): string {
  return formatTimeStamp(time).replace(/T(.*)\.(\d{6}).*/, ' $1 $2');
}

const REST: Dialect = {
  largeInteger: BigInt,
  timeStamp: restTime,
  enumerator: (type, name) => type.enumerators.find((one) => one.name === name)?.key,
  alternative: (_, index) => index,
  fields: (fields) => fields.toSorted((a, b) => (a.name < b.name ? -1 : 1)),
};

/** A value as Sen's REST API has it, for `stringifyJson`. */
export function restValue(type: ValueType | undefined, value: unknown): unknown {
  return type ? toDialect(type, value, REST) : null;
}
