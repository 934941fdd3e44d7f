/** The line of a generated file after which there is nothing to run. */
export const TYPES_ONLY = '\n// From here on, this file has only types.\n';

/** The part of a generated file that runs. Translating the rest would take seconds for a large FOM. */
export function runningPart(generated: string): string {
  return generated.split(TYPES_ONLY, 1)[0]!;
}
