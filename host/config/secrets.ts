import type { Place } from './nodes.js';

const SECRET_NAME = /(token|secret|password|passphrase|api_?key|private_?key)s?$/i;
const URL_PASSWORD = /(?<=:\/\/)[^\s/@]+(?=@(?!env\())/g;

/** Stands in for whatever YAML would say about a secret, as that may quote it. */
export const MISREAD_SECRET =
  'YAML cannot read this secret as it is. Put quotes around the @env(...), of a kind that the secret does not hold.';

/** Whether a key or an environment variable of this name holds a secret. */
export function isSecretName(name: string): boolean {
  return SECRET_NAME.test(name);
}

/** Whether YAML text takes its value from a variable that holds a secret. */
export function readsSecretVariable(source: string): boolean {
  return (
    source.includes('@env(') && [...source.matchAll(/@env\(\s*(\w+)/g)].some(([, name = '']) => isSecretName(name))
  );
}

/** Text without the user and password of its URLs. Its length stays the same if `mask` keeps it. */
export function withoutUrlCredentials(text: string, mask: (credentials: string) => string): string {
  return text.replace(URL_PASSWORD, mask);
}

/** A file's text with stars for its secrets, so that a message can quote any line. No position moves. */
export function maskSecrets(text: string, secrets: readonly Place[]): string {
  const spans = secrets.flatMap((place) => (place.file ? [place] : [])).sort((a, b) => a.offset - b.offset);
  let masked = '';
  for (const { offset, length } of spans) {
    masked += text.slice(masked.length, offset);
    const secret = text.slice(masked.length, offset + length);
    masked += /^["']?@env\([^,]*\)["']?$/.test(secret) ? secret : stars(secret);
  }
  return withoutUrlCredentials(masked + text.slice(masked.length), stars);
}

function stars(text: string): string {
  return text.replace(/\S/g, '*');
}
