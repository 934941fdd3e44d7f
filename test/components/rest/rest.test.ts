import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkout } from '../../support/folders.js';
import { requireProgram } from '../../support/requirements.js';
import { Running, startSen } from '../../support/sen.js';
import { startRest } from './rest-client.js';

const VAN = 'interests/all/objects/van1';

test('every route answers as the OpenAPI document says', async () => {
  const { kernel, json, ask, signIn, stream, unused } = await startRest();
  expect(kernel.stderr).toContain('every user of this machine can sign in');
  expect(await json('GET version')).toEqual({ version: expect.stringMatching(/^\d+\.\d+/) });
  await json('GET openapi.json');
  const { json: signed, headers } = await ask('POST auth', { id: 'cook' });
  expect(headers['set-cookie']).toEqual([`token=${signed.token}; Path=/; HttpOnly; Secure; SameSite=Lax`]);
  expect(JSON.parse(atob(signed.token.split('.')[1]))).toEqual({ sub: 'cook' });
  expect((await ask('GET sessions', undefined, { Cookie: `token=${signed.token}` })).json).toEqual(['local', 'my']);
  await signIn();
  const { data, messages } = await stream();

  const interest = { name: 'all', session: 'my', bus: 'bus' };
  expect([await json('GET interests'), await json('GET interests/all')]).toEqual([[interest], interest]);
  expect(await json('GET sessions/my')).toEqual({ name: 'my', buses: ['bus'] });
  const link = { rel: 'def', href: `/api/${VAN}`, method: 'get' };
  expect(await json('GET interests/all/objects')).toMatchObject([
    { className: 'Van', localName: 'rest.my.bus.van1', link },
  ]);
  const { className, links, properties } = await json(`GET ${VAN}?includeValues=true`);
  expect([className, properties.mode]).toEqual(['depot.Van', 0]);
  expect(
    links
      .slice(4, 18)
      .map(({ rel }) => rel)
      .join(' '),
  ).toBe(
    'method def getter def property property_subscribe property_unsubscribe getter def setter def property property_subscribe property_unsubscribe',
  );
  for (const { href } of links.filter(({ method }) => method === 'get'))
    expect((await ask(`GET ${href}`)).status).toBe(200);
  expect(await json(`GET ${VAN}/methods/honk`)).toMatchObject({
    description: 'Sounds the horn.',
    retType: 'Tall',
    args: [{ description: 'How often.' }, { type: 'string' }],
  });
  expect((await json('GET types/depot.Tall')).data).toEqual({
    type: 3,
    value: { fields: [{ name: 'label', description: '', type: 'string' }], parent: 'depot.Crate' },
  });
  expect((await json('GET types/depot.Metres')).data.value).toEqual({
    elementType: { type: 1, value: 'float64Type' },
    unit: { name: 'meter', abbreviation: 'm', category: 'length' },
    minValue: -1000,
    maxValue: 100000,
  });
  const kinds = ['Mode', 'Stops', 'Load', 'Serial', 'Delay', 'Van'].map((name) => json(`GET types/depot.${name}`));
  expect((await Promise.all(kinds)).map(({ data }) => data.type)).toEqual([0, 2, 4, 5, 6, 7]);
  expect((await kinds[0]).data.value.storageType).toBe('uint8Type');
  expect((await kinds[5]).data.value.properties[1]).toMatchObject({
    category: 'dynamicRW',
    transportMode: 'multicast',
  });
  expect(await json('GET types/u8')).toMatchObject({ name: 'u8' });

  await ask(`POST ${VAN}/properties/range/subscribe`, '', { 'Content-Type': 'application/json' });
  await json(`POST ${VAN}/events/honked/subscribe`);
  expect(await json(`POST ${VAN}/methods/setNextRange/invoke`, ['3 km'])).toEqual({ id: 0, status: 'pending' });
  await json(`POST ${VAN}/methods/honk/invoke`, [1, 'a\nb']);
  await json(`POST ${VAN}/methods/honk/invoke`, [0, 'x']);
  await expect
    .poll(() => json(`GET ${VAN}/methods/honk/invoke/2`))
    .toEqual({ id: 2, status: 'failed', error: 'no horn: x' });
  const finished = { id: 1, status: 'finished', result: '{"height":1,"label":"a\\nb"}' };
  expect(await json(`GET ${VAN}/methods/honk/invoke/1`)).toEqual(finished);
  expect(await json(`POST ${VAN}/methods/getRange/invoke`, 'ignored')).toEqual({
    id: 2 ** 32 - 1,
    status: 'finished',
    result: '3000',
  });
  await expect.poll(() => data('invoke').length).toBe(6);
  expect(data('invoke')).toContainEqual(finished);
  expect(data('property').map(({ value }) => value)).toEqual([0, 3000]);
  const identity = { name: 'van1', classname: 'depot.Van', localname: 'rest.my.bus.van1', session: 'my', bus: 'bus' };
  expect(messages('event')).toEqual([
    {
      time: expect.stringMatching(/^[\d-]{10} [\d:]{8} \d{6}$/),
      interest: 'all',
      data: { ...identity, event: 'honked', value: ['a\nb'] },
    },
  ]);

  await json(`PUT ${VAN}/subscription`, { properties: ['mode'] });
  expect(await json(`GET ${VAN}/subscription`)).toEqual({ properties: ['mode'], events: ['honked'] });
  await json(`POST ${VAN}/properties/mode/unsubscribe`);
  await json(`POST ${VAN}/events/honked/unsubscribe`);
  expect(await json(`GET ${VAN}/subscription`)).toEqual({ properties: [], events: [] });
  await json('DELETE interests/all');
  expect([await json('GET interests'), [...unused]]).toEqual([[], []]);
});

