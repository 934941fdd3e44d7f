import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { nkeys } from '@nats-io/transport-node';
import { expect, test } from 'vitest';
import { writeFiles } from '../../support/folders.js';
import { requireProgram } from '../../support/requirements.js';
import { notesRig, startServer } from './rig.js';

/** A text as Windows tools save it. */
const asUtf16 = (text: string) => Buffer.from(`\ufeff${text.trim().replaceAll('\n', '\r\n')}`, 'utf16le');

function jwt(issuer, subject, nats) {
  const claims = { iss: issuer.getPublicKey(), sub: subject.getPublicKey(), iat: 1, nats: { ...nats, version: 2 } };
  const parts = [{ typ: 'JWT', alg: 'ed25519-nkey' }, claims].map((it) => Buffer.from(JSON.stringify(it)));
  const signed = parts.map((part) => part.toString('base64url')).join('.');
  return `${signed}.${Buffer.from(issuer.sign(Buffer.from(signed))).toString('base64url')}`;
}

test('a password or token admits a kernel, and a wrong one fails its start', async (context) => {
  const rig = notesRig();
  const byUser = await startServer(context, 'authorization { user: sim, password: "p@ss/hush" }');
  const byToken = await startServer(context, 'authorization { token: hush }');
  await rig.start('a', { servers: [byUser.url], user: 'sim', password: 'p@ss/hush' });
  await rig.start('b', { servers: [`nats://sim:p%40ss%2Fhush@127.0.0.1:${byUser.port}`] });
  await rig.start('c', { servers: [`127.0.0.1:${byToken.port}`], authToken: 'hush' });
  expect(rig.logged('connected to')).toHaveLength(3);
  await expect(rig.start('d', { servers: [byUser.url], user: 'sim', password: 'hush' })).rejects.toThrow(
    `cannot connect to ${byUser.url}: Authorization Violation`,
  );
  expect(rig.logged('hush')).toEqual([]);
});

test('a .creds file admits a kernel, however it was saved', async (context) => {
  const [operator, account, user] = [nkeys.createOperator(), nkeys.createAccount(), nkeys.createUser()];
  const unlimited = { subs: -1, data: -1, payload: -1 };
  const accountJwt = jwt(operator, account, { type: 'account', limits: { ...unlimited, conn: -1, wildcards: true } });
  const creds = [
    `-----BEGIN NATS USER JWT-----\n${jwt(account, user, { type: 'user', ...unlimited })}\n------END NATS USER JWT------\n`,
    `-----BEGIN USER NKEY SEED-----\n${Buffer.from(user.getSeed())}\n------END USER NKEY SEED------\n`,
  ].join('\n');
  const rig = notesRig({ 'clean.creds': creds, 'windows.creds': asUtf16(creds) });
  const { url } = await startServer(
    context,
    `operator: "${jwt(operator, operator, { type: 'operator' })}"
     resolver: MEMORY
     resolver_preload: { ${account.getPublicKey()}: "${accountJwt}" }`,
  );
  await rig.start('a', { servers: [url], credsFile: 'clean.creds' });
  const b = await rig.start('b', { servers: [url], credsFile: 'windows.creds' });
  await expect.poll(() => b.read('a')).toBe('');
  await expect(rig.start('c', { servers: [url] })).rejects.toThrow('Authorization Violation');
});

test('TLS checks both sides, and never falls back to plain text', async (context) => {
  const rig = notesRig();
  const certify = (name, subjectAltName) => {
    const args = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=${name} -keyout ${name}.key -out ${name}.pem -addext subjectAltName=${subjectAltName}`;
    execFileSync(requireProgram(context, 'openssl'), args.split(' '), { cwd: rig.configDir, stdio: 'pipe' });
  };
  certify('good', 'IP:127.0.0.1');
  certify('other', 'DNS:localhost');
  const path = (name) => JSON.stringify(join(rig.configDir, name));
  const serve = (name) =>
    startServer(
      context,
      `tls { cert_file: ${path(`${name}.pem`)}, key_file: ${path(`${name}.key`)}, ca_file: ${path('good.pem')}, verify: true }`,
    );
  const [good, misnamed, plain] = await Promise.all([serve('good'), serve('other'), startServer(context)]);
  writeFiles(rig.configDir, { 'windows.pem': asUtf16(readFileSync(join(rig.configDir, 'good.pem'), 'utf8')) });
  const tls = { ca: 'good.pem', cert: 'good.pem', key: 'good.key' };

  await rig.start('a', { servers: [good.url], tls });
  const b = await rig.start('b', { servers: [good.url], tls: { ...tls, ca: 'windows.pem', cert: 'windows.pem' } });
  await expect.poll(() => b.read('a')).toBe('');
  for (const [nats, cause] of [
    [{ servers: [good.url], tls: { ...tls, ca: 'other.pem' } }, /self.signed certificate/],
    [{ servers: [misnamed.url], tls: { ...tls, ca: 'other.pem' } }, "does not match certificate's altnames"],
    [{ servers: [misnamed.url] }, /self.signed certificate/],
    [{ servers: [good.url], tls: { ca: 'good.pem' } }, 'certificate'],
    [{ servers: [plain.url], tls: {} }, "does not support 'tls'"],
    [{ servers: [`tls://127.0.0.1:${plain.port}`] }, "does not support 'tls'"],
    [
      { servers: [good.url], tls: { ...tls, key: 'other.key' } },
      'tls.key: other.key is not the key of the certificate good.pem',
    ],
  ] as const) {
    await expect(rig.start('c', nats)).rejects.toThrow(cause);
  }
});

test('another secret is refused with its cause, and another subject is another system', async (context) => {
  const servers = [(await startServer(context)).url];
  const rig = notesRig();
  const a = await rig.start('a', { servers });
  await rig.start('stranger', { servers, token: 'another secret' });
  await rig.start('elsewhere', { servers, subject: 'sen.team2' });
  await rig.start('b', { servers });
  await expect.poll(() => rig.logged('refused a connection from a kernel on NATS').join()).toContain('secret');
  await expect.poll(() => [...a.notes].map(({ name }) => name).sort()).toEqual(['a', 'b']);
});

test('a mistake in the settings fails the start and names its key', async (context) => {
  const servers = [(await startServer(context)).url];
  const rig = notesRig({ 'junk.txt': 'hush' });
  for (const [nats, message] of [
    [{}, 'servers: name at least one'],
    [{ servers: [...servers, servers[0]!.replace('nats://', 'ws://sim:hush@')] }, 'servers[1]: expected nats://host'],
    [{ servers: ['nats://sim:hush@127.0.0.1:99999'] }, 'servers[0]: expected nats://host'],
    [{ servers, subject: 'sen.>' }, 'subject: expected words'],
    [{ servers, user: 'sim', authToken: 'hush' }, 'user and authToken: give only one'],
    [{ servers, password: 'hush' }, 'password: it needs a user'],
    [{ servers, credsFile: 'missing.creds' }, 'credsFile: cannot read missing.creds'],
    [{ servers, credsFile: 'junk.txt' }, "credsFile: junk.txt does not hold a user's JWT and seed"],
    [{ servers, tls: { ca: 'junk.txt' } }, /tls.ca: .*junk.txt is not a certificate/],
    [{ servers, tls: { cert: 'junk.txt' } }, 'tls: "cert" and "key" need each other'],
  ] as const) {
    await expect(rig.start('a', nats)).rejects.toThrow(message);
  }
  expect(rig.logged('hush')).toEqual([]);
});
