import { expect, test } from 'vitest';
import { filesOf } from '../../support/doc-examples.js';
import { requirePython } from '../../support/python.js';
import { steppedKernel } from '../../support/test-kernel.js';
import { startProject } from './project.js';

const HEAD = 'from nrp_core.engines.python_json import EngineScript\nclass Script(EngineScript):\n';

async function startEngine(context, files, settings = {}) {
  const load = [{ name: 'py', engine: 'engine.py', bus: 'my.bus', python: requirePython(context), ...settings }];
  const kernel = await steppedKernel({ load }, files);
  const list = await kernel.query('SELECT * FROM my.bus');
  return { kernel, list, engine: list.get('engine'), dataOf: (name: string) => JSON.parse(list.get(name).data) };
}

test('two engines exchange a datapack through a wire, in step with virtual time', async (context) => {
  const { 'engines.yaml': config, ...files } = filesOf('engines.md');
  const { code, stdout, stderr } = await startProject(context, { 'config.yaml': config, ...files }, ['--for', '50ms'])
    .exited;
  expect([code, stderr, stdout.match(/(?<=left has ).*/g).length]).toEqual([0, '', 5]);
  expect(stdout.match(/(?<=right has ).*/g)).toEqual(['{}', '{}', "{'ms': 10}", "{'ms': 20}", "{'ms': 30}"]);
});

test('datapacks are written from both sides, and reset starts again', async (context) => {
  const script = `${HEAD}    starts = 0
    def initialize(self):
        self.starts += 1
        self._registerDataPack("state")
        self._registerDataPack("order")
        self._setDataPack("state", {"starts": self.starts, "period": self._config["EngineTimestep"], "sum": 0})
    def runLoop(self, timestep_ns):
        state = self._getDataPack("state")
        state.update(time=self._time_ns, step=timestep_ns, sum=state["sum"] + self._getDataPack("order").get("add", 0))
`;
  const { kernel, list, engine, dataOf } = await startEngine(context, { 'engine.py': script }, { freqHz: 50 });
  expect(dataOf('state')).toEqual({ starts: 1, period: 0.02, sum: 0 });
  void list.get('order').setNextData('{"add":9007199254740993,"x":NaN}');
  await kernel.step(2);
  expect([dataOf('state'), engine.time]).toMatchObject([{ time: 40e6, step: 20e6 }, 40_000_000n]);
  expect(list.get('state').data).toContain('"sum": 18014398509481986');
  await expect(kernel.until(list.get('order').setNextData('{add'))).rejects.toThrow('data: expected JSON');
  await kernel.until(engine.reset());
  expect(dataOf('state')).toMatchObject({ starts: 2, time: 20e6 });
});

test("NRP's settings are taken, and the script is a module whose objects can be pickled", async (context) => {
  const script = `import pickle
class State: pass
${HEAD}    def initialize(self): self._registerDataPack("state")
    def runLoop(self, timestep_ns):
        self._setDataPack("state", [timestep_ns, type(pickle.loads(pickle.dumps(State()))) is State])`;
  const { kernel, dataOf } = await startEngine(context, { 'engine.py': script }, { EngineTimestep: 0.001 });
  await kernel.advance('10 ms');
  expect(dataOf('state')).toEqual([1_000_000, true]);
  for (const [settings, message] of [
    [{ EngineTimestep: 0 }, 'EngineTimestep: expected a number of seconds'],
    [{ EngineTimestep: 1, freqHz: 2 }, 'give either this or freqHz'],
  ])
    await expect(startEngine(context, { 'engine.py': script }, settings)).rejects.toThrow(message);
  const hanging = startProject(context, {
    'config.yaml': 'load: [{ name: py, engine: engine.py, EngineCommandTimeout: 0.25 }]',
    'engine.py': `${HEAD}    def runLoop(self, _):\n        while True: pass`,
  });
  expect(await hanging.exited).toMatchObject({ code: 1, stderr: expect.stringContaining('stepTimeout, 250 ms') });
});

test('a PySimEngineScript drives an object with the interface of Gymnasium', async (context) => {
  const files = {
    'cart.py': `from array import array
class Cart:
    def reset(self, seed=None):
        self.x = seed
        return {"x": self.x, "both": array("d", [self.x, 1])}, {}
    def step(self, action):
        self.x += action[0]
        return {"x": self.x, "both": array("d", [self.x, 1])}, -1, self.x > 5, False, {}`,
    'engine.py': `from nrp_core.engines.py_sim import PySimEngineScript
class Script(PySimEngineScript):
    def __init__(self):
        super().__init__()
    def initialize(self):
        self._registerDataPack("seen")
        self._registerDataPack("order")
    def runLoop(self, timestep_ns):
        manager = self.sim_manager
        manager.run_step(self._getDataPack("order").get("push"), timestep_ns)
        self._setDataPack("seen", {"x": manager.get_model_property("x", datapack_type="Property"), "time": manager.get_sim_time(),
            "names": manager.get_model_properties("Property"), "all": manager.get_model_all_properties("Property")})`,
  };
  const { kernel, list, engine, dataOf } = await startEngine(context, files, { WorldFileName: 'cart:Cart', seed: 3 });
  await kernel.step();
  void list.get('order').setNextData('{"push": [2]}');
  await kernel.step(2);
  const names = ['observation', 'reward', 'terminated', 'truncated', 'info', 'x', 'both'];
  expect(dataOf('seen')).toMatchObject({ x: 7, time: 0.03, names, all: { terminated: true, both: [7, 1] } });
  await kernel.until(engine.reset());
  expect(dataOf('seen')).toMatchObject({ x: 5, time: 0.01 });
});

test.for([
  ['an exception', `${HEAD}    def runLoop(self, _): 1 / 0`, /engine\.py", line 3, in runLoop[^]*ZeroDivisionError/],
  [
    'a step that hangs',
    `${HEAD}    def runLoop(self, _):\n        while True: pass`,
    /longer than its stepTimeout, 2 s/,
  ],
  ['an unknown datapack', `${HEAD}    def initialize(self): self._getDataPack("x")`, /x is not registered/],
  ['a file with no Script', 'x = 1', /must define a class Script/],
  ['a missing file', undefined, /engine: there is no file "engine.py"/],
])('%s stops the kernel with a clear message', async ([, script, message], context) => {
  const config = 'kernel: { runMode: virtualTimeRunning }\nload: [{ name: py, engine: engine.py, stepTimeout: 2 s }]';
  const result = await startProject(context, { 'config.yaml': config, ...(script && { 'engine.py': script }) }).exited;
  expect(result).toMatchObject({ code: 1, stderr: expect.stringMatching(message) });
});

test('Ctrl-C runs shutdown', async (context) => {
  const script = `${HEAD}    def run_loop(self, _): print("step")\n    def shutdown(self): print("shut down")`;
  const kernel = startProject(context, {
    'config.yaml': 'load: [{ name: py, engine: engine.py }]',
    'engine.py': script,
  });
  await kernel.waitFor('step');
  expect(await kernel.stop('SIGINT')).toMatchObject({
    code: 0,
    stderr: '',
    stdout: expect.stringMatching(/shut down\s*$/),
  });
});
