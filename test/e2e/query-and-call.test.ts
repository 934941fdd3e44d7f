import { createServer } from 'node:net';
import { expect, test } from 'vitest';
import { tempFolder } from '../support/folders.js';
import { ODD_NAME, startHarbour } from '../support/harbour.js';
import { sen, startSen } from '../support/sen.js';

const PATIENT = ['--timeout', '40'];
const FAST = 'SELECT port.Boat FROM sea.bay WHERE speed > 1';
const jsonLines = (text: string) =>
  text
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));

test('sen query waits for the kernel, and prints JSON or a table', async () => {
  const early = startSen(['query', FAST, '--json', ...PATIENT]);
  startHarbour();
  const properties = expect.objectContaining({ mode: 'moored', serial: '0', position: { x: 1.5, y: -2 } });
  expect(jsonLines((await early.exited).stdout)).toEqual([
    { name: 'ada', id: expect.any(Number), className: 'port.Boat', bus: 'sea.bay', properties },
  ]);
  expect((await sen(['query', FAST])).stdout).toMatch(/\nada +moored +4.1 kn .*\{x: 1.5 m, y: -2 m\} +0\n$/);
  expect(await sen(['query', `${FAST}00`, '--json'])).toMatchObject({ code: 0, stdout: '', stderr: '' });
  expect((await sen(['query', 'SELECT port.Bot FROM sea.bay'])).stderr).toContain('Did you mean "port.Boat"?');
  expect(await sen(['query', FAST.replace('speed', 'sped')])).toMatchObject({
    code: 1,
    stdout: '',
    stderr: expect.stringMatching(/column 37: .*Did you mean "speed"\?/),
  });
});

test('sen query --watch tells additions, changes, events and removals, and ends well at SIGINT', async () => {
  const kernel = startHarbour();
  const json = startSen(['query', FAST, '--watch', '--json', ...PATIENT]);
  const text = startSen(['query', FAST, '--watch', ...PATIENT]);
  await Promise.all([json.waitFor('ada'), text.waitFor('ada')]);
  const input = ['setNextLabel new', 'honk 2', 'setNextSpeed 0', 'setNextSpeed 9'].map(
    (call) => `sea.bay.ada.${call}\n`,
  );
  await sen(['shell'], { input: input.join('') });
  await json.waitFor('"speed":9');
  await kernel.stop('SIGKILL');
  await Promise.all([json, text].map((watcher) => watcher.waitFor(/removed[^]*removed/)));
  const { code, stdout } = await json.stop('SIGINT');
  expect(code).toBe(0);
  expect(jsonLines(stdout)).toMatchObject([
    { kind: 'added', name: 'ada' },
    { kind: 'changed', changed: ['label'], properties: { label: 'new' } },
    { kind: 'event', event: 'honked', args: { times: 2 } },
    { kind: 'removed' },
    { kind: 'added', properties: { speed: 9 } },
    { kind: 'removed' },
  ]);
  expect(text.stdout).toMatch(/ada +changed +label: "new"\n.*ada +event +honked\(times: 2\)\n/);
});

test('sen call takes JSON or bare text, and prints the JSON form', async () => {
  startHarbour();
  const call = async (path: string, ...args: string[]) => sen(['call', `sea.bay.${path}`, ...args, ...PATIENT]);
  expect(await call('ada.add', '2', '-5')).toMatchObject({ code: 0, stdout: '-3\n', stderr: '' });
  expect((await call(`${ODD_NAME}.echo`, '1.50')).stdout).toBe('"1.50"\n');
  expect(await call('ada.setNextSerial', '9007199254740993')).toMatchObject({ code: 0, stdout: '' });
  expect(JSON.parse((await call('ada.print')).stdout)).toMatchObject({ serial: '9007199254740993' });
  expect(await call('ada.fail')).toMatchObject({ code: 1, stdout: '', stderr: 'error: sunk\n' });
  expect(await call('ada')).toMatchObject({ code: 1, stderr: expect.stringContaining('add a method') });
});

test('--url reaches a kernel that discovery does not, also one that starts later', async () => {
  const server = createServer();
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  const flags = ['--url', `ws://127.0.0.1:${port}`, ...PATIENT];
  const env = { SEN_RUNTIME_DIR: tempFolder(), SEN_TOKEN: 'a secret for this test' };
  const early = startSen(['call', 'sea.bay.ada.add', '1', '2', ...flags], { env });
  startHarbour({ ether: { port, token: env.SEN_TOKEN } });
  expect(await early.exited).toMatchObject({ code: 0, stdout: '3\n' });
  const { stdout } = await sen(['query', 'SELECT sen.kernel.KernelApi FROM local.kernel', '--json', ...flags], { env });
  expect(jsonLines(stdout)).toMatchObject([{ name: 'api', bus: 'harbour.kernel' }]);
});

test('no kernel is a failed job, and a bad option is wrong usage', async () => {
  const missing = { code: 1, stdout: '', stderr: expect.stringContaining('no kernel serves the bus sea.bay') };
  expect(await sen(['query', FAST, '--timeout', '50ms'])).toMatchObject(missing);
  expect(await sen(['call', 'sea.bay.ada.print', '--timeout', '0'])).toMatchObject(missing);
  expect((await sen(['query', 'SELECT FROM', '--timeout', '1 hour'])).code).toBe(1);
  expect((await sen(['query', FAST, '--timeout', 'soon'])).code).toBe(2);
});
