import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkout, tempFolder } from '../support/folders.js';
import { Running, sen, startSen } from '../support/sen.js';

const examples = join(checkout, 'examples');
const node = (...args: string[]) => new Running(process.execPath, args, { cwd: checkout }).exited;

/** Runs an example to its end, and gives its log without the times, the components and the level `info`. */
async function logOf(config: string, ...options: string[]): Promise<string[]> {
  const { code, stderr } = await sen(['run', join(examples, config), ...options]);
  expect(code, stderr).toBe(0);
  return stderr
    .replace(/^\[.*?\] \[\w+\] \[info\] /gm, '')
    .trimEnd()
    .split('\n');
}

test('the counter counts, and the client calls it, with and without a URL', async () => {
  const client = join(examples, '06-client.mjs');
  expect(await node(client)).toMatchObject({ code: 0, stdout: expect.stringContaining('Found no counter') });

  const kernel = startSen(['run', join(examples, '01-counter.yaml')]);
  await kernel.waitFor(/listening on \S+\n/);
  const url = /listening on (\S+)/.exec(kernel.stderr)[1];
  const counted = async () => (await sen(['query', 'SELECT * FROM my.bus WHERE value > 0', '--json'])).stdout;
  await expect.poll(counted).toContain('"c1"');

  for (const args of [[], [url]]) {
    const result = await node(client, ...args);
    const paused = Number(/paused at (\d+)/.exec(result.stdout)?.[1]);
    const stdout = `c1 is paused at ${paused}\nc1 reached ${paused + 100}\nadd(100) gave ${paused + 100}\n`;
    expect(result).toMatchObject({ code: 0, stdout, stderr: '' });
  }
});

test('calls give results, events, an error and a veto', async () => {
  expect(await logOf('02-calls.yaml')).toEqual([
    'calc announces 0.67',
    '2 / 3 = 0.67',
    'calc announces 0.6667',
    '2 / 3 = 0.6667',
    'not-allowed: cannot divide by zero',
    'vetoed: calc.decimals: the object did not accept that value',
  ]);
});

test('a parent class and an interface select their descendants', async () => {
  expect(await logOf('03-inheritance.yaml')).toEqual([
    'scooter is 75% charged',
    'truck, a fleet.Truck, carries sand on 6 wheels',
    'tanker, a fleet.Truck, carries milk on 10 wheels, in a tank',
    'scooter, a fleet.Scooter, hums along on 2 wheels',
  ]);
});

test('shapes enter and leave queries', async () => {
  expect(await logOf('04-shapes.yaml', '--for', '60s')).toEqual([
    'collector sees wheel, a circle of radius 0.5 m',
    'gate sees coin, a circle of radius 0.01 m',
    'gate loses coin',
    'gate sees door, a rectangle of 0.9 by 2 m',
    'gate loses door',
  ]);
});

test('the plugin adds and removes objects', async () => {
  expect(await logOf('05-plugin.yaml')).toEqual([
    'ticket1 is on the bus',
    'ticket1 is gone',
    'ticket2 is on the bus',
    'ticket2 is gone',
    'ticket3 is on the bus',
    'issued 3 tickets',
  ]);
});

test('the tower follows the aircraft of a FOM, and the servers answer for where they are', async () => {
  const [notice, ...reports] = await logOf('07-patrol.yaml', '--for', '40s');
  expect(notice).toContain('procedural');
  expect(reports.map((line) => line.split(' ')[0])).toEqual(['eagle', 'kite', 'eagle', 'kite']);
  reports.forEach((line, index) => {
    const [latitude, longitude, updates, hat, hot, celsius, hPa] = line.match(/-?[\d.]+/g).map(Number);
    const seconds = index < 2 ? 19 : 38;
    // A circle of 3 km at 120 m/s. At 47° north a degree is 111.2 km northwards and 76.1 km eastwards.
    expect(latitude).toBeCloseTo(47 + (3 / 111.2) * Math.sin(seconds / 25), 3);
    expect(longitude).toBeCloseTo(11 - (3 / 76.1) * Math.cos(seconds / 25), 3);
    // Eagle needs only heartbeats. Kite, at 4.8 m/s², is a metre off after 0.65 s.
    const isEagle = line.startsWith('eagle');
    expect(updates).toBe(1 + Math.floor(seconds / (isEagle ? 5 : 0.65)));
    // Sea level is about 50 m above the ellipsoid there.
    const altitude = (isEagle ? 5000 : 4000) - 50;
    expect(Math.abs(hat + hot - altitude)).toBeLessThan(3);
    expect(celsius).toBeCloseTo(15 - 0.0065 * altitude, 0);
    expect(Math.abs(hPa - 1013.25 * (1 - altitude / 44331) ** 5.256)).toBeLessThan(1.5);
  });
});

test('every numbered example is in the list of examples, and a test names it', () => {
  const numbered = readdirSync(examples).filter((name) => /^\d+-/.test(name));
  const list = readFileSync(join(examples, 'README.md'), 'utf8');
  const tests = readdirSync(join(checkout, 'test'), { recursive: true, encoding: 'utf8' })
    .filter((path) => path.endsWith('.test.ts'))
    .map((path) => readFileSync(join(checkout, 'test', path), 'utf8'))
    .join('\n');
  expect(numbered).not.toEqual([]);
  expect({
    unlisted: numbered.filter((name) => !list.includes(name)),
    untested: numbered.filter((name) => !tests.includes(name)),
  }).toEqual({ unlisted: [], untested: [] });
});

test("the examples' TypeScript passes tsc --strict", async () => {
  const packages = readdirSync(join(examples, 'packages')).map((name) => join(examples, 'packages', name));
  // In a process of its own, so that gen/ is written by the same build that runs the examples.
  const generate = `await (await import('sen-ts/testing')).generatePackages(...process.argv.slice(1))`;
  expect(await node('--input-type=module', '-e', generate, ...packages)).toMatchObject({ code: 0, stderr: '' });

  const project = tempFolder({
    'tsconfig.json': JSON.stringify({
      extends: join(examples, 'packages/demo/tsconfig.json'),
      compilerOptions: { types: ['node'], typeRoots: [join(checkout, 'node_modules/@types')] },
      include: [join(examples, '**/*.ts')],
    }),
  });
  const tsc = await node(join(checkout, 'node_modules/typescript/bin/tsc'), '-p', project, '--strict');
  expect(tsc).toMatchObject({ code: 0, stdout: '' });
});
