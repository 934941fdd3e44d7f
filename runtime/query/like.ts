const ANY_RUN = -1;
const ANY_ONE = -2;

/**
 * The test for a `LIKE` pattern: `%` is any run of characters, `_` is one, and a backslash makes a following `%`, `_`
 * or backslash plain. It only ever goes back to the last `%`, so it takes at most text times pattern steps.
 */
export function likeMatcher(pattern: string): (text: string) => boolean {
  const parts = (pattern.match(/\\[%_\\]|[^]/gu) ?? []).map((part) => {
    if (part === '%') return ANY_RUN;
    if (part === '_') return ANY_ONE;
    return part.codePointAt(part.length > 1 && part.startsWith('\\') ? 1 : 0);
  });
  return (text) => {
    let part = 0;
    let afterRun = -1;
    let runEnd = 0;
    for (let at = 0; at < text.length;) {
      const wanted = parts[part];
      if (wanted === ANY_RUN) {
        afterRun = ++part;
        if (part === parts.length) return true;
        runEnd = at;
      } else if (wanted === ANY_ONE || wanted === text.codePointAt(at)) {
        at += widthAt(text, at);
        part++;
      } else {
        if (afterRun < 0) return false;
        at = runEnd += widthAt(text, runEnd);
        part = afterRun;
      }
    }
    while (parts[part] === ANY_RUN) part++;
    return part === parts.length;
  };
}

function widthAt(text: string, at: number): number {
  return (text.codePointAt(at) ?? 0) > 0xffff ? 2 : 1;
}
