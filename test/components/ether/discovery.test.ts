import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { checkAnnouncement, MAX_ANNOUNCEMENTS } from '../../../components/ether/announcement.js';
import { decodeBeam, encodeBeam } from '../../../components/ether/beam.js';
import { DiscoveryHub } from '../../../components/ether/discovery-hub.js';
import { HubMember } from '../../../components/ether/hub-member.js';
import { LinkReport } from '../../../components/ether/link-report.js';
import { Roster } from '../../../components/ether/roster.js';
import { readSettings } from '../../../components/ether/settings.js';
import { openNodeSocket } from '../../../runtime/node/node-socket.js';
import { LinkEnd, SECRET } from '../../support/link-ends.js';

const KERNEL = { id: 'k', system: 1, host: '127.0.0.1', port: 7000, lifeMs: 60_000 };

test('a beam is read back with its secret alone, and not after any change', () => {
  const kernels = fc.record({
    id: fc.uuid(),
    system: fc.nat(0xffff),
    host: fc.oneof(fc.ipV4(), fc.ipV6()),
    port: fc.integer({ min: 1, max: 0xffff }),
    lifeMs: fc.integer({ min: 1, max: 1e6 }),
  });
  const read = (datagram) => {
    try {
      return decodeBeam(datagram, SECRET) ?? 'ignored';
    } catch (error) {
      return (error as { code: string }).code;
    }
  };
  fc.assert(
    fc.property(kernels, fc.nat(), fc.integer({ min: 1, max: 255 }), (kernel, place, flip) => {
      const beam = encodeBeam(kernel, SECRET);
      const at = place % beam.length;
      expect(read(beam)).toEqual(kernel);
      expect(read(encodeBeam(kernel, 'another'))).toBe('unauthorized');
      expect(read(beam.subarray(0, at))).toMatch(/ignored|unauthorized/);
      beam[at]! ^= flip;
      expect(read(beam)).toMatch(/ignored|unauthorized/);
    }),
    { seed: 1, numRuns: 200 },
  );
});

test.each([{ host: 'name.example' }, { port: 0 }, { port: '7000' }, { lifeMs: 1e12 }, { id: '\x1b[2J' }])(
  'an announcement with %j is refused',
  (change) => expect(() => checkAnnouncement({ ...KERNEL, ...change })).toThrow('an announcement needs'),
);

function rosterOf(end: LinkEnd, options = {}) {
  const { router, secret, log } = end;
  const report = new LinkReport(log);
  const roster = new Roster({
    router,
    secret,
    log,
    report,
    system: 1,
    ca: undefined,
    secure: false,
    lifeMs: 1,
    ...options,
  });
  onTestFinished(() => roster.close('the test ended'));
  return roster;
}

test('a link outlives its announcement, and an expired kernel is not dialled again', async () => {
  const [near, far] = [new LinkEnd(), new LinkEnd({ appName: 'far' })];
  const { port } = await far.listen();
  const roster = rosterOf(near);
  const kernel = { ...KERNEL, id: far.router.self.id, port, lifeMs: 1 };
  roster.heard({ ...kernel, system: 2 });
  expect(roster.dialers).toEqual([]);
  roster.heard(kernel);
  await expect.poll(() => [near.peers, far.peers]).toEqual([['far'], ['app']]);
  far.history[0]!.close('the test wants it');
  await expect.poll(() => roster.dialers).toEqual([]);
  expect([far.history.length, near.warnings]).toEqual([1, []]);
});

test('a roster is bounded', async () => {
  const near = new LinkEnd();
  const { port } = await new LinkEnd().listen();
  const roster = rosterOf(near);
  for (let id = 0; id < MAX_ANNOUNCEMENTS + 5; id++) roster.heard({ ...KERNEL, id: `k${id}`, port });
  expect(roster.dialers).toHaveLength(MAX_ANNOUNCEMENTS);
  expect(near.warnings).toEqual([expect.stringContaining('more than 1024 addresses')]);
  await roster.close('the test ended');
});

