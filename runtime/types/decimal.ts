/** A decimal number, exactly: `digits` times ten to the `exponent`. */
export interface Decimal {
  readonly digits: bigint;
  readonly exponent: number;
}

const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,3}))?$/i;
const LONGEST_TEXT = 400;
/** A floating-point number keeps any decimal of this many digits. */
const SURE_DIGITS = 15;

/** Reads `-12`, `1.5` or `2e9` without rounding. */
export function parseDecimal(text: string): Decimal | undefined {
  const match = text.length <= LONGEST_TEXT && DECIMAL.exec(text);
  if (!match) return undefined;
  const [, sign = '', whole = '', fraction = '', exponent = '0'] = match;
  return { digits: BigInt(sign + whole + fraction), exponent: Number(exponent) - fraction.length };
}

/** The nearest integer. A half goes away from zero. */
export function roundDecimal({ digits, exponent }: Decimal): bigint {
  const scale = 10n ** BigInt(Math.abs(exponent));
  return exponent >= 0 ? digits * scale : (digits + (digits < 0n ? -scale : scale) / 2n) / scale;
}

/** The integer that a bigint, a number or a text stands for, unless it has a fraction or may have lost digits. */
export function exactInteger(input: unknown): bigint | undefined {
  if (typeof input === 'bigint') return input;
  if (typeof input === 'number') {
    if (Number.isSafeInteger(input)) return BigInt(input);
    return Number(input.toPrecision(SURE_DIGITS)) === input ? exactInteger(String(input)) : undefined;
  }
  const decimal = typeof input === 'string' ? parseDecimal(input.trim()) : undefined;
  if (!decimal || (decimal.exponent < 0 && decimal.digits % 10n ** BigInt(-decimal.exponent) !== 0n)) return undefined;
  return roundDecimal(decimal);
}
