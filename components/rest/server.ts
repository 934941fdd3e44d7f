import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import { getRequestListener, type HttpBindings } from '@hono/node-server';
import { RESPONSE_ALREADY_SENT } from '@hono/node-server/utils/response';
import { Hono, type Context } from 'hono';
import { getCookie } from 'hono/cookie';
import { decodeText } from '../../compiler/text/decode-text.js';
import type { Inspector } from '../../runtime/bus/inspection.js';
import type { RequestGuard } from '../../runtime/node/request-guard.js';
import type { Log } from '../../runtime/object/api.js';
import { SenError } from '../../runtime/types/errors.js';
import { parseJson, stringifyJson } from '../../runtime/types/json-text.js';
import type { Clients } from './clients.js';
import { GENERAL_ROUTES } from './general-routes.js';
import { OBJECT_ROUTES } from './object-routes.js';
import { openApiOf } from './openapi.js';
import { Refusal } from './refusal.js';
import type { Asked, Route } from './route.js';
import { SCHEMAS } from './schemas.js';

const MOST_BODY_BYTES = 16 * 1024 * 1024;
/** For those who have not signed in. */
const MOST_OPEN_BODY_BYTES = 4096;

const ROUTES: readonly Route[] = [
  ...GENERAL_ROUTES,
  ...OBJECT_ROUTES,
  {
    at: 'GET /openapi.json',
    summary: 'This document',
    isOpen: true,
    gives: SCHEMAS.OpenApi,
    answer: () => openApiOf(ROUTES),
  },
];

/** What the routes work with. */
export interface Served {
  readonly clients: Clients;
  readonly inspector: Inspector;
  readonly guard: RequestGuard;
  readonly log: Log;
}

type Env = { Bindings: HttpBindings };

/** Answers requests: first the guard against foreign pages, then the token, then the route. */
export function requestListener(served: Served): RequestListener {
  // The path as it was sent, as a URL would resolve an object that is called "..".
  const app = new Hono<Env>({
    getPath: (_, options) => (options?.env?.incoming.url ?? '').replace(/\/?(\?.*)?$/s, ''),
  });
  for (const route of ROUTES) {
    const [method = '', path = ''] = route.at.split(' ');
    app.on(method, `/api${path.replace(/\{(\w+)\}/g, ':$1')}`, (context) => answer(route, context, served));
  }
  app.notFound(({ req, env }) => send(env.outgoing, 404, { error: `there is no route ${req.method} ${req.path}` }));
  app.onError((error, { env }) => {
    const status = error instanceof Refusal ? error.status : error instanceof SenError ? 400 : 500;
    if (status === 500) served.log.error(error.stack ?? error.message);
    return send(env.outgoing, status, { error: error.message });
  });
  const route = getRequestListener(app.fetch, { overrideGlobalObjects: false });

  return (request, response) => {
    const { origin, 'access-control-request-headers': wantedHeaders = '' } = request.headers;
    const refusal = served.guard(request.headers);
    response.setHeader('Cache-Control', 'no-store').setHeader('X-Content-Type-Options', 'nosniff');
    if (refusal !== undefined) return void send(response, 403, { error: refusal });
    if (origin !== undefined) {
      response.setHeader('Access-Control-Allow-Origin', origin).setHeader('Access-Control-Allow-Credentials', 'true');
    }
    if (request.method === 'HEAD') return void send(response, 404, { error: 'HEAD is not served' });
    if (request.method !== 'OPTIONS') return void route(request, response);
    response.setHeader('Access-Control-Allow-Methods', 'GET, POST, PUT, DELETE');
    response.setHeader('Access-Control-Allow-Headers', wantedHeaders).writeHead(204).end();
  };
}

async function answer(route: Route, context: Context<Env>, { clients, inspector }: Served): Promise<Response> {
  const { req, env } = context;
  const bearer = /^Bearer +(\S+)/i.exec(req.header('Authorization') ?? '')?.[1];
  const client = route.isOpen ? undefined : await clients.bearerOf([getCookie(context, 'token'), bearer]);
  const text = route.takes ? await textOf(env.incoming, client ? MOST_BODY_BYTES : MOST_OPEN_BODY_BYTES) : '';
  let parsed: unknown;
  const asked = {
    clients,
    client,
    inspector,
    params: req.param(),
    query: req.query(),
    // Parsed on use, as a getter ignores it.
    get body() {
      return (parsed ??= text.trim() === '' ? undefined : parseJson(text));
    },
    response: env.outgoing,
  } as Asked;
  const result = await route.answer(asked);
  return route.gives === 'stream' ? RESPONSE_ALREADY_SENT : send(env.outgoing, 200, result);
}

async function textOf(request: IncomingMessage, mostBytes: number): Promise<string> {
  const tooLarge = (): Refusal => new Refusal(413, `the body is larger than ${mostBytes} bytes`);
  if (Number(request.headers['content-length']) > mostBytes) throw tooLarge();
  const pieces: Buffer[] = [];
  let size = 0;
  try {
    for await (const piece of request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
      if ((size += piece.length) > mostBytes) break;
      pieces.push(piece);
    }
  } catch {
    throw new Refusal(400, 'the body is incomplete');
  }
  if (size > mostBytes) throw tooLarge();
  return decodeText(Buffer.concat(pieces));
}

function send(response: ServerResponse, status: number, json: unknown): Response {
  const body = stringifyJson(json);
  response
    .writeHead(status, { 'Content-Type': 'application/json', 'Content-Length': Buffer.byteLength(body) })
    .end(body);
  return RESPONSE_ALREADY_SENT;
}
