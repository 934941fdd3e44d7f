import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { tempFolder } from '../../support/folders.js';
import { requires } from '../../support/requirements.js';
import { isolatedEnv, senBin } from '../../support/sen.js';
import { pythonEnv, SIM, startProject, startScript } from './project.js';

const isPosix = process.platform !== 'win32';

// A container may have nobody to reap an orphan.
function isAlive(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return process.platform !== 'linux' || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

const START = 'error: py did not start: init: ';

test.for([
  ['no Python', '', 'python: no-such-python', /^cannot start no-such-python: there is no such program\. Install .*\n$/],
  ['a missing module', undefined, '', /^there is no Python module script\. Put it on PYTHONPATH or beside .*\n$/],
  ['a syntax error', 'def run(:\n', '', /^ +File ".*script\.py", line 1\n.*\n +\^\nSyntaxError: .*\n$/],
  [
    'a missing import',
    'import nope',
    '',
    /^Traceback.*\n.*script\.py", line 1.*\n.*\nModuleNotFoundError: .*'nope'\n$/,
  ],
  ['an exception in run', 'def run(): raise KeyError(1)', '', /^Traceback.*\n.*line 1, in run\n[^F]*KeyError: 1\n$/],
  ['a crash in run', 'import os\ndef run(): os._exit(7)', '', /^.* ended with exit code 7\n$/],
] as const)('%s gives one message and exit code 1', async ([, script, settings, message], context) => {
  const config = `load: [{ name: py, module: script, ${settings} }]`;
  const files = { 'config.yaml': config, ...(script !== undefined && { 'script.py': script }) };
  const { code, stderr } = await startProject(context, files).exited;
  expect(stderr.slice(0, START.length)).toBe(START);
  expect(stderr.slice(START.length)).toMatch(message);
  expect(code).toBe(1);
});

test('a Python that is too old gives one message and exit code 1', async (context) => {
  const PYTHONPATH = tempFolder({ 'sitecustomize.py': 'import sys; sys.hexversion = 0x030812f0' });
  expect(
    await startProject(context, { 'config.yaml': 'load: [{ name: py }]' }, [], { PYTHONPATH }).exited,
  ).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^error: py did not start: init: Python 3.9 or later is needed, .*\n$/),
  });
});

test('the setting python wins over SEN_PYTHON, and PYTHONPATH over the folder of the configuration', async (context) => {
  const { SEN_PYTHON: python } = pythonEnv(context);
  const files = {
    'config.yaml': `load: [{ name: py, module: script, python: ${JSON.stringify(python)} }]`,
    'script.py': 'import first, test\ndef run(): print(first.WHERE, test.WHERE)',
    'first.py': 'WHERE = "config"',
    'test.py': 'WHERE = "config"',
  };
  const env = { SEN_PYTHON: 'no-such-python', PYTHONPATH: tempFolder({ 'first.py': 'WHERE = "path"' }) };
  expect(await startProject(context, files, ['--start-stop'], env).exited).toMatchObject({
    code: 0,
    stdout: 'path config\n',
  });
});

test('an exception in run after a wait stops the kernel with 1', async (context) => {
  const script = 'def run():\n  sen.api.waitUntil(lambda: False, 0.01)\n  assert 1 == 2, "late"';
  expect(await startScript(context, script).exited).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/script\.py", line 3, in run.*AssertionError: late\n$/s),
  });
});

