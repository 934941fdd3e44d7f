/** A decimal number as `digits` times ten to the `exponent`, with no zero at either end of the digits. */
function split(text: string): { digits: string; exponent: number } {
  const [mantissa = '', power = '0'] = text.toLowerCase().split('e');
  const [whole = '', fraction = ''] = mantissa.split('.');
  const all = (whole + fraction).replace(/^0+/, '');
  let end = all.length;
  while (all[end - 1] === '0') end--;
  if (end === 0) return { digits: '0', exponent: 0 };
  return { digits: all.slice(0, end), exponent: Number(power) - fraction.length + all.length - end };
}

/** Whether a number is written with no point and no exponent. */
export function isIntegerText(text: string): boolean {
  return /^\d+$/.test(text);
}

/** One spelling for each unsigned number, which keeps all its digits and whether it is written as an integer. */
export function canonicalNumber(text: string): string {
  if (isIntegerText(text)) return BigInt(text).toString();
  const { digits, exponent } = split(text);
  if (Math.abs(exponent) > 20) return `${digits}e${exponent}`;
  if (exponent >= 0) return `${digits}${'0'.repeat(exponent)}.0`;
  const padded = digits.padStart(1 - exponent, '0');
  return `${padded.slice(0, exponent)}.${padded.slice(exponent)}`;
}

/** An unsigned number times ten to the `shift`, exactly, or `undefined` if that is not whole. */
export function wholeNumber(text: string, shift: number): bigint | undefined {
  const { digits, exponent } = split(text);
  return exponent + shift < 0 ? undefined : BigInt(digits) * 10n ** BigInt(exponent + shift);
}