test("values are in Sen's dialect and exact, and any name works in a path", async () => {
  const names = ['a/b.c%2F"d\'?#é', '..', '100%'];
  const values = {
    serial: '18446744073709551615',
    seen: '2026-01-31T23:59:59.000123456Z',
    heading: '-0',
    mode: 'driving',
  };
  const { json, ask, signIn } = await startRest({}, ...names.map((name) => ({ name, ...values })));
  await signIn();
  const listed = (await json('GET interests/all/objects')).slice(1);
  for (const [at, { link }] of listed.entries()) expect((await json(`GET ${link.href}`)).name).toBe(names[at]);
  const path = listed[0].link.href;
  await ask(`POST ${path}/methods/setNextDelay/invoke`, '[9007199254740993]');
  await ask(`POST ${path}/methods/setNextPlace/invoke`, [{ longitude: 'NaN', latitude: 1.5 }]);
  await ask(`POST ${path}/methods/setNextLoad/invoke`, [{ type: 'depot.Crate', value: { height: 2 } }]);
  await expect.poll(() => json(`GET ${path}/properties/load`)).toEqual({ type: 1, value: { height: 2 } });
  expect((await ask(`GET ${path}?includeValues=true`)).text.split('"properties":')[1]).toContain(
    '{"serial":18446744073709551615,"range":0,"place":{"latitude":1.5,"longitude":"NaN"},"heading":"-0","mode":5,' +
      '"load":{"type":1,"value":{"height":2}},"stops":[],"delay":9007199254740993,"seen":"2026-01-31 23:59:59 000123"',
  );
});

test('autoSubscribe follows objects that come and go, and maxUpdateTime drops changes', async () => {
  const { json, signIn, stream } = await startRest();
  await signIn();
  const { data, messages } = await stream();
  await json(`POST ${VAN}/properties/ticks/subscribe`, { maxUpdateTime: '1 hour' });
  await json('POST interests', {
    name: 'far',
    query: 'SELECT * FROM my.bus WHERE range > 1',
    autoSubscribe: { properties: true },
  });
  await json(`POST ${VAN}/methods/setNextRange/invoke`, [2]);
  const countOf = (name) => messages('property').filter(({ interest }) => interest === name).length;
  await expect.poll(() => countOf('far')).toBeGreaterThan(5);
  await json(`POST ${VAN}/methods/setNextRange/invoke`, [0]);
  await expect.poll(() => data('object_removed')).toMatchObject([{ name: 'van1' }]);
  expect([data('object_added').length, countOf('all')]).toEqual([1, 2]);
});

