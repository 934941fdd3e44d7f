import { readFileSync } from 'node:fs';
import { expect, test, type TestContext } from 'vitest';
import { requireShared } from '../../support/requirements.js';
import { startProject } from './project.js';

const IS_CODE = /^($|\s|import |def |#|load:|[\w =]+ = |sen\.api\.|print\(|obj\.)/;

/** The listing of the original's manual that follows this line, or begins with it. */
function listing(context: TestContext, start: string): string {
  const lines = readFileSync(requireShared(context, 'reference/sen-python.txt'), 'utf8').split(/\r?\n/);
  const at = lines.findIndex((line) => line === start || (IS_CODE.test(start) && line.startsWith(start)));
  expect(at).toBeGreaterThan(0);
  const rest = lines.slice(IS_CODE.test(start) ? at : at + 1);
  const end = rest.findIndex((line) => !IS_CODE.test(line));
  return `${rest.slice(0, end).join('\n')}\n`;
}

const py = (module: string, more = '') => `{ name: py, group: 3, freqHz: 30, module: ${module}, ${more} }`;

async function outputUntil(kernel: ReturnType<typeof startProject>, pattern: string | RegExp): Promise<string> {
  await kernel.waitFor(pattern);
  const { code, stdout, stderr } = await kernel.stop();
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  return stdout;
}

test('hello_python', async (context) => {
  const files = {
    'config.yaml': `${listing(context, 'hello_python.yaml')}kernel: { appName: greeter }`,
    'hello_python.py': listing(context, 'hello_python.py'),
  };
  const lines = (await outputUntil(startProject(context, files), 'update')).trimEnd().split('\n');
  expect(lines.slice(0, 4)).toEqual([
    'Python: run',
    "Python: the config is: {'name': 'py', 'group': 3, 'freqHz': 1, 'module': 'hello_python'}",
    'Python: the app name is: greeter',
    expect.stringMatching(/^Python: update \(current time: \d{5} days, [\d:.]+\)$/),
  ]);
  expect(lines.at(-1)).toBe('Python: stop called');
});

test('inspecting_objects', async (context) => {
  const files = { 'config.yaml': `load: [${py('script')}]`, 'script.py': listing(context, 'inspecting_objects.py') };
  const output = await outputUntil(startProject(context, files), '- time:');
  expect(output).toContain("object added api: sen.kernel.KernelApi(buildInfo={'maintainer': ");
  expect(output).toContain('\n[<sen.kernel.KernelApi api>, ');
  expect(output).toMatch(/\* object api\n.*class: sen.kernel.KernelApi\n.*id: +\d+\n.*time: +\d{5} days/);
});

test('interacting_with_objects', async (context) => {
  const { code, stdout, stderr } = await startProject(context, {
    'config.yaml': `load: [{ name: shell, group: 2 }, ${py('script')}]`,
    'script.py': listing(context, 'interacting_with_objects.py'),
  }).exited;
  expect(code, stderr).toBe(0);
  expect(stdout).toMatch(/asking the process to shut down.*i16.*shell_impl/s);
});

const SCHOOL = {
  'school/stl/school.stl': `package school;
enum Status : u8 { calm, tense }
class Teacher { var status : Status; fn addNumbers(a: i32, b: i32) -> i32; event stressLevelPeaked(level: f32); }`,
  'school/src/index.js': `import { TeacherBase } from '../gen/school.js';
export class Impl extends TeacherBase {
  update() { this.setNextStatus(this.status === 'calm' ? 'tense' : 'calm'); this.emitStressLevelPeaked(0.5); }
  addNumbersImpl(a, b) { return a + b; }
}`,
};

test('reacting_to_events_and_changes, a call with a callback, and a sequential one', async (context) => {
  const indented = (start: string) => listing(context, start).replace(/^/gm, '  ');
  const kernel = startProject(context, {
    ...SCHOOL,
    'config.yaml': `load: [${py('script', 'wakeOnInput: true')}]
build: [{ name: s, imports: [school], objects: [{ name: ann, class: school.Impl, bus: school.primary }] }]`,
    'reacting.py': listing(context, 'reacting_to_events_and_changes.py'),
    'script.py': `import reacting
def run():
  reacting.run()
  reacting.teachers.waitUntilNotEmpty()
  obj = reacting.teachers[0]
${indented('obj.addNumbers(2, 2, lambda')}
${indented('sen.api.syncCalls = True')}`,
  });
  const output = await outputUntil(kernel, /(the result is 4.*){2}status changed to 1/s);
  expect(output).toContain('Python: ann stress level peaking to [0.5]\n');
});

const MY_PACKAGE = {
  'my_package/stl/mine.stl': 'package my_package;\nenum MyEnum : u8 { zeroth, first }',
  'my_package/stl/aircrafts.stl': `package aircrafts;
struct Kind { entityKind: u8, domain: u8, countryCode: u16, category: u8, subcategory: u8, specific: u8, extra: u8 }
struct Federate { siteID: u16, applicationID: u16 }
struct Identifier { federateIdentifier: Federate, entityNumber: u16 }
class DummyAircraft { var entityType: Kind [static]; var alternateEntityType: Kind [static]; var entityIdentifier: Identifier [static]; }`,
};

test('creating_objects', async (context) => {
  const kernel = startProject(context, {
    ...MY_PACKAGE,
    'config.yaml': listing(context, 'creating_objects.yaml'),
    'creating_objects.py': listing(context, 'creating_objects.py'),
  });
  await kernel.waitFor(
    "myAircraft: aircrafts.DummyAircraft(entityType={'entityKind': 1, 'domain': 2, 'countryCode': 198",
  );
  kernel.child.stdin.write('my.tutorial.myAircraft.getEntityIdentifier\n');
  expect(await outputUntil(kernel, /siteID:/)).toContain('Python: deleting the object');
});

test('enumerations', async (context) => {
  const { stdout } = await startProject(
    context,
    {
      ...MY_PACKAGE,
      'config.yaml': `load: [${py('script', 'imports: [my_package]')}]`,
      'script.py': listing(context, 'import sen.my_package'),
    },
    ['--start-stop'],
  ).exited;
  expect(stdout).toBe("Python: enum 'sen.my_package.MyEnum.first' has the value '1'\n");
});

test('the interpreter, from the shell', async (context) => {
  const kernel = startProject(context, {
    'config.yaml': listing(context, 'test.yaml'),
    'my_module.py': 'def add(a, b): return a + b',
    'more.py': '\ufeffc = "from a file"\r\n',
  });
  const calls = ['exec "c = 2"', 'eval "c"', 'exec "c = c + 2"', 'eval c', 'exec "import my_module"'];
  calls.push(
    'eval "my_module.add(2,3)"',
    'execFile more.py',
    'eval c',
    'eval 1/0',
    'exec exit(3)',
    'eval sen.api.config["bus"]',
  );
  kernel.child.stdin.end(`${calls.map((call) => `local.py.interpreter.${call}\n`).join('')}shutdown\n`);
  const { stdout, stderr } = await kernel.exited;
  expect(stdout.trimEnd().split('\n')).toEqual(['"2"', '"4"', '"5"', '"from a file"', '"local.py"']);
  expect(stderr).toMatch(/ZeroDivisionError: division by zero.*SystemExit: 3/s);
});
