import { expect, test } from 'vitest';
import { SIM, startProject, startScript } from './project.js';

const RAISES = `from datetime import timedelta
def refusal(code):
  try: code()
  except Exception as error: print(type(error).__name__, getattr(error, "code", "-"), error)
`;

test('calls, writes and lists refuse what is wrong at the line that does it', async (context) => {
  const script = `${RAISES}
def run():
  api = sen.api
  found = api.open("SELECT * FROM my.bus")
  print(found.waitUntilEmpty(timedelta(milliseconds=1)) and len(found) > 0, found.waitUntilSizeIs(2))
  calc, counter = sorted(found, key=lambda one: one.name, reverse=True)
  print(counter.localName, counter in api.open("SELECT * FROM local.kernel"))
  refusal(lambda: setattr(counter, "paused", 3))
  refusal(lambda: setattr(counter, "value", 3))
  refusal(lambda: counter.add(-1))
  refusal(lambda: counter.add(object()))
  refusal(lambda: counter.add())
  refusal(lambda: api.getBus("my.bus").add(counter))
  refusal(lambda: api.make("demo.Countr", "x"))
  refusal(lambda: api.make("demo.Counter", "x", stp=1, step=1))
  calc.divide(1, 0)
  api.syncCalls = True
  print(calc.divide(b=4, a=1))
  try: calc.divide(1, 0)
  except AttributeError as error: print(error.code, error)
  api.defaultTimeout = timedelta(milliseconds=20)
  print(found.waitUntilEmpty(), api.waitUntil(lambda: False))
  found.close()
  print(len(found), api.waitUntil(lambda: False), calc.divide(1, 2))
  api.requestKernelStop()`;
  const model = `build: [{ name: sim, imports: [demo, calculator], objects: [
    { name: c1, class: demo.CounterImpl, bus: my.bus, step: 1 }, { name: calc, class: calculator.CalculatorImpl, bus: my.bus }] }]`;
  const { code, stdout, stderr } = await startScript(context, script, 'imports: [demo]', model).exited;
  expect(stdout.split('\n'), stderr).toEqual([
    'False True',
    'py.my.bus.c1 False',
    'InvalidValue invalid-value paused: expected bool, got 3',
    'AttributeError - c1.value is not writable',
    expect.stringMatching(/^InvalidValue invalid-value add.amount: expected u32.*, got -1$/),
    'InvalidValue invalid-value add.amount: expected u32, got an object of object',
    'TypeError - add takes (amount), got 0 by position',
    expect.stringContaining('only an object from make() can be added'),
    expect.stringMatching(/^Error not-found .*Did you mean "demo.Counter"/),
    expect.stringMatching(/^InvalidValue .* has no property stp. Did you mean "step"/),
    '0.25',
    'not-allowed cannot divide by zero',
    'False False',
    '0 False 0.5',
    '',
  ]);
  expect(stderr).toMatch(/^[^\n]*\[py\] \[warning\] calc.divide failed: cannot divide by zero\n$/);
  expect(code).toBe(0);
});

test('a script sees a frozen view and commits at once, while the kernel runs on', async (context) => {
  const kernel = startProject(context, {
    'config.yaml': `load: [{ name: py, module: script, freqHz: 50, imports: [demo] }, { name: js, module: watch.js, freqHz: 100 }]\n${SIM}`,
    'script.py': `import os, time
def run():
  counters = sen.api.open("SELECT * FROM my.bus")
  counters.waitUntilNotEmpty()
  counter, bus = counters[0], sen.api.getBus("my.own")
  before = counter.value, sen.api.time
  bus.add(sen.api.make("demo.Counter", "first", step=1))
  folder = os.path.dirname(__file__)
  open(folder + "/busy", "w").close()
  while not os.path.exists(folder + "/seen"): time.sleep(0.01)
  bus.add(sen.api.make("demo.Counter", "second", step=1))
  print(before == (counter.value, sen.api.time), sen.api.waitUntil(lambda: counter.value >= before[0] + 5))
  sen.api.getBus("my.done").add(sen.api.make("demo.Counter", "done", step=1))`,
    'watch.js': `import { existsSync, writeFileSync } from 'node:fs';
export async function run(api) {
  const [counters, own, done] = ['my.bus', 'my.own', 'my.done'].map((bus) => api.query('SELECT * FROM ' + bus));
  await api.waitUntil(() => counters.length > 0 && existsSync(new URL('busy', import.meta.url)));
  const goal = counters.at(0).value + 5n;
  await api.waitUntil(() => counters.at(0).value >= goal);
  const early = own.length;
  writeFileSync(new URL('seen', import.meta.url), '');
  await api.waitUntil(() => done.length > 0);
  console.log(early, own.length);
  api.requestKernelStop();
}`,
  });
  expect(await kernel.exited).toMatchObject({ code: 0, stdout: 'True True\n0 2\n', stderr: '' });
});

