import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { formatEntry } from '../../../runtime/kernel/log-pattern.js';
import { filesOf } from '../../support/doc-examples.js';
import { checkout, tempFolder } from '../../support/folders.js';
import { createRig, startRig } from '../../support/rig.js';
import { sen, startSen } from '../../support/sen.js';
import { objectIn, systemIn } from '../../support/system.js';

const fileSink = (name, fileName, more = {}) => ({ name, config: { type: 'BasicFile', value: { fileName } }, ...more });

test('a pattern has the flags of spdlog, and a message stays text', () => {
  const date = new Date(2026, 0, 2, 15, 4, 5, 6);
  const entry = { logger: 'sim', level: 'warn', message: '%n\x1b[2J\nnext', date, thread: 3 };
  expect(formatEntry('%Y-%m-%d %H:%M:%S.%e %t [%8l|%-5n|%=3L] %q %% %v', entry, false)).toBe(
    '2026-01-02 15:04:05.006 3 [ warning|sim  | W ] %q % %n\\u001b[2J\n  next',
  );
  expect(formatEntry('%c|%D %r|%f|%^%B%$', entry, true)).toBe(
    'Fri Jan 02 15:04:05 2026|01/02/26 03:04:05 PM|006000|\x1b[33mJanuary\x1b[0m',
  );
});

test('each logger and each sink has its level and pattern', async () => {
  const folder = tempFolder({ 'all.log': 'old\n' });
  const [all, errors, rest] = ['all', 'errors', 'rest'].map((name) => join(folder, `${name}.log`));
  const logConfig = {
    pattern: '%n %v',
    sinks: [
      fileSink('all', all, { level: 'trace' }),
      fileSink('errors', errors, { pattern: '%s:%# %v' }),
      fileSink('rest', rest, { level: 'trace' }),
    ],
    loggers: [{ name: 'sim', level: 'debug', sinks: ['all', 'errors'] }],
  };
  const { apis, lines } = await startRig({ sim: {}, other: {} }, { logConfig });
  for (const level of ['trace', 'debug', 'warn']) for (const { log } of Object.values(apis)) log[level](level);
  expect([all, errors, rest].map((path) => readFileSync(path, 'utf8'))).toEqual([
    'old\nsim debug\nsim warn\n',
    expect.stringMatching(/^logging\.test\.ts:\d+ warn\n$/),
    'other warn\n',
  ]);
  rmSync(folder, { recursive: true });
  apis.other.log.info('saved');
  expect(lines).toEqual([expect.stringContaining('The log cannot be written'), 'other saved']);
});

test('a rotating file keeps the newest lines, and a backtrace comes before an error', async () => {
  const folder = join(tempFolder(), 'logs');
  const config = { type: 'RotatingFile', value: { baseFileName: join(folder, 'a.log'), maxSize: 4, maxFiles: 2 } };
  const logConfig = { pattern: '%v', backtrace: true, sinks: [{ level: 'info', config }] };
  const { log } = (await startRig({ sim: {} }, { logConfig })).apis.sim;
  log.debug('d');
  for (const message of '123456') log.info(message);
  log.error('e');
  const files = readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')]);
  expect(Object.fromEntries(files)).toEqual({ 'a.2.log': '3\n4\n', 'a.1.log': '5\n6\n', 'a.log': 'd\ne\n' });
});

test('a sink that cannot be opened, or does not exist, is named', () => {
  const sinks = [fileSink('file', join(tempFolder(), 'missing', 'a.log'))];
  expect(() => createRig({}, { logConfig: { sinks } })).toThrow(/logConfig\.sinks\[0\]: .*missing/);
  const logConfig = { sinks: [{ name: 'screen' }], loggers: [{ name: 'sim', sinks: ['scren'] }] };
  expect(() => createRig({}, { logConfig })).toThrow(/scren, which is no sink. Did you mean "screen"/);
});

test('logmaster changes the logger of a thread while it runs', async () => {
  const system = systemIn({
    'talker/stl/talker.stl': 'package talker; class Talker { fn say(text : string); }',
    'talker/src/index.ts': `import { TalkerBase } from '../gen/talker.js';
export class TalkerImpl extends TalkerBase {
  registered(api) { this.api = api; }
  sayImpl(text) { this.api.log.debug(text); }
}`,
  });
  const objects = [{ name: 't', class: 'talker.TalkerImpl', bus: 'my.bus' }];
  const kernel = system.start({
    load: [{ name: 'logmaster', targetBus: 'my.log', period: '50 ms' }],
    build: [{ name: 'sim', thread: true, imports: ['talker'], objects }],
  });
  const client = await system.connect();
  const talker = await objectIn(await client.query('SELECT * FROM my.bus'), 't');
  const loggers = await client.query('SELECT * FROM my.log');
  const [master, sim] = [await objectIn(loggers, 'master'), await objectIn(loggers, 'sim')];
  const changes = {
    quiet: () => {},
    level: () => sim.setLevel('debug'),
    pattern: () => sim.setPattern('%L %s:%# %v'),
    muted: () => sim.mute(),
    unmuted: () => master.unmuteAll(),
    toggled: () => master.toggleMuteAll(),
    again: () => master.toggleMuteAll(),
    warn: () => master.setLevel('warn'),
  };
  for (const [name, change] of Object.entries(changes)) {
    await change();
    await talker.say(name);
  }
  expect([sim.level, sim.pattern, sim.muted]).toEqual(['warn', '%L %s:%# %v', false]);
  const { stderr } = await kernel.stop();
  expect(stderr.match(/(?<=\[sim\] \[debug\] ).*|^D .*/gm)).toEqual([
    'level',
    ...['pattern', 'unmuted', 'again'].map((text) => `D index.ts:4 ${text}`),
  ]);
});

test("the manual's configuration and commands work", async () => {
  const cwd = tempFolder(filesOf('logging.md'));
  startSen(['run', 'logging.yaml'], { cwd });
  const [, commands] = /```text\n(.*?)```/s.exec(readFileSync(join(checkout, 'docs/logging.md'), 'utf8'));
  const shell = await sen(['shell'], { input: `${commands}local.log.ether.print` });
  expect(shell).toMatchObject({ code: 0, stdout: expect.stringMatching(/level +trace[^]*muted +true/) });
  expect(readFileSync(join(cwd, 'logs/ether.log'), 'utf8')).toMatch(/^[\d:]{8} info {4}ether: listening.*\n.*debug/);
});
