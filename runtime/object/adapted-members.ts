import type { ByteReader } from '../types/byte-reader.js';
import type { ByteWriter } from '../types/byte-writer.js';
import { decodeValue, encodeValue } from '../types/codec.js';
import { converterInto, isImpossible, isUnchanged } from '../types/convert.js';
import type { Field, Method, Property } from '../types/descriptors.js';
import { SenError } from '../types/errors.js';
import { Mismatch } from '../types/mismatch.js';
import type { Callable } from './runtime-class.js';

/** Turns the values of one list of arguments into those of another. */
export type ConvertArguments = (values: readonly unknown[], strict: boolean) => unknown[];

/** Matches arguments by name, and gives one that `from` lacks its default. Equal lists need nothing. */
export function argumentConverter(from: readonly Field[], to: readonly Field[]): ConvertArguments | undefined {
  const isEqual = ({ name, type }: Field, at: number): boolean =>
    from[at]?.name === name && isUnchanged(from[at].type, type);
  if (from.length === to.length && to.every(isEqual)) return undefined;
  const args = to.map((arg) => {
    const at = from.findIndex(({ name }) => name === arg.name);
    return { at, convert: converterInto(from[at]?.type, arg, `.${arg.name}`) };
  });
  return (values, strict) => args.map(({ at, convert }) => convert(values[at], strict));
}

/**
 * What calls the publisher's method or setter `theirs` with the arguments and the result of the reader's `own`.
 * If no call can work, each fails as one with a bad argument does: before it is sent.
 */
export function adaptCallable(className: string, theirs: Callable | undefined, own: Method | Property): Callable {
  const refusing = (code: SenError['code'], reason: string): Callable => {
    const refuse = (): never => {
      throw new SenError(code, `${own.name}: the publisher's version of ${className} ${reason}`);
    };
    const none = { write: refuse, readChecked: refuse };
    return { index: -1, name: own.name, member: own, args: none, result: none };
  };
  if (!theirs) return refusing('not-found', `has no such ${'args' in own ? 'method' : 'property'}`);
  const { member } = theirs;
  if ('type' in member && member.access !== 'writable') return refusing('not-allowed', 'does not let others set it');
  const [given, needed] = [argumentsOf(own), argumentsOf(member)];
  const lacking = needed.find((arg) => !given.some(({ name }) => name === arg.name));
  if (lacking) return refusing('invalid-type', `also needs the argument ${lacking.name}: ${lacking.type.name}`);
  const [[returned], [awaited]] = [resultOf(member), resultOf(own)];
  if (returned && awaited && isImpossible(returned.type, awaited.type))
    return refusing('invalid-type', `returns ${returned.type.name}, which does not convert to ${awaited.type.name}`);

  const toTheirs = argumentConverter(given, needed);
  const toOwn = argumentConverter(resultOf(member), resultOf(own));
  const prefix = 'args' in own ? own.name : '';
  const write = (writer: ByteWriter, values: readonly unknown[], maxValueBytes: number): void => {
    const checked = given.map(({ name, type }, at) =>
      decodeValue(type, encodeValue(type, values[at], `${prefix}.${name}`)),
    );
    try {
      theirs.args.write(writer, toTheirs?.(checked, true) ?? checked, maxValueBytes);
    } catch (error) {
      throw error instanceof Mismatch ? error.at(prefix) : error;
    }
  };
  return {
    ...theirs,
    ...(toTheirs && { args: { write, readChecked: (reader: ByteReader) => theirs.args.readChecked(reader) } }),
    ...(toOwn && {
      result: {
        write: (...args) => theirs.result.write(...args),
        readChecked: (reader) => toOwn(theirs.result.readChecked(reader), false),
      },
    }),
  };
}

/** The arguments of a method, or the one of a setter. */
export function argumentsOf(member: Method | Property): readonly Field[] {
  return 'args' in member ? member.args : [member];
}

function resultOf(member: Method | Property): Field[] {
  return 'args' in member && member.returns ? [{ name: 'result', type: member.returns }] : [];
}
