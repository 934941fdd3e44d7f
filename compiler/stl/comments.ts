import type { IToken } from 'chevrotain';
import type { Documentation } from './syntax.js';

const RULER = /^\/\/ ?--/;
const PARAM = /^@param\s+(\w+):?\s*(.*)$/ds;

/** A file's comments, by the tokens that they document. */
export class Comments {
  readonly #above = new Map<IToken, IToken[]>();
  readonly #behind = new Map<IToken, IToken[]>();

  constructor(tokens: readonly IToken[], comments: readonly IToken[]) {
    let at = 0;
    for (let index = 0; index <= tokens.length && at < comments.length; index++) {
      const from = at;
      while (at < comments.length && comments[at]!.startOffset < (tokens[index]?.startOffset ?? Infinity)) at++;
      if (at > from) this.#share(comments.slice(from, at), tokens[index - 1], tokens[index]);
    }
  }

  /** The comments right above `first`, and those that end the line after any of `ends`. Each is given out once. */
  take(first: IToken, ends: readonly IToken[]): Documentation | undefined {
    const found = [take(this.#above, first), ...ends.map((end) => take(this.#behind, end))].flat();
    return found.length > 0 ? read(found) : undefined;
  }

  #share(gap: IToken[], previous: IToken | undefined, next: IToken | undefined): void {
    let behind = 0;
    if (previous && previous.endLine !== next?.startLine) {
      while (behind < gap.length && gap[behind]!.startLine === previous.endLine) behind++;
      while (behind > 0 && continues(gap[behind - 1]!, gap[behind], next)) behind++;
      this.#behind.set(previous, gap.slice(0, behind));
    }
    if (!next) return;
    let above = gap.length;
    while (above > behind && gap[above - 1]!.endLine! + 1 >= (gap[above] ?? next).startLine!) above--;
    this.#above.set(next, gap.slice(above));
  }
}

// A comment at the end of a line may go on in the same column of the next.
function continues(upper: IToken, lower: IToken | undefined, next: IToken | undefined): boolean {
  if (!lower || lower.startColumn === next?.startColumn) return false;
  return lower.startLine === upper.endLine! + 1 && lower.startColumn === upper.startColumn;
}

function take(comments: Map<IToken, IToken[]>, token: IToken): IToken[] {
  const found = comments.get(token) ?? [];
  comments.delete(token);
  return found;
}

function read(comments: readonly IToken[]): Documentation {
  const lines: string[] = [];
  const params: Documentation['params'][number][] = [];
  let open: Documentation['params'][number] | undefined;
  for (const { text, offset } of comments.filter(({ image }) => !RULER.test(image)).flatMap(linesOf)) {
    const param = PARAM.exec(text);
    if (param) {
      const name = { text: param[1]!, offset: offset + param.indices![1]![0], length: param[1]!.length };
      params.push((open = { name, text: param[2]! }));
    } else if (open && text !== '' && !text.startsWith('@')) {
      open.text = `${open.text} ${text}`.trim();
    } else {
      open = undefined;
      lines.push(text);
    }
  }
  return { text: lines.join('\n').trim(), params };
}

function linesOf({ image, startOffset }: IToken): { text: string; offset: number }[] {
  const block = image.startsWith('/*');
  let offset = startOffset;
  return (block ? image.replace(/\*\/$/, '') : image).split('\n').map((line, index) => {
    const marker = !block ? /^\/+[!<]*\s*/ : index === 0 ? /^\/\**\s*/ : /^\s*\**\s*/;
    const skipped = marker.exec(line)![0].length;
    const found = { text: line.slice(skipped).trimEnd(), offset: offset + skipped };
    offset += line.length + 1;
    return found;
  });
}
