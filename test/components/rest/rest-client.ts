import { once } from 'node:events';
import { request } from 'node:http';
import { Ajv } from 'ajv';
import { expect, onTestFinished } from 'vitest';
import { DEPOT, vans } from '../../support/depot.js';
import { systemIn } from '../../support/system.js';

/** Starts a kernel with `rest`. Each answer that `ask` gets is held against the OpenAPI document. */
export async function startRest(settings = {}, ...objects: object[]) {
  const kernel = systemIn(DEPOT).start({
    load: [{ name: 'rest', port: 0, group: 2, ...settings }],
    build: vans({}, ...objects),
  });
  await kernel.waitFor(/serving \S+\/api/);
  const port = Number(/serving \S+:(\d+)/.exec(kernel.stderr)[1]);
  let token: string | undefined;

  const open = (line: string, headers = {}) => {
    const [method, path] = line.split(' ');
    const own = { ...(token && { Authorization: `Bearer ${token}` }), ...headers };
    const sent = request({
      host: '127.0.0.1',
      port,
      method,
      path: path.replace(/^(?!\/)/, '/api/'),
      headers: own,
      agent: false,
    });
    onTestFinished(() => void sent.destroy());
    return sent.on('error', () => {});
  };
  const answerTo = async (sent) => {
    const [response] = await once(sent, 'response');
    const text = Buffer.concat(await response.toArray()).toString();
    return { status: response.statusCode, headers: response.headers, text, json: text && JSON.parse(text) };
  };
  const document = (await answerTo(open('GET openapi.json').end())).json;
  const ajv = new Ajv({ strict: false }).addSchema(document, 'api');
  const operations = Object.entries(document.paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({ path, method, operation })),
  );
  const unused = new Set(operations.filter(({ path }) => !/sse$/.test(path)).map((one) => `${one.method} ${one.path}`));
  const check = (part, value) => {
    const { schema } = part.content['application/json'];
    expect(ajv.validate(schema.$ref ? `api${schema.$ref}` : schema, value) || ajv.errorsText()).toBe(true);
  };

  async function ask(line: string, body?: unknown, headers = {}) {
    const sent = open(line, headers);
    const answer = await answerTo(sent.end(typeof body === 'object' ? JSON.stringify(body) : body));
    const found = operations.find(
      ({ path, method }) =>
        method === sent.method.toLowerCase() &&
        new RegExp(`^${path.replace(/\{\w+\}/g, '[^/]+')}(\\?|$)`).test(sent.path),
    );
    if (found)
      check(found.operation.responses[answer.status === 200 ? 200 : `${String(answer.status)[0]}XX`], answer.json);
    if (found && answer.status === 200) {
      unused.delete(`${found.method} ${found.path}`);
      if (typeof body === 'object') check(found.operation.requestBody, body);
    }
    return answer;
  }

  return {
    kernel,
    unused,
    open,
    answerTo,
    ask,
    json: async (line: string, body?: unknown) => (await ask(line, body)).json,
    status: async (...args: Parameters<typeof ask>) => (await ask(...args)).status,
    async signIn(body = { id: 'me' }) {
      token = (await ask('POST auth', body)).json.token;
      await ask('POST interests', { name: 'all', query: 'SELECT * FROM my.bus' });
    },
    /** The messages of a new stream, as they come. */
    async stream() {
      const [response] = await once(open('GET sse').end(), 'response');
      let text = '';
      response
        .setEncoding('utf8')
        .on('data', (piece) => (text += piece))
        .on('error', () => {});
      const messages = (kind: string) =>
        [...text.matchAll(/event:(\w+)\ndata: (.*)\n\n/g)].flatMap(([, name, data]) =>
          name === kind ? [JSON.parse(data)] : [],
        );
      return { response, messages, data: (kind: string) => messages(kind).map(({ data }) => data) };
    },
  };
}
