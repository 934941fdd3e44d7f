import type { Field } from '../types/descriptors.js';
import { fixedCodec, takesAnyBytes } from '../types/fixed-codec.js';
import { fixedSize } from '../types/fixed-size.js';
import { compileSource } from '../types/specialise.js';

/** The fast access to arguments that all have a fixed size. */
export interface FixedArguments {
  readonly size: number;
  readonly takesAnyBytes: boolean;
  /** `false` means that a value is bad or unusual: ask the plain codec. */
  write(view: DataView, at: number, values: readonly unknown[]): boolean;
  /** Calls the listener with the values, with no array between. */
  apply(listener: (...args: unknown[]) => unknown, view: DataView, at: number): unknown;
}

/** Generates that access, unless an argument has no fixed size or code cannot be generated. */
export function fixedArguments(args: readonly Field[]): FixedArguments | undefined {
  if (args.some(({ type }) => fixedSize(type) === undefined)) return undefined;
  const parameters: Record<string, unknown> = { takesAnyBytes: args.every(({ type }) => takesAnyBytes(type)) };
  let size = 0;
  const parts = args.map(({ type }, index) => {
    const codec = fixedCodec(type);
    Object.assign(parameters, { [`read${index}`]: codec.read, [`write${index}`]: codec.write });
    const at = `at + ${size}`;
    size += codec.size;
    return { read: `read${index}(view, ${at})`, write: `write${index}(view, ${at}, values[${index}])` };
  });
  return compileSource(
    'arguments',
    parameters,
    `return {
      size: ${size},
      takesAnyBytes,
      write: (view, at, values) => ${[...parts.map(({ write }) => write), 'true'].join(' && ')},
      apply: (listener, view, at) => listener(${parts.map(({ read }) => read).join(', ')}),
    };`,
  );
}
