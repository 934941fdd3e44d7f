import { readFileSync } from 'node:fs';
import {
  credsAuthenticator,
  type Authenticator,
  type ConnectionOptions,
  type TlsOptions,
} from '@nats-io/transport-node';
import type { Configuration } from '../../gen/sen.components.nats.js';
import { loadAuthorities, loadIdentity } from '../../runtime/node/certificates.js';
import { locate } from '../../runtime/node/config-path.js';
import { decodeKeyText } from '../../runtime/node/decode-key-text.js';
import { messageOf, SenError } from '../../runtime/types/errors.js';

/** One server, and how to sign in to it. */
export interface Server {
  /** Its address for the log, without credentials. */
  readonly name: string;
  readonly options: ConnectionOptions;
}

type SignIn = Pick<ConnectionOptions, 'user' | 'pass' | 'token' | 'authenticator'>;

/** What all subjects begin with. */
export function subjectOf({ subject }: Configuration): string {
  if (/^([\w-]+(\.[\w-]+)*)?$/.test(subject) && subject.length <= 200) return subject || 'sen';
  throw invalid('subject: expected words of letters, digits, "_" and "-" with dots between them, such as team.sim1');
}

/** Checks the settings and reads their files. No error quotes a value that may be secret. */
export function serversOf(config: Configuration, configDir: string): Server[] {
  if (config.servers.length === 0) throw invalid('servers: name at least one, such as nats://127.0.0.1:4222');
  const signIn = signInOf(config, configDir);
  return config.servers.map((text, index) => {
    const { scheme, host, port, inUrl } = parseServer(text, index);
    const address = `${host}:${port}`;
    // Without `host`, the client would check the certificate of an IP address against the name localhost.
    const tls = (config.tls ?? scheme === 'tls:') && {
      ...tlsOf(config.tls, configDir),
      host: host.replace(/^\[|\]$/g, ''),
    };
    const options = { servers: address, ...(inUrl ?? signIn), ...(tls ? { tls } : {}) };
    return { name: `${scheme}//${address}`, options };
  });
}

function parseServer(text: string, index: number): { scheme: string; host: string; port: string; inUrl?: SignIn } {
  try {
    const url = new URL(/:\/\/|@/.test(text) ? text.trim() : `nats://${text.trim()}`);
    if (
      ['nats:', 'tls:'].includes(url.protocol) &&
      /^([\w.-]+|\[.+\])$/.test(url.hostname) &&
      url.pathname.length < 2
    ) {
      const [user, pass] = [decodeURIComponent(url.username), decodeURIComponent(url.password)];
      const inUrl = pass ? { user, pass } : { token: user };
      return { scheme: url.protocol, host: url.hostname, port: url.port || '4222', ...(user ? { inUrl } : {}) };
    }
  } catch {
    // Node's own error would carry the URL, and with it a password.
  }
  throw invalid(`servers[${index}]: expected nats://host:port, tls://host:port or host:port`);
}

function signInOf(config: Configuration, configDir: string): SignIn {
  const { user, password, authToken, credsFile } = config;
  const given = (['user', 'authToken', 'credsFile'] as const).filter((key) => config[key]);
  if (given.length > 1) throw invalid(`${given.join(' and ')}: give only one way to sign in`);
  if (password && !user) throw invalid('password: it needs a user');
  if (credsFile) return { authenticator: readCreds(credsFile, configDir) };
  if (authToken) return { token: authToken };
  return user ? { user, pass: password } : {};
}

function readCreds(path: string, configDir: string): Authenticator {
  const authenticator = credsAuthenticator(Buffer.from(readCredsText(path, configDir)));
  try {
    authenticator('a trial');
    return authenticator;
  } catch {
    throw new SenError('invalid-file', `credsFile: ${path} does not hold a user's JWT and seed`);
  }
}

function tlsOf(files: Configuration['tls'], configDir: string): TlsOptions {
  const identity = files && loadIdentity(files, configDir);
  const ca = loadAuthorities('tls.ca', files?.ca, configDir);
  return { ...(identity ? { cert: identity.cert, key: identity.key } : {}), ...(ca ? { ca } : {}) };
}

// The client's reader of .creds files needs a line feed, and nothing else, at the end of every line.
function readCredsText(path: string, configDir: string): string {
  try {
    const bytes = readFileSync(locate(path, configDir));
    return `${decodeKeyText(bytes)}\n`.replace(/[ \t]*(\r\n?|\n)/g, '\n');
  } catch (error) {
    throw new SenError('invalid-file', `credsFile: cannot read ${path}: ${messageOf(error)}`);
  }
}

function invalid(text: string): SenError {
  return new SenError('invalid-value', text);
}
