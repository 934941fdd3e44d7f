import { expect, test } from 'vitest';
import { harbour, ODD_NAME, startHarbour } from '../support/harbour.js';
import { sen, startSen } from '../support/sen.js';

const script = (lines: string[]) => sen(['shell'], { input: lines.join('\n') });
const hosted = (lines: string[], shell = {}) =>
  sen(['run', 'config.yaml'], { cwd: harbour({ shell }), input: [...lines, 'shutdown'].join('\n') });
const served = async (bus: string) =>
  expect((await sen(['query', `SELECT * FROM ${bus}`, '--timeout', '40'])).code).toBe(0);

test('calls need no open bus, keep values exact, and print nothing for void', async () => {
  const { stdout, code } = await hosted([
    '# a comment',
    'sea.bay.ada.add 2, -5',
    'sea.bay.ada.honk 1',
    'sea.bay.ada.getSpeed',
    'sea.bay.ada.setNextSpeed 18.52 kph',
    'sea.bay.ada.speed',
    'sea.bay.ada.setNextSerial 18446744073709551615',
    'sea.bay.ada.getSerial',
    'sea.bay.ada.setNextSeen "2026-01-31T23:59:59.123456789Z"',
    'sea.bay.ada.getSeen',
    'sea.bay.ada.echo 2+2, "or" so',
    'sea.bay.ada.echo "\\u001b[2J\\u009b"',
    'sea.bay.ada.load {"type": "Position", "value": {"x": "1 km", "y": -0}}',
    `sea.bay.${ODD_NAME}.add 1, 1`,
  ]);
  expect(stdout.split('\n')).toEqual([
    '-3',
    '4.1 kn',
    '10 kn',
    '18446744073709551615',
    '2026-01-31T23:59:59.123456789Z',
    '"2+2, \\"or\\" so"',
    '"\\u001b[2J\\u009b"',
    'Position {x: 1000 m, y: -0 m}',
    '2',
    '',
  ]);
  expect(code).toBe(0);
});

test('sources from the config, from commands and from shell_impl show in ls and src', async () => {
  const query = [{ name: 'fast', selection: 'SELECT port.Boat FROM sea.bay WHERE speed > 1' }];
  const { stdout } = await hosted(
    [
      'close local',
      'ls',
      'query "under", "SELECT * FROM sea.bay WHERE mode = \'sailing\'"',
      'local.shell.shell_impl.open sea.bay',
      'close sea.bay.fast',
      'local.shell.shell_impl.src',
    ],
    { query },
  );
  expect(stdout).toBe(`local
├─ kernel  not open
└─ shell   not open
sea
└─ bay
   └─ ada  port.Boat
sea.bay.under  1 object   SELECT * FROM sea.bay WHERE mode = 'sailing'
sea.bay.all    3 objects  SELECT * FROM sea.bay
`);
});

test('sen run goes on after the end of its script', async () => {
  const kernel = startSen(['run', 'config.yaml'], {
    cwd: harbour({ shell: {} }),
    input: 'nonsense\nsea.bay.ada.add 600, 66',
  });
  await kernel.waitFor(/^666$/m);
  expect((await sen(['call', 'sea.bay.ada.add', '1', '2'])).stdout).toBe('3\n');
  await sen(['call', 'local.shell.shell_impl.shutdown']);
  expect((await kernel.exited).code).toBe(0);
});

