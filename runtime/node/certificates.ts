import { createPrivateKey, X509Certificate, type KeyObject } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { messageOf, SenError } from '../types/errors.js';
import { printable } from '../types/printable.js';
import { placesOf } from './config-path.js';
import { decodeKeyText } from './decode-key-text.js';

/** What a server proves itself with. `cert` and `key` are PEM text, as `https.createServer` takes them. */
export interface Identity {
  readonly cert: string;
  readonly key: string;
  /** The SHA-256 of the certificate, as Node writes it. */
  readonly fingerprint: string;
}

const PEM_START = '-----BEGIN ';
const PEM_CERTIFICATE = /-----BEGIN CERTIFICATE-----[^-]*-----END CERTIFICATE-----/g;

/** Reads the files of a `tls` setting, and checks that they belong together. It gives nothing if neither is named. */
export function loadIdentity(files: { cert: string; key: string }, configDir: string): Identity | undefined {
  if (!files.cert && !files.key) return undefined;
  if (!files.cert || !files.key) throw new SenError('invalid-value', 'tls: "cert" and "key" need each other');
  const chain = parseCertificates('tls.cert', readFile('tls.cert', files.cert, configDir));
  const key = parseKey('tls.key', readFile('tls.key', files.key, configDir));
  const own = chain.find((certificate) => certificate.checkPrivateKey(key));
  if (!own) throw new SenError('invalid-file', `tls.key: ${files.key} is not the key of the certificate ${files.cert}`);
  return {
    cert: [own, ...chain.filter((certificate) => certificate !== own)].join(''),
    key: key.export({ type: 'pkcs8', format: 'pem' }).toString(),
    fingerprint: own.fingerprint256,
  };
}

/** As `loadIdentity`, for a server whose `tls` setting has no use without one. */
export function requireIdentity(files: { cert: string; key: string }, configDir: string): Identity {
  const identity = loadIdentity(files, configDir);
  if (!identity) throw new SenError('invalid-value', 'tls: it needs "cert" and "key"');
  return identity;
}

/**
 * The authorities that a dialer trusts, as PEM text: those of `ca`, else of `SEN_CA`, each a path or PEM text.
 * Nothing means Node's own list. `setting` is what a message calls `ca`.
 */
export function loadAuthorities(setting: string, ca: string | undefined, configDir = '.'): string | undefined {
  const [name, source] = ca ? [setting, ca] : ['SEN_CA', process.env.SEN_CA];
  if (!source) return undefined;
  const file = source.includes(PEM_START)
    ? { path: 'the text', bytes: Buffer.from(source) }
    : readFile(name, source, configDir);
  return parseCertificates(name, file).join('');
}

interface KeyFile {
  readonly path: string;
  readonly bytes: Buffer;
}

function readFile(setting: string, given: string, configDir: string): KeyFile {
  // Not quoted, as it may be a private key.
  if (given.includes(PEM_START)) throw new SenError('invalid-value', `${setting}: expected a path, got PEM text`);
  const candidates = placesOf(given, configDir);
  const path = candidates.find((candidate) => existsSync(candidate));
  if (!path) throw new SenError('not-found', `${setting}: there is no file ${printable(candidates.join(' or '))}`);
  try {
    return { path, bytes: readFileSync(path) };
  } catch (cause) {
    throw new SenError('invalid-file', `${setting}: cannot read ${path}: ${messageOf(cause)}`, { cause });
  }
}

// Node's TLS passes over authorities that it cannot read, and then only says that it trusts nobody.
function parseCertificates(setting: string, { path, bytes }: KeyFile): X509Certificate[] {
  try {
    return (pemText(bytes).match(PEM_CERTIFICATE) ?? [bytes]).map((block) => new X509Certificate(block));
  } catch (cause) {
    throw new SenError('invalid-file', `${setting}: ${path} is not a certificate in PEM or DER form`, { cause });
  }
}

function parseKey(setting: string, { path, bytes }: KeyFile): KeyObject {
  const text = pemText(bytes);
  if (/BEGIN ENCRYPTED|Proc-Type: 4,ENCRYPTED/.test(text)) {
    throw new SenError('invalid-file', `${setting}: ${path} has a passphrase. Remove it with "openssl pkey".`);
  }
  try {
    return createPrivateKey(text);
  } catch (cause) {
    throw new SenError('invalid-file', `${setting}: ${path} is not a private key in PEM form`, { cause });
  }
}

function pemText(bytes: Uint8Array): string {
  return decodeKeyText(bytes)
    .split(/[\r\n]/)
    .map((line) => line.trim())
    .filter(Boolean)
    .join('\n');
}
