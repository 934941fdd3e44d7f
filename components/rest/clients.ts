import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';
import { sign, verify } from 'hono/jwt';
import type { Api } from '../../runtime/object/api.js';
import { Client } from './client.js';
import { Refusal } from './refusal.js';

const MOST_CLIENTS = 256;

/** Those who have signed in, by their ids. */
export class Clients {
  readonly #api: Api<unknown>;
  readonly #secret: string | undefined;
  /** Tokens last for one run. */
  readonly #key = randomBytes(32).toString('hex');
  readonly #byId = new Map<string, Client>();

  /** Without a secret, any id is signed in. */
  constructor(api: Api<unknown>, secret: string | undefined) {
    this.#api = api;
    this.#secret = secret;
  }

  /** Gives a token, and discards all that this id had. */
  signIn(id: string, secret: string | undefined): Promise<string> {
    const hashOf = (text: string): Buffer => createHash('sha256').update(text).digest();
    if (this.#secret !== undefined && !timingSafeEqual(hashOf(secret ?? ''), hashOf(this.#secret))) {
      throw new Refusal(401, secret === undefined ? 'this server needs {id, secret}' : 'the secret is wrong');
    }
    this.#drop(id);
    if (this.#byId.size >= MOST_CLIENTS) {
      const [oldest] = [...this.#byId].sort(([, a], [, b]) => b.idleMs - a.idleMs);
      if (!oldest || oldest[1].hasStream) throw new Refusal(429, `${MOST_CLIENTS} clients have a stream open`);
      this.#drop(oldest[0]);
    }
    this.#byId.set(id, new Client(this.#api));
    return sign({ sub: id }, this.#key, 'HS256');
  }

  /** The client of the first of these tokens that is valid. */
  async bearerOf(tokens: readonly (string | undefined)[]): Promise<Client> {
    for (const token of tokens) {
      const claims = token === undefined ? undefined : await verify(token, this.#key, 'HS256').catch(() => undefined);
      const client = claims && this.#byId.get(claims.sub as string);
      client?.touch();
      if (client) return client;
    }
    const problem = tokens.some(Boolean) ? 'the token is wrong or has expired' : 'this needs a token';
    throw new Refusal(401, `${problem}: sign in with POST /api/auth`);
  }

  dropIdle(milliseconds: number): void {
    for (const [id, client] of this.#byId) if (client.idleMs > milliseconds) this.#drop(id);
  }

  close(): void {
    for (const id of this.#byId.keys()) this.#drop(id);
  }

  #drop(id: string): void {
    this.#byId.get(id)?.close();
    this.#byId.delete(id);
  }
}