test('each mistake has its status and its reason', async () => {
  const { ask, json, signIn } = await startRest();
  await signIn();
  const query = 'SELECT * FROM my.bus';
  const mistakes = [
    ['POST auth', '', 400, '"id"'],
    ['POST auth', 'x'.repeat(5000), 413, 'larger'],
    ['GET sessions/none', undefined, 404, 'no session'],
    ['POST interests', '{', 400, 'invalid JSON'],
    ['POST interests', { name: 1, query }, 400, '"name"'],
    ['POST interests', { name: 'all', query }, 400, 'already'],
    ['POST interests', { name: 'a', query: 'SELECT' }, 400, 'class'],
    ['POST interests', { name: 'a', query, autoSubscribe: { events: 7 } }, 400, 'autoSubscribe.events'],
    ['GET interests/al', undefined, 404, 'no interest'],
    ['DELETE interests/al', undefined, 400, 'no interest'],
    ['GET interests/al/objects/van1', undefined, 400, 'no interest'],
    ['GET interests/all/objects/%E0', undefined, 404, 'no object'],
    ['GET types/depot.Vann', undefined, 404, '"depot.Van"'],
    [`GET ${VAN}/properties/rang`, undefined, 404, '"range"'],
    [`POST ${VAN}/properties/range/subscribe`, { maxUpdateTime: 'soon' }, 400, 'maxUpdateTime'],
    [`POST ${VAN}/properties/range/unsubscribe`, undefined, 400, 'no subscription'],
    [`PUT ${VAN}/subscription`, { properties: ['range'], events: ['none'] }, 404, 'no event'],
    [`POST ${VAN}/methods/setNextTicks/invoke`, [1], 404, 'no method'],
    [`POST ${VAN}/methods/honk/invoke`, [1], 400, '[times, text]'],
    [`POST ${VAN}/methods/honk/invoke`, [256, ''], 400, 'times:'],
    [`GET ${VAN}/methods/honk/invoke/x`, undefined, 400, 'number'],
    [`GET ${VAN}/methods/honk/invoke/0`, undefined, 404, 'no call'],
    ['GET nothing', undefined, 404, 'no route'],
  ];
  for (const [line, body, status, text] of mistakes) {
    expect(await ask(line, body), line).toMatchObject({ status, json: { error: expect.stringContaining(text) } });
  }
  expect(await json(`GET ${VAN}/subscription`)).toEqual({ properties: [], events: [] });
});

test('a large, fragmented or incomplete body gets a proper answer', async () => {
  const { kernel, open, answerTo, json, signIn } = await startRest();
  await signIn();
  const line = `POST ${VAN}/methods/setNextNote/invoke`;
  const note = 'é'.repeat(1_000_000);
  const bytes = Buffer.from(JSON.stringify([note]));
  const sent = open(line);
  for (const [from, to] of [
    [0, 3],
    [3, 70_001],
  ])
    await new Promise((done) => sent.write(bytes.subarray(from, to), done));
  expect((await answerTo(sent.end(bytes.subarray(70_001)))).status).toBe(200);
  await expect.poll(async () => (await json(`GET ${VAN}/properties/note`)) === note).toBe(true);

  const huge = open(line, { 'Content-Length': 2 ** 25 });
  huge.flushHeaders();
  expect((await answerTo(huge)).status).toBe(413);
  const cut = open(line, { 'Content-Length': 100 });
  cut.write('["cut"]', () => cut.socket.end());
  await once(cut, 'close').catch(() => {});
  expect((await json(`GET ${VAN}/properties/note`)) === note).toBe(true);
  expect(kernel.stderr).not.toContain('error');
});