test.for(['false', 'true'])('in virtual time a model is stepped exactly, with thread: %s', async (thread, context) => {
  const script = `import random, time
from datetime import timedelta
def run():
  global mine, counters, start
  start = sen.api.time
  mine = sen.api.make("demo.CounterImpl", "mine", step=10)
  mine.onReached(lambda args: print("reached", args))
  sen.api.getBus("my.own").add(mine)
  counters = sen.api.open("SELECT * FROM my.bus")
  print(sen.api.waitUntil(lambda: False, timedelta(seconds=1)), sen.api.time - start)
  mine.add(1000, lambda total: print("total", total))
  mine.onPausedChanged(lambda: print("paused", mine.value))
def update():
  time.sleep(random.random() / 200)
  now = (sen.api.time - start).nanoseconds // 10**6
  print(now, counters[0].value, mine.value)
  if now == 1040: mine.paused = True
  if now == 1080: sen.api.requestKernelStop()
def stop(): print(sen.api.waitUntil(lambda: False))`;
  const settings = `virtualTime: true, imports: [demo], thread: ${thread}`;
  const result = await startScript(context, script, settings, `${SIM}\nkernel: { runMode: virtualTimeRunning }`).exited;
  expect(result).toMatchObject({ code: 0, stderr: '' });
  expect(result.stdout.split('\n')).toEqual([
    'False 0:00:01',
    'reached [1500]',
    'total 1500',
    '1020 50 1500',
    '1040 51 1510',
    'paused 1520',
    '1060 52 1520',
    '1080 53 1520',
    'False',
    '',
  ]);
});

test('objects come and go with their callbacks, and a list that nobody uses is closed', async (context) => {
  const script = `import gc
def run():
  api, bus = sen.api, sen.api.getBusName("my.bus")
  big = api.open("SELECT demo.Counter FROM my.bus WHERE value > 5")
  big.onAdded(lambda one: print("added", one.value) or one.onReached(lambda args: print("heard", args)))
  big.onRemoved(lambda one: print("removed", one.value))
  cancel = big.onAdded(lambda one: print("cancelled"))
  cancel()
  mine = api.make("demo.Counter", "mine", step=1, value=6)
  bus.add(mine); bus.add(mine)
  big.waitUntilNotEmpty()
  seen = big[0]
  mine.emitReached(2**64 - 1)
  mine.value = 7
  api.waitUntil(lambda: seen.value == 7)
  bus.remove(mine); bus.remove(mine)
  big.waitUntilEmpty()
  api.syncCalls = True
  try: seen.add(1)
  except sen.CallError as error: print(error.code)
  import weakref
  unused = weakref.ref(api.open("SELECT * FROM local.kernel")._members)
  gc.collect()
  print(unused(), api.waitUntil(lambda: False, 0.05))
  api.requestKernelStop()`;
  expect(await startScript(context, script, 'imports: [demo]').exited).toMatchObject({
    code: 0,
    stdout: 'added 6\nheard [18446744073709551615]\nremoved 7\nobject-removed\nNone False\n',
    stderr: '',
  });
});

test('a script with a BOM, CRLF and no last newline runs from a path with spaces and accents', async (context) => {
  const files = {
    'config.yaml': 'load: [{ name: py, module: mes scénarios.départ, period: 5 }]',
    'mes scénarios/départ.py':
      '\ufeffdef run():\r\n    print(len("größe"), sen.api.config["period"])\r\n    sen.api.requestKernelStop()',
  };
  expect(await startProject(context, files).exited).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^5 5\s+$/),
    stderr: '',
  });
});
