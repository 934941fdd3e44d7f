import { parseXml, XmlElement, XmlError, XmlText } from '@rgrove/parse-xml';
import { MAX_FOM_FILE_BYTES, MAX_NESTING } from '../../runtime/types/limits.js';
import { DiagnosticsError, type Diagnostic, type SourceFile } from '../text/diagnostics.js';
import { readTextFile } from '../text/read-text-file.js';

const DECLARED_ENCODING = /^\s*<\?xml[^>]*?\bencoding\s*=\s*["']([\w.:-]+)/;
const DECLARATION = /^\s*<\?xml\s[^>]*\?>/;
const TOO_DEEP = `the XML is nested deeper than the limit of ${MAX_NESTING} levels`;

/** An XML element, and where its start tag is. Tags have no namespace prefix. */
export interface Element {
  readonly tag: string;
  readonly attributes: Readonly<Record<string, string>>;
  readonly children: readonly Element[];
  readonly text: string;
  readonly file: SourceFile;
  readonly offset: number;
}

/** Notes a problem with an element, or with its value `key`. */
export type Report = (at: Element, key: string, message: string, severity?: Diagnostic['severity']) => void;

/** The text of an XML file. Throws a `DiagnosticsError`. */
export function readXmlText(path: string): SourceFile {
  return readTextFile(path, MAX_FOM_FILE_BYTES, (start) => DECLARED_ENCODING.exec(start)?.[1]);
}

/** The root element of a file. A DOCTYPE is neither fetched nor expanded. Throws a `DiagnosticsError`. */
export function parseElements(file: SourceFile): Element {
  const refusal = (message: string, offset: number) =>
    new DiagnosticsError([{ severity: 'error', message, file, offset }]);

  function convert({ name, attributes, children: nodes, start }: XmlElement, depth: number): Element {
    if (depth > MAX_NESTING) throw refusal(TOO_DEEP, start);
    const children: Element[] = [];
    let text = '';
    for (const node of nodes) {
      if (node instanceof XmlElement) children.push(convert(node, depth + 1));
      else if (node instanceof XmlText) text += node.text;
    }
    return { tag: name.slice(name.indexOf(':') + 1), attributes, children, text, file, offset: start };
  }

  // The declaration has done its job, and the parser would refuse a blank line before it.
  const text = file.text.replace(DECLARATION, (declaration) => ' '.repeat(declaration.length));
  try {
    return convert(parseXml(text, { includeOffsets: true }).root!, 1);
  } catch (error) {
    if (error instanceof RangeError) throw refusal(TOO_DEEP, 0);
    if (!(error instanceof XmlError)) throw error;
    const reason = error.message.replace(/ \(line \d+, column \d+\)\n.*/s, '');
    throw refusal(`this is not well-formed XML: ${reason}`, unitsIn(text, error.pos));
  }
}

/** The children with this tag. */
export function childrenOf(element: Element, tag: string): Element[] {
  return element.children.filter((child) => child.tag === tag);
}

/** A value of an element: an XML attribute in IEEE 1516-2000, and a child in later dialects. Empty if left out. */
export function valueOf(element: Element, key: string): string {
  return (element.attributes[key] ?? element.children.find(({ tag }) => tag === key)?.text ?? '').trim();
}

/** Where the value `key` of an element is written or, if it is not, the element's tag. */
export function rangeOf(element: Element, key: string): { file: SourceFile; offset: number; length: number } {
  const { file } = element;
  const child = element.children.find(({ tag }) => tag === key);
  const start = (child ?? element).offset;
  const pattern = child
    ? /<[^>]*>\s*([^<]*[^<\s])/dy
    : new RegExp(`<(?:[^>"']|"[^"]*"|'[^']*')*?\\s${key}\\s*=\\s*["']([^"']+)`, 'dy');
  pattern.lastIndex = start;
  const [from, to] = pattern.exec(file.text)?.indices?.[1] ?? [start, start + (child ?? element).tag.length + 1];
  return { file, offset: from, length: to - from };
}

// The parser's errors count code points.
function unitsIn(text: string, codePoints: number): number {
  let offset = 0;
  for (let count = 0; count < codePoints && offset < text.length; count++) {
    offset += text.codePointAt(offset)! > 0xffff ? 2 : 1;
  }
  return offset;
}