async function startHub() {
  const refusals: string[] = [];
  const refused = (_from, error) => void refusals.push(error.message);
  const hub = new DiscoveryHub({ address: '127.0.0.1', port: 0, secret: SECRET, refused });
  onTestFinished(() => hub.close('the test ended'));
  return { url: `ws://127.0.0.1:${(await hub.listen()).port}`, refusals };
}

function join(url: string, id: string, secret = SECRET) {
  const { log, warnings } = new LinkEnd();
  const heard = new Set<string>();
  const timing = { periodMs: 20, lifeMs: 60_000 };
  const member = new HubMember({
    url,
    secret,
    log,
    open: openNodeSocket,
    ...timing,
    heard: (it) => heard.add(`${it.id}@${it.host}`),
  });
  member.announce({ ...KERNEL, id, host: '0.0.0.0' });
  onTestFinished(() => member.close('the test ended'));
  return { member, heard, warnings };
}

test('a hub neither hears nor tells a stranger', async () => {
  const { url, refusals } = await startHub();
  const a = join(url, 'a');
  await a.member.first;
  const stranger = join(url, 'stranger', 'another secret');
  await stranger.member.first;
  const b = join(url, 'b');
  await expect.poll(() => [[...a.heard], [...b.heard]]).toEqual([['b@127.0.0.1'], ['a@127.0.0.1']]);
  expect([...stranger.heard]).toEqual([]);
  expect(stranger.warnings).toEqual([expect.stringContaining('wrong secret')]);
  expect(refusals[0]).toContain('wrong secret');
});

test("a hub's port and a kernel's say so when one is taken for the other", async () => {
  const end = new LinkEnd();
  const lost = join((await end.listen()).url, 'a');
  await expect.poll(() => lost.warnings).toEqual([expect.stringContaining("that is a kernel's port")]);
  const error = await end.dial({ url: (await startHub()).url }).first;
  expect(error).toMatchObject({ code: 'protocol', message: expect.stringContaining('the port of a discovery hub') });
});

const hubAt = (hubAddress, value = {}) => ({
  discovery: { type: 'TcpDiscovery', value: { beamPeriod: 0n, beamExpirationTime: 0n, hubAddress, ...value } },
});
const HUB = { host: '', port: 65000 };
const NO_FILES = { cert: '', key: '', ca: '' };
const read = (config, log = new LinkEnd().log) =>
  readSettings({ address: '', peers: [], tls: null, discovery: null, networkDevice: null, ...config }, '.', log);

test.each([
  [hubAt({ host: 'sim1', port: 0 }), 'discovery.hubAddress.port: expected the port'],
  [hubAt({ host: 'sim1:65000', port: 1 }), 'discovery.hubAddress.host: expected a host name'],
  [hubAt(HUB, { beamPeriod: 1000n }), 'discovery.beamPeriod: expected 10 ms to 1 h, got 1000 ns'],
  [hubAt(HUB, { beamExpirationTime: 5n }), 'discovery.beamExpirationTime: expected beamPeriod (1000 ms) to 24 h'],
  [{ ...hubAt(HUB), address: '0.0.0.0', networkDevice: 'nothing0' }, 'networkDevice: no network interface "nothing0"'],
  [{ address: '0.0.0.0', tls: NO_FILES }, 'tls: to listen on 0.0.0.0, this kernel needs "cert" and "key"'],
])('settings that cannot work are refused (%#)', async (config, message) => {
  await expect(read(config)).rejects.toThrow(message);
});

test('with tls, what has no scheme is encrypted, and ws:// to another machine gets a warning', async () => {
  const { log, warnings } = new LinkEnd();
  expect(await read({ ...hubAt(HUB), tls: NO_FILES, peers: ['sim1:80', 'ws://sim2:7000'] }, log)).toMatchObject({
    peers: ['wss://sim1:80', 'ws://sim2:7000'],
    discovery: { url: 'wss://127.0.0.1:65000', periodMs: 1000, lifeMs: 3000 },
  });
  expect(warnings).toEqual([expect.stringContaining('the link to ws://sim2:7000 is not encrypted')]);
});