test('without the token, from a foreign origin or with a foreign Host, nothing is read or changed', async () => {
  const own = 'http://localhost:5173';
  const { ask, status, json, signIn, kernel } = await startRest({ token: 'sesame', allowedOrigins: [own] });
  expect([await status('POST auth', { id: 'me' }), await status('POST auth', { id: 'me', secret: 'no' })]).toEqual([
    401, 401,
  ]);
  expect(await status('GET sessions')).toBe(401);
  await signIn({ id: 'me', secret: 'sesame' });
  const unsigned = `${btoa('{"alg":"none","typ":"JWT"}')}.${btoa('{"sub":"me"}')}.`;
  const strangers = [
    [{ Authorization: '' }, 401],
    [{ Authorization: `Bearer ${unsigned}` }, 401],
    [{ Origin: 'http://example.org' }, 403],
    [{ Origin: 'http://localhost:5174' }, 403],
    [{ Host: 'example.org' }, 403],
  ];
  for (const [headers, expected] of strangers) {
    for (const line of [`GET ${VAN}`, 'GET sse', 'GET types/u8'])
      expect(await status(line, undefined, headers)).toBe(expected);
    const { status: refused, headers: got } = await ask(`POST ${VAN}/methods/setNextRange/invoke`, [1], headers);
    expect([refused, got['access-control-allow-origin']]).toEqual([expected, undefined]);
  }
  const preflight = await ask('OPTIONS interests', undefined, {
    Origin: own,
    'Access-Control-Request-Headers': 'authorization',
  });
  expect(preflight.headers).toMatchObject({
    'access-control-allow-origin': own,
    'access-control-allow-headers': 'authorization',
  });
  expect((await ask(`POST ${VAN}/methods/setNextNote/invoke`, ['last'], { Origin: own })).json.id).toBe(0);
  await expect.poll(() => json(`GET ${VAN}/properties/note`)).toBe('last');
  expect(await json(`GET ${VAN}/properties/range`)).toBe(0);
  expect(kernel.stderr).not.toContain('sesame');
});

test('clients, calls and streams are bounded, and the server stops cleanly with a stream open', async () => {
  const { kernel, open, answerTo, json, status, signIn, stream } = await startRest();
  const repeat = async (count, line, bodyOf) => {
    for (let at = 0; at < count; at += 50) {
      await Promise.all(
        Array.from({ length: Math.min(50, count - at) }, (_, more) => answerTo(open(line).end(bodyOf(at + more)))),
      );
    }
  };
  await signIn();
  await repeat(1001, `POST ${VAN}/methods/setNextRange/invoke`, () => '[1]');
  await expect.poll(() => status(`GET ${VAN}/methods/honk/invoke/0`)).toBe(404);
  expect((await json(`GET ${VAN}/methods/honk/invoke/1`)).status).toBe('finished');

  const slow = await stream();
  slow.response.pause();
  await json(`POST ${VAN}/events/honked/subscribe`);
  await json(`POST ${VAN}/methods/flood/invoke`, [30]);
  await kernel.waitFor('a stream was closed');
  await repeat(1000, `POST ${VAN}/methods/wait/invoke`, () => '');
  expect(await status(`POST ${VAN}/methods/wait/invoke`)).toBe(429);

  await repeat(256, 'POST auth', (at) => `{"id": "${at}"}`);
  expect(await status('GET interests')).toBe(401);
  await signIn();
  const { response } = await stream();
  const [{ code }] = await Promise.all([kernel.stop(), once(response, 'end')]);
  expect(code).toBe(0);
});

test('an idle client is signed out, and one with a stream is not', async () => {
  const { ask, status, signIn, stream } = await startRest({ idleTimeout: '1 s' });
  await signIn();
  await stream();
  const Authorization = `Bearer ${(await ask('POST auth', { id: 'idle' })).json.token}`;
  // Each look counts as use, so the looks must be further apart than the timeout.
  await expect.poll(() => status('GET interests', undefined, { Authorization }), { interval: 1500 }).toBe(401);
  expect(await status('GET interests/all')).toBe(200);
});

test("the manual's walk-through with curl works", async (context) => {
  requireProgram(context, 'curl');
  const kernel = startSen(['run', join(checkout, 'examples/13-explorer.yaml')], { env: { REST_PORT: '0' } });
  await kernel.waitFor('#ticket=');
  const [, script] = /```sh\n(.*?)```/s.exec(readFileSync(join(checkout, 'docs/rest.md'), 'utf8'));
  const env = { API: /serving (\S+\/api)/.exec(kernel.stderr)[1], no_proxy: '*' };
  const walk = new Running(requireProgram(context, 'sh'), ['-ec', script], { env });
  await walk.waitFor(/event:property\ndata: .*"altitude"/);
  await kernel.stop();
  const { code, stdout } = await walk.exited;
  expect([code, ...stdout.split('\n').slice(0, 5)]).toEqual([
    0,
    '{"name":"sky"}',
    '3',
    '{"id":0,"status":"pending"}',
    '{"id":1,"status":"pending"}',
    '{"id":1,"status":"finished","result":"1050"}',
  ]);
});