test("exceptions in update, callbacks and stop are logged with the user's frames alone", async (context) => {
  const script = `count = 0
def run(): sen.api.open("SELECT * FROM local.kernel").onAdded(lambda api: api.nothing)
def update():
  global count
  count += 1
  if count == 5: sen.api.requestKernelStop(4)
  sen.api.open("SELEKT")
def stop(): raise OSError("at the end")`;
  const { code, stderr } = await startScript(context, script).exited;
  expect(stderr).toMatch(/\[py\] \[error\] onAdded: Traceback.*line 2.*has no attribute 'nothing'/s);
  expect(stderr.match(/update: Traceback.*\n.*line 7, in update/g)).toHaveLength(1);
  expect(stderr).toMatch(/stop: Traceback.*OSError: at the end/s);
  expect(new Set(stderr.match(/\w+\.py"/g))).toEqual(new Set(['script.py"']));
  expect(code).toBe(4);
});

test('printing, reading stdin, forking, other threads and sys.exit leave the link whole', async (context) => {
  requires(context, isPosix, 'fork');
  const script = `import multiprocessing, os, subprocess, sys, threading
def attempt():
  try: sen.api.open("SELECT * FROM my.bus")
  except sen.Error as error: print(error)
def run():
  print("x" * 1000000)
  os.write(1, b'[["stopKernel",false,9]]\\n')
  print(repr(sys.stdin.read()))
  subprocess.run([sys.executable, "-c", "print('from a child')"])
  if os.fork() == 0: return attempt()
  os.wait()
  thread = threading.Thread(target=attempt); thread.start(); thread.join()
  with multiprocessing.get_context("fork").Pool(1) as pool: print(pool.map(abs, [-1]))
  counters = sen.api.open("SELECT * FROM my.bus")
  counters.waitUntilNotEmpty()
  sen.api.syncCalls = True
  print(counters[0].add(1000) >= 1000)
def update(): sys.exit(3)
def stop(): print("stopped")`;
  const { code, stdout, stderr } = await startScript(context, script, '', SIM).exited;
  expect(stdout.replace('x'.repeat(1e6), 'long').split('\n'), stderr).toEqual([
    'long',
    '[["stopKernel",false,9]]',
    "''",
    'from a child',
    'Sen cannot be used from a forked process',
    'Sen can only be used from the thread that runs the script',
    '[1]',
    'True',
    'stopped',
    '',
  ]);
  expect(code).toBe(3);
});

test("a crash takes the script's objects with it, and nothing else", async (context) => {
  const kernel = startProject(context, {
    'config.yaml': `load: [{ name: py, module: script, freqHz: 50, imports: [demo], bus: my.bus }, { name: js, module: watch.js }]`,
    'script.py': `import os
def run(): sen.api.getBus("my.bus").add(sen.api.make("demo.CounterImpl", "mine", step=1))
def update():
  if "crash" in os.environ: os.abort()`,
    'watch.js': `export async function run(api) {
  const all = api.query('SELECT * FROM my.bus');
  await api.waitUntil(() => all.length === 2);
  await all.get('interpreter').exec('import os; os.environ["crash"] = "1"').catch(() => {});
  await api.waitUntil(() => all.length === 0);
  api.requestKernelStop(5);
}`,
  });
  expect(await kernel.exited).toMatchObject({
    code: 5,
    stderr: expect.stringContaining('The kernel goes on without it'),
  });
});

test.for([
  ['between updates', 'def update(): print("ready")', ''],
  ['in a wait', 'def run():\n  print("ready")\n  sen.api.waitUntil(lambda: False)', ''],
  ['in a run that never yields', 'def run():\n  print("ready")\n  time.sleep(1000)', ''],
  [
    'in a step of a thread that never ends',
    'def update():\n  print("ready")\n  while True: pass',
    'virtualTimeRunning',
  ],
])('Ctrl-C %s runs stop', async ([, code, runMode], context) => {
  requires(context, isPosix, 'process groups');
  const cwd = tempFolder({
    'config.yaml': `kernel: { runMode: ${runMode || 'realTime'} }\nload: [{ name: py, module: script, freqHz: 50, virtualTime: true, thread: ${!!runMode} }]`,
    'script.py': `import time\n${code}\ndef stop(): print("stopped")`,
  });
  // A terminal signals the whole group.
  const env = isolatedEnv(pythonEnv(context));
  const kernel = spawn(process.execPath, [senBin, 'run', join(cwd, 'config.yaml')], { env, detached: true });
  onTestFinished(() => void kernel.kill('SIGKILL'));
  let output = '';
  for (const stream of [kernel.stdout, kernel.stderr]) stream.on('data', (text) => (output += text));
  await expect.poll(() => output).toContain('ready');
  process.kill(-kernel.pid, 'SIGINT');
  expect(await once(kernel, 'close')).toEqual([0, null]);
  expect(output.replace(/ready\n/g, '')).toBe('stopped\n');
});

test('no Python outlives a killed kernel: neither a fork, nor one in native code', async (context) => {
  requires(context, process.platform === 'linux', 'Linux');
  const script = `import os, time
def run():
  fork = os.fork()
  if fork == 0: time.sleep(1000)
  print("pids", os.getpid(), fork)
  sum(range(10**15))`;
  const kernel = startScript(context, script);
  await kernel.waitFor(/pids .*\n/);
  const pids = kernel.stdout.match(/\d+/g).map(Number);
  onTestFinished(() => pids.filter(isAlive).forEach((pid) => process.kill(pid, 'SIGKILL')));
  expect(pids.map(isAlive)).toEqual([true, true]);
  kernel.child.kill('SIGKILL');
  await expect.poll(() => pids.map(isAlive)).toEqual([false, false]);
});
