import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, type TestContext } from 'vitest';
import { filesOf } from '../../support/doc-examples.js';
import { checkout, tempFolder } from '../../support/folders.js';
import { requirePython } from '../../support/python.js';
import { requires } from '../../support/requirements.js';
import { Running, sen, senBin } from '../../support/sen.js';
import { SIM, startProject } from './project.js';

const PYTHONPATH = join(checkout, 'python');
const client = (context: TestContext, script: string) =>
  new Running(requirePython(context), ['-u', '-W', 'error', '-c', `import sen\n${script}`], { env: { PYTHONPATH } });
const startSystem = (context: TestContext) =>
  startProject(context, { 'config.yaml': `kernel: { appName: plant }\nload: [{ name: ether }]\n${SIM}` });

test('a client reads, calls, listens and stops the kernel, also through a URL', async (context) => {
  const kernel = startSystem(context);
  await kernel.waitFor(/listening on \S+\n/);
  const url = /listening on (\S+)/.exec(kernel.stderr)[1];
  const script = `for url in (None, "${url}"):
  with sen.connect(url, timeout=30) as api:
    counter, = api.open("SELECT demo.Counter FROM my.bus")
    print(api.appName, sen.api is api, [one.name for one in api.open("SELECT * FROM local.kernel WHERE name = 'api'")])
    counter.paused = True
    api.waitUntil(lambda: counter.paused)
    counter.onReached(lambda args: print("reached", args[0] - before))
    api.syncCalls = True
    before = counter.value
    print(counter.add(5) - before, counter.value - before)
    if url: api.requestKernelStop()
print(hasattr(sen, "api"))
try: counter.add(1)
except sen.Error as error: print(error)`;
  expect(await client(context, script).exited).toMatchObject({
    code: 0,
    stdout: `${"plant True ['api']\nreached 5\n5 5\n".repeat(2)}False\nthe connection is closed\n`,
    stderr: '',
  });
  expect((await kernel.exited).code).toBe(0);
});

test('with imports, a client makes and publishes objects, whatever their code prints', async (context) => {
  const kernel = startSystem(context);
  await kernel.waitFor(/listening on \S+\n/);
  const cwd = tempFolder({
    'loud/stl/loud.stl':
      'package loud;\nenum Pitch : u8 { low, high }\nclass Horn { var pitch: Pitch; fn blow() -> u8; }',
    'loud/src/index.js': `import { HornBase } from '../gen/loud.js';
export class Impl extends HornBase { blowImpl() { console.log('toot'); return 7; } }`,
  });
  const script = `import os; os.chdir(${JSON.stringify(cwd)})
with sen.connect(timeout=30) as plain:
  try: plain.getBus("my.bus")
  except sen.Error as error: print(error.code)
  seen = plain.open("SELECT loud.Horn FROM my.bus")
  for url in (None, "${/listening on (\S+)/.exec(kernel.stderr)[1]}"):
    with sen.connect(url, imports=["loud", "loud"], timeout=30) as api:
      api.syncCalls = plain.syncCalls = True
      horn = api.make("loud.Impl", "horn")
      api.getBus("my.bus").add(horn)
      horn.pitch = sen.loud.Pitch.high
      plain.waitUntil(lambda: seen and seen[0].pitch == "high")
      api.open("SELECT loud.Horn FROM my.bus").waitUntilNotEmpty()
      print(horn.blow(), seen[0].blow(), horn.pitch.name, api.appName, len(api.open("SELECT sen.kernel.KernelApi FROM local.kernel")))
    seen.waitUntilEmpty()`;
  expect(await client(context, script).exited).toMatchObject({
    code: 0,
    stdout: `not-allowed\n${'7 7 high plant 1\n'.repeat(2)}`,
    stderr: 'sen: toot\n'.repeat(4),
  });
});

test('with no kernel, connect says so', async (context) => {
  const { code, stderr } = await client(context, 'sen.connect(timeout=0)').exited;
  expect(stderr).toMatch(/sen.Error: no kernel is in reach: is one running, and does it load ether\?\n$/);
  expect(code).toBe(1);
});

test('a connection survives Ctrl-C in a wait', async (context) => {
  requires(context, process.platform !== 'win32', 'signals');
  startSystem(context);
  const script = `import signal
signal.signal(signal.SIGINT, signal.default_int_handler)
with sen.connect(timeout=30) as api:
  counters = api.open("SELECT * FROM my.bus")
  try: api.waitUntil(lambda: print("waiting"))
  except KeyboardInterrupt: api.syncCalls = True
  counters.waitUntilNotEmpty()
  print("answer", counters[0].add(1000) >= 1000)`;
  const running = client(context, script);
  await running.waitFor(/(waiting\n){3}/);
  expect(await running.stop('SIGINT')).toMatchObject({ code: 0, stdout: expect.stringContaining('answer True') });
});

test("the manual's script runs in a component, and its test under a plain pytest", async (context) => {
  const python = requirePython(context, 'pytest');
  const files = filesOf('python.md');
  const kernel = startProject(context, files);
  await kernel.waitFor('c1 has passed 10');
  const cwd = tempFolder(files);
  const tests = await new Running(python, ['-m', 'pytest', 'test_live.py'], { cwd, env: { PYTHONPATH } }).exited;
  expect(tests).toMatchObject({ code: 0, stdout: expect.stringContaining('1 passed') });
  expect(await kernel.stop()).toMatchObject({ code: 0, stdout: expect.stringContaining('goodbye') });
});

test('pip installs the folder that python-path prints, with no download', async (context) => {
  const python = requirePython(context, 'ensurepip');
  const { stdout } = await sen(['python-path']);
  expect(stdout).toBe(`${PYTHONPATH}\n`);
  const target = tempFolder();
  const pip = `import ensurepip, glob, os, runpy, sys
sys.path[:0] = glob.glob(os.path.dirname(ensurepip.__file__) + "/_bundled/pip*") + glob.glob("/usr/share/python-wheels/pip*")
runpy.run_module("pip", run_name="__main__")`;
  const options = ['install', '--no-index', '--no-cache-dir', '--no-compile', '--target', target, stdout.trim()];
  const installed = await new Running(python, ['-c', pip, ...options]).exited;
  const { version } = JSON.parse(readFileSync(join(checkout, 'package.json'), 'utf8'));
  expect(installed.stdout, installed.stderr).toContain(`Successfully installed sen-ts-${version}`);

  const use = `import sen; print(sen.__file__); sen.connect(timeout=0, command=${JSON.stringify([process.execPath, senBin])})`;
  expect(await new Running(python, ['-c', use], { env: { PYTHONPATH: target } }).exited).toMatchObject({
    stdout: `${join(target, 'sen', '__init__.py')}\n`,
    stderr: expect.stringContaining('no kernel is in reach'),
  });
});
