/** Texts by relative path. */
export type Files = Readonly<Record<string, string>>;

/** A package with one class, and an object of it. */
export function classFiles(name: string, className: string): Files {
  const entry = `build:
  - name: sim
    freqHz: 10
    imports: ['${name}']
    objects:
      - { name: first, class: ${name}.${className}Impl, bus: my.bus, step: 1 }
`;
  return {
    ...sharedFiles(name, `\n${entry}`),
    [`stl/${name}.stl`]: `package ${name};

// Counts its cycles.
class ${className}
{
  var step  : u32 [writable]; // Added in every cycle.
  var value : u32;

  // Adds more, and gives the sum.
  fn add(amount : u32) -> u32;

  // Tells of each call of add.
  event added(amount : u32);
}
`,
    'src/index.ts': `import * as types from '../gen/${name}.js';

export class ${className}Impl extends types.${className}Base {
  // Others see what a cycle has set when that cycle ends.
  override update(): void {
    this.setNextValue(this.nextValue + this.step);
  }

  protected override addImpl(amount: number): number {
    this.setNextValue(this.nextValue + amount);
    this.emitAdded(amount);
    return this.nextValue;
  }
}
`,
    'test/test.ts': testOf(
      name,
      className,
      `const before = first.value;
  await api.sleep('1 s');
  check('ten cycles add ten', first.value === before + 10);
  check('add adds', (await first.add(100)) > before + 100);`,
    ),
  };
}

/** A component plugin with a setting, and an object that it makes. */
export function componentFiles(name: string): Files {
  const entry = `  - { name: '${name}', freqHz: 10, bus: my.bus }\n`;
  return {
    ...sharedFiles(name, entry),
    [`stl/${name}.stl`]: `package ${name};

// The settings of the component.
struct Configuration
{
  bus : string = "my.bus" // Where it publishes its object.
}

class Uptime
{
  var elapsed : Duration; // How long the component has run.
}
`,
    'src/index.ts': `import { Component, type Api } from 'sen-ts';
import { UptimeBase, type Configuration } from '../gen/${name}.js';

class Uptime extends UptimeBase {}

export default class extends Component<Configuration> {
  readonly #uptime = new Uptime('first');

  override init(api: Api<Configuration>): void {
    api.bus(api.config.bus).add(this.#uptime);
  }

  override update(api: Api<Configuration>): void {
    this.#uptime.setNextElapsed(this.#uptime.elapsed + api.delta);
  }
}
`,
    'test/test.ts': testOf(
      name,
      'Uptime',
      `const before = first.elapsed;
  await api.sleep('1 s');
  check('a second passes', first.elapsed === before + 1_000_000_000n);`,
    ),
  };
}

function testOf(name: string, className: string, checks: string): string {
  return `import type { ScriptApi } from 'sen-ts';
import * as types from '../gen/${name}.js';

// An exception ends the run with exit code 1.
export async function run(api: ScriptApi): Promise<void> {
  const objects = api.select(types.${className}, 'my.bus');
  check('the object is there', await api.waitUntil(() => objects.length > 0, '1 s'));
  const first = objects.at(0)!;
  ${checks}
  api.log.info('all tests passed');
  api.requestKernelStop();
}

function check(claim: string, holds: boolean): void {
  if (!holds) throw new Error(\`not true: \${claim}\`);
}
`;
}

function sharedFiles(name: string, entry: string): Files {
  const scripts = { start: 'sen run config.yaml --watch', test: 'sen run test/config.yaml' };
  const json = (value: object): string => `${JSON.stringify(value, null, 2)}\n`;
  return {
    'config.yaml': `load:
  - name: ether # Lets other processes in, such as sen query and sen explorer.
  - { name: shell, group: 2, open: [my.bus] }
${entry}`,
    'test/config.yaml': `# Runs test.ts beside the package, in virtual time.
kernel: { runMode: virtualTimeRunning }

load:
  - { name: js, group: 2, module: test.ts, freqHz: 10, virtualTime: true }
${entry}`,
    'package.json': json({ name: name.toLowerCase(), private: true, type: 'module', scripts }),
    'tsconfig.json': json({ extends: './gen/tsconfig.json', include: ['gen', 'src', 'test'] }),
    '.gitignore': 'gen/\nnode_modules/\n',
  };
}
