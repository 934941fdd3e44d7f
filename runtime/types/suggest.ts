import { distance } from 'fastest-levenshtein';
import { printable } from './printable.js';

const MOST_EDITS = 3;

/** The candidate that `word` most likely misspells, if one is near. Letter case only breaks ties. */
export function suggest(word: string, candidates: Iterable<string>): string | undefined {
  const lower = word.toLowerCase();
  const allowed = Math.min(MOST_EDITS, Math.floor((word.length + 1) / 3));
  let best: string | undefined;
  let bestScore = Infinity;
  for (const candidate of candidates) {
    if (candidate === word || Math.abs(candidate.length - word.length) > allowed) continue;
    const other = candidate.toLowerCase();
    const edits = isSwap(lower, other) ? 1 : distance(lower, other);
    if (edits > allowed) continue;
    const score = edits + distance(word, candidate) / (word.length + MOST_EDITS + 1);
    if (score < bestScore) [best, bestScore] = [candidate, score];
  }
  return best;
}

/** ` Did you mean "x"?` to append to a message, or nothing if no candidate is near. */
export function didYouMean(word: string, candidates: Iterable<string>): string {
  const nearest = suggest(word, candidates);
  return nearest === undefined ? '' : ` Did you mean "${printable(nearest)}"?`;
}

// Two neighbours that changed places are one slip of the fingers, but two edits.
function isSwap(a: string, b: string): boolean {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  return at + 1 < a.length && a.slice(0, at) + a.charAt(at + 1) + a.charAt(at) + a.slice(at + 2) === b;
}
