import { packageOf, shortName, type Field, type Method, type Property } from '../../runtime/types/descriptors.js';
import { printable } from '../../runtime/types/printable.js';
import type { TypeRef, TypeSpec } from '../../runtime/types/specs.js';
import { GENERATED_MARK } from '../text/generated-mark.js';
import { ancestorsOf, isClassSpec, spell } from './members.js';

const SITE = `site_name: Reference
use_directory_urls: false
markdown_extensions: [tables, toc]
`;

/** Generates a site for MkDocs: its settings, and under docs/ an index and a page for each package. */
export function emitMkDocs(specs: readonly TypeSpec[]): Map<string, string> {
  return new Map([
    ['mkdocs.yml', SITE],
    ...[...emitPages(specs)].map(([name, text]) => [`docs/${name}`, text] as const),
  ]);
}

function emitPages(specs: readonly TypeSpec[]): Map<string, string> {
  const packages = new Map<string, TypeSpec[]>();
  for (const spec of specs.toSorted((a, b) => Number(isClassSpec(b)) - Number(isClassSpec(a)))) {
    const own = packages.get(packageOf(spec.name)) ?? [];
    packages.set(packageOf(spec.name), own);
    own.push(spec);
  }
  const names = [...packages.keys()].sort();
  const rowOf = (name: string): string[] => [`[${text(name)}](${fileOf(name)})`, String(packages.get(name)?.length)];
  const pages = names.map(
    (name) => [fileOf(name), page([`# ${text(name)}`, ...(packages.get(name) ?? []).flatMap(sectionOf)])] as const,
  );
  return new Map([['index.md', page(['# Reference', table(['Package', 'Types'], names.map(rowOf))])], ...pages]);
}

function fileOf(name: string): string {
  return `${/^(index|readme)$/i.test(name) ? `${name}-package` : name}.md`;
}

// MkDocs takes a page's title from its heading only if that comes first.
function page([heading, ...blocks]: readonly string[]): string {
  return `${[heading, `<!-- ${GENERATED_MARK} -->`, ...blocks].filter(Boolean).join('\n\n')}\n`;
}

/** As entities, since Markdown's dialects differ in what a backslash escapes. */
function text(raw = ''): string {
  const special = /[&<>\\`*[\]{}|#!~]|(?<![A-Za-z\d])_|_(?![A-Za-z\d])|^[-+=]|(?<=^\d+)[.)]/g;
  return printable(raw.trim().replace(/\s+/g, ' ')).replace(special, (character) => `&#${character.charCodeAt(0)};`);
}

function link(ref: TypeRef): string {
  const named = (name: string): string =>
    name.includes('.')
      ? `[${text(shortName(name))}](${fileOf(packageOf(name))}#${shortName(name).toLowerCase()})`
      : name;
  return spell(ref, named, ['&lt;', '&gt;']);
}

/** A column that is empty throughout is left out. */
function table(titles: readonly string[], rows: readonly (readonly string[])[]): string {
  const used = titles.map((_, at) => rows.some((row) => row[at] !== ''));
  const lineOf = (cells: readonly string[]): string => `| ${cells.filter((_, at) => used[at]).join(' | ')} |`;
  return rows.length === 0 ? '' : [titles, titles.map(() => '---'), ...rows].map(lineOf).join('\n');
}

function sectionOf(spec: TypeSpec): string[] {
  const ancestors = ancestorsOf(spec).map(link).join(', ');
  const kind = `${isClassSpec(spec) && spec.abstract ? 'abstract ' : ''}${spec.kind}`;
  const [detail = '', ...tables] = bodyOf(spec);
  return [
    `## ${text(shortName(spec.name))}`,
    `_${kind}_${detail}${ancestors && `, with all members of ${ancestors}`}`,
    text(spec.doc),
    ...tables,
  ];
}

function bodyOf(spec: TypeSpec): string[] {
  switch (spec.kind) {
    case 'enum':
      return [
        ` in ${spec.storage}`,
        table(
          ['Name', 'Number', 'Meaning'],
          spec.enumerators.map(({ name, key, doc }) => [text(name), String(key), text(doc)]),
        ),
      ];
    case 'quantity': {
      const parts = { in: spec.unit, from: spec.min, 'up to': spec.max };
      return [
        ` of ${spec.storage}${Object.entries(parts)
          .map(([word, value]) => (value === undefined ? '' : `, ${word} ${value}`))
          .join('')}`,
      ];
    }
    case 'alias':
      return [` of ${link(spec.target)}`];
    case 'struct':
      return ['', fieldTable('Field', spec.fields)];
    case 'variant':
      return ['', fieldTable('Alternative', spec.alternatives)];
    case 'sequence':
    case 'array':
    case 'optional':
      return [`: ${link(spec)}`];
    default:
      return [
        '',
        fieldTable('Property', spec.properties ?? []),
        callTable('Method', spec.methods ?? []),
        callTable('Event', spec.events ?? []),
      ];
  }
}

function fieldTable(title: string, fields: readonly Property<TypeRef>[]): string {
  const rows = fields.map(({ name, type, default: usual, access, transport, tags = [], doc }) => [
    text(name),
    link(type),
    text(JSON.stringify(usual)),
    text([access, transport, ...tags.map((tag) => `tag: ${tag}`)].filter(Boolean).join(', ')),
    text(doc),
  ]);
  return table([title, 'Type', 'Default', 'Attributes', 'Meaning'], rows);
}

function callTable(title: string, calls: readonly Method<TypeRef>[]): string {
  const argumentOf = ({ name, type, doc }: Field<TypeRef>): string =>
    `${text(name)}: ${link(type)}${doc ? `. ${text(doc)}` : ''}`;
  const rows = calls.map((call) => [
    text(call.name),
    call.args.map(argumentOf).join('<br>'),
    call.returns ? link(call.returns) : '',
    [call.transport, ...(['const', 'local', 'deferred'] as const).filter((flag) => call[flag])]
      .filter(Boolean)
      .join(', '),
    text(call.doc),
  ]);
  return table([title, 'Arguments', 'Result', 'Attributes', 'Meaning'], rows);
}
