import { execFileSync } from 'node:child_process';
import { X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { connect as connectTcp } from 'node:net';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { loadAuthorities, loadIdentity } from '../../../runtime/node/certificates.js';
import { connect } from '../../../runtime/node/client.js';
import { openNodeSocket } from '../../../runtime/node/node-socket.js';
import { makeCertificates } from '../../support/certificates.js';
import { LinkEnd, SECRET } from '../../support/link-ends.js';

function files(context) {
  const { ca, of } = makeCertificates(context, { here: '127.0.0.1', elsewhere: '10.0.0.9' });
  return { ca, folder: dirname(ca), here: of('here'), elsewhere: of('elsewhere') };
}

test('a client links with the authority as a path or as text, and is told the cause of each refusal', async (context) => {
  const { ca, here, elsewhere } = files(context);
  const kernel = new LinkEnd();
  const good = await kernel.listen({ identity: loadIdentity(here, '.') });
  const misnamed = await kernel.listen({ identity: loadIdentity(elsewhere, '.') });
  const plain = await kernel.listen();
  const outcome = (url: string, options = {}) =>
    connect(url, { token: SECRET, ca, ...options }).then(
      (client) => client.close().then(() => 'linked'),
      ({ code, message }) => `${code}: ${message}`,
    );

  expect(await outcome(good.url)).toBe('linked');
  expect(await outcome(good.url, { ca: readFileSync(ca, 'utf8') })).toBe('linked');
  expect(await outcome(good.url, { token: 'wrong' })).toMatch(/^unauthorized: .*wrong secret/);
  expect(await outcome(good.url, { ca: makeCertificates(context, {}).ca })).toMatch(
    /^unauthorized: .*not signed by a trusted/,
  );
  expect(await outcome(misnamed.url)).toMatch(/^unauthorized: .*certificate is refused.*127\.0\.0\.1.*10\.0\.0\.9/);
  expect(await outcome(plain.url.replace('ws:', 'wss:'))).toMatch(/^protocol: .*does not speak TLS/);
  expect(await outcome(good.url.replace('wss:', 'ws:'))).toMatch(/^unreachable: .*dial wss:/);
  await expect.poll(() => kernel.refusals.at(-1)?.message).toContain('takes wss:// only');
});

test('an announced fingerprint stands in for the host name, but not for the authority', async (context) => {
  const { ca: path, here, elsewhere } = files(context);
  const identity = loadIdentity(elsewhere, '.')!;
  const { url } = await new LinkEnd().listen({ identity });
  const open = (trust) => openNodeSocket(url, new AbortController().signal, trust);
  const ca = loadAuthorities('ca', path);
  (await open({ ca, fingerprint: identity.fingerprint })).close('done');
  await expect(open({ ca, fingerprint: loadIdentity(here, '.')!.fingerprint })).rejects.toThrow(
    'not the one that was announced',
  );
  await expect(open({ fingerprint: identity.fingerprint })).rejects.toThrow('not signed by a trusted authority');
});

test('with TLS, a silent stranger is dropped at the deadline and a link is not', async (context) => {
  const { ca, here } = files(context);
  const kernel = new LinkEnd();
  const { url, port } = await kernel.listen({ identity: loadIdentity(here, '.'), handshakeTimeoutMs: 1000 });
  const client = await connect(url, { token: SECRET, ca });
  await once(connectTcp(port, '127.0.0.1').resume(), 'close');
  expect(kernel.refusals.map(({ code }) => code)).toEqual(['timeout']);
  expect([kernel.history.length, kernel.peers]).toEqual([1, ['client']]);
  await client.close();
});

test('files are read as people save them, from beside the configuration', (context) => {
  const { ca, folder, here } = files(context);
  const clean = loadIdentity(here, '.');
  const [cert, key, authority] = [here.cert, here.key, ca].map((path) => readFileSync(path, 'utf8'));
  const ways = [
    (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`,
    (text) => text.replaceAll('\n', '\r').trim(),
    (text) => `Bag Attributes\n${text.replaceAll('\n', ' \n\n  ')}`,
    (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
    (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  ];
  for (const save of ways) {
    writeFileSync(join(folder, 'both.pem'), save(key! + cert!));
    expect(loadIdentity({ cert: 'both.pem', key: 'both.pem' }, folder)).toEqual(clean);
  }
  writeFileSync(join(folder, 'ca.cer'), new X509Certificate(authority!).raw);
  expect(loadAuthorities('ca', 'ca.cer', folder)).toBe(authority);
  writeFileSync(join(folder, 'chain.pem'), authority! + cert!);
  expect(loadIdentity({ ...here, cert: 'chain.pem' }, folder)!.cert).toBe(cert! + authority!);
});

test('a file that cannot work is named with the cause', (context) => {
  const { folder, here, elsewhere } = files(context);
  execFileSync('openssl', [
    'pkey',
    '-in',
    here.key,
    '-aes256',
    '-passout',
    'pass:word',
    '-out',
    join(folder, 'locked.key'),
  ]);
  const load = (changes) => () => loadIdentity({ ...here, ...changes }, folder);
  expect(load({ key: '' })).toThrow('"cert" and "key" need each other');
  expect(load({ cert: 'none.pem' })).toThrow(/^tls.cert: there is no file .*none.pem or .*none.pem/);
  expect(load({ cert: here.key })).toThrow(/^tls.cert: .*here.key is not a certificate/);
  expect(load({ key: here.cert })).toThrow(/^tls.key: .*here.pem is not a private key/);
  expect(load({ key: elsewhere.key })).toThrow(/elsewhere.key is not the key of the certificate .*here.pem/);
  expect(load({ key: 'locked.key' })).toThrow('has a passphrase');
  expect(load({ key: readFileSync(here.key, 'utf8') })).toThrow(/^tls.key: expected a path, got PEM text$/);
  expect(() => loadAuthorities('tls.ca', folder)).toThrow(/^tls.ca: cannot read/);
});
