import { basename, join } from 'node:path';
import { expect } from 'vitest';
import { compileFom, formatDiagnostics, type Compilation, type TypeSpec } from '../../../compiler/index.js';
import { positionOf } from '../../../compiler/text/diagnostics.js';
import { tempFolder, type Files } from '../../support/folders.js';

type Values = Record<string, string | number>;

/** An element whose values are children, as in IEEE 1516-2010. */
export function tag(name: string, values: Values, ...children: string[]): string {
  const own = Object.entries(values).map(([key, value]) => `<${key}>${value}</${key}>`);
  return `<${name}>${own.join('')}${children.map((child) => `\n${child}`).join('')}</${name}>`;
}

export const fom = (...parts: string[]) => tag('objectModel', {}, ...parts);
export const objects = (...parts: string[]) => tag('objects', {}, objectClass('HLAobjectRoot', ...parts));
export const interactions = (...parts: string[]) =>
  tag('interactions', {}, interaction('HLAinteractionRoot', ...parts));
export const objectClass = (name: string, ...parts: string[]) => tag('objectClass', { name }, ...parts);
export const interaction = (name: string, ...parts: string[]) => tag('interactionClass', { name }, ...parts);
export const attribute = (name: string, dataType: string, more?: Values) =>
  tag('attribute', { name, dataType, ...more });
export const parameter = (name: string, dataType: string, more?: Values) =>
  tag('parameter', { name, dataType, ...more });

/** The data types of a module, each in its table. */
export const dataTypes = (...types: string[]) =>
  tag('dataTypes', {}, ...types.map((type) => tag(`${/\w+/.exec(type)![0]}Types`, {}, type)));
export const simple = (name: string, representation: string, units = 'NA') =>
  tag('simpleData', { name, representation, units });
export const array = (name: string, dataType: string, cardinality: string) =>
  tag('arrayData', { name, dataType, cardinality });
export const record = (name: string, fields: Record<string, string>) =>
  tag(
    'fixedRecordData',
    { name },
    ...Object.entries(fields).map(([name, dataType]) => tag('field', { name, dataType })),
  );
export const enumeration = (name: string, ...values: [string, string | number][]) =>
  tag(
    'enumeratedData',
    { name, representation: 'HLAoctet' },
    ...values.map(([name, value]) => tag('enumerator', { name, value })),
  );
export const variant = (name: string, ...alternatives: Values[]) =>
  tag('variantRecordData', { name }, ...alternatives.map((values) => tag('alternative', values)));

/** Compiles a layout, or one module of the package `p`. */
export function compileLayout(source: string | Files): Compilation {
  return compileFom([join(tempFolder(typeof source === 'string' ? { 'p/M.xml': source } : source))]);
}

/** The specs of a compilation that must have no diagnostics, by name. */
export function byName({ specs, diagnostics }: Compilation): Record<string, TypeSpec> {
  expect(formatDiagnostics(diagnostics)).toBe('');
  return Object.fromEntries(specs.map((spec) => [spec.name, spec]));
}

export const typesOf = (source: string | Files) => byName(compileLayout(source));

/** Each diagnostic as `file:line "the text under the caret" message`, with no folders. */
export function problemsOf(source: string | Files): string[] {
  return compileLayout(source).diagnostics.map(({ severity, message, file, offset = 0, length = 0 }) => {
    const place =
      file && `${basename(file.path)}:${positionOf(file, offset).line} "${file.text.slice(offset, offset + length)}" `;
    return `${place ?? ''}${severity === 'warning' ? 'warning: ' : ''}${message.replace(/\S*[\\/](?=\w+\.xml)/g, '')}`;
  });
}