test('sen shell describes, prints and selects with types that it learns, and reports each bad line', async () => {
  startHarbour();
  await served('sea.bay');
  const good = await script(['info Boat', 'info i16', 'sea.bay.ada', 'select * from sea.bay where speed > 1', 'help']);
  expect(good).toMatchObject({ code: 0, stderr: '' });
  expect(good.stdout).toMatch(/^class port.Boat\n {2}Something that floats\./);
  expect(good.stdout).toMatch(/mode +port.Mode +\[writable\] +What drives it now\./);
  expect(good.stdout).toMatch(/add\(a: i32, b: i32\) -> i32 +Adds two numbers\.\n +a: The first of them\./);
  expect(good.stdout).toContain('from -32768 to 32767');
  expect(good.stdout).toContain('  position  {x: 1.5 m, y: -2 m}\n');
  expect(good.stdout).toMatch(/1 object\nname +mode +speed.*\n[─ ]+\nada +moored +4.1 kn/);

  const mistakes = {
    lss: 'Did you mean',
    'sea.bay.adda.print': 'sea.bay has no object adda',
    'sea.bay.ada.ad 1, 2': 'has no method ad',
    'sea.bay.ada.add 1 2': 'add(a: i32, b: i32) takes 2 arguments, got 1',
    'sea.bay.ada.honk 256': 'times: ',
    'sea.bay.ada.load {"type"': 'cargo: ',
    'sea.bay.ada.setNextTicks 1': 'sea.bay.ada.ticks is not writable',
    'sea.bay.ada.fail': 'sunk',
    'SELECT port.Boat FROM sea.bay WHERE sped > 1': 'sped',
    'close sea.bay': 'sea.bay is not open',
    'info Bot': 'there is no type or object Bot',
    open: 'write open SESSION[.BUS]',
  };
  const bad = await script([...Object.keys(mistakes), 'sea.bay.ada.add 1, 2']);
  expect(bad).toMatchObject({ code: 1, stdout: '3\n' });
  const reports = bad.stderr.split(/^(?=line \d)/m);
  expect(reports).toEqual(Object.values(mistakes).map((text) => expect.stringContaining(text)));
  expect(reports.at(-1)).toMatch(/^line 12: error: /);
});

test('watch in a script goes on until the next line', async () => {
  startHarbour();
  await served('sea.bay');
  const shell = startSen(['shell']);
  shell.child.stdin.write('watch sea.bay.bob\n');
  await shell.waitFor(/bob +changed +ticks: \d+/);
  shell.child.stdin.end('sea.bay.bob.add 1, 2\n');
  expect(await shell.exited).toMatchObject({ code: 0, stdout: expect.stringMatching(/\n3\n$/) });
});

test("each kernel's local is under its appName, and local works while there is one", async () => {
  startHarbour({ bus: 'local.dotted.bus' });
  await served('harbour.dotted.bus');
  expect(await script(['local.dotted.bus.ada.add 1, 1', 'harbour.dotted.bus.ada.add 1, 2'])).toMatchObject({
    stdout: '2\n3\n',
  });
  startHarbour({ kernel: { appName: 'the marina' }, bus: 'local.dotted.bus' });
  await served('the_marina.dotted.bus');
  const { stdout, stderr } = await script([
    'the_marina.dotted.bus.ada.setNextLabel here',
    'the_marina.dotted.bus.ada.getLabel',
    'harbour.dotted.bus.ada.getLabel',
    'local.kernel.api.shutdown',
  ]);
  expect(stdout).toBe('"here"\n""\n');
  expect(stderr).toContain(
    'local.kernel is ambiguous, as 2 kernels have one: write harbour.kernel or the_marina.kernel',
  );
});

test("an open bus of a kernel's local fills again when that kernel restarts", async () => {
  const first = startHarbour({ bus: 'local.bay' });
  await served('harbour.bay');
  const shell = startSen(['shell']);
  shell.child.stdin.write('open harbour.bay\n');
  await shell.waitFor('harbour.bay.all: 3 objects');
  await first.stop('SIGKILL');
  startHarbour({ bus: 'local.bay', kernel: { bus: 'local.again' } });
  await served('harbour.again');
  shell.child.stdin.end('harbour.again.api.getUnits\nharbour.bay.ada.honk 1\nsrc\n');
  expect((await shell.exited).stdout).toMatch(/^harbour.bay.all +3 objects/m);
});
