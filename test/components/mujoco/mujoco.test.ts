import { cpSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkout, tempFolder } from '../../support/folders.js';
import { requirePython } from '../../support/python.js';
import { Running, sen } from '../../support/sen.js';
import { objectIn, systemIn } from '../../support/system.js';
import { steppedKernel } from '../../support/test-kernel.js';

const BALL = `<mujoco><option timestep="0.002"/><worldbody><geom type="plane" size="1 1 1"/>
<body name="ball" pos="0 0 1"><freejoint name="free"/><geom size="0.1" mass="2"/></body></worldbody></mujoco>`;

async function simulate(files, settings = {}) {
  const kernel = await steppedKernel(
    { load: [{ name: 'mujoco', model: 'model.xml', bus: 'my.bus', ...settings }] },
    files,
  );
  const list = await kernel.query('SELECT * FROM my.bus');
  return { kernel, ...Object.fromEntries([...list].map((object) => [object.name, object])) };
}

test.each([100, 30])(
  'a ball falls as semi-explicit Euler has it, and rests with its weight (%i Hz)',
  async (freqHz) => {
    const { kernel, world, ball, 'joint.free': joint } = await simulate({ 'model.xml': BALL }, { freqHz });
    const drop = async () => {
      await kernel.advance(200_000_000n - world.time);
      expect([world.time, world.contacts]).toEqual([200_000_000n, []]);
      expect(ball.position).toEqual({ x: 0, y: 0, z: expect.closeTo(0.801838, 9) });
      expect([ball.velocity.z, joint.positions[2], ball.mass]).toEqual([
        expect.closeTo(-1.962, 9),
        ball.centerOfMass.z,
        2,
      ]);
    };
    await drop();
    await kernel.advance('3 s');
    const weight = expect.closeTo(19.62, 4);
    expect(world.contacts).toMatchObject([
      {
        body1: 'world',
        body2: 'ball',
        point: { z: expect.closeTo(0, 3) },
        normal: { z: 1 },
        force: weight,
        forceVector: { z: weight },
      },
    ]);
    await kernel.until(world.reset());
    await kernel.step(freqHz / 5 - 1);
    await drop();
  },
);

test('one kernel runs two models', async () => {
  const load = ['a', 'b'].map((name) => ({ name: 'mujoco', model: `${name}.xml`, bus: `my.${name}` }));
  const kernel = await steppedKernel({ load }, { 'a.xml': BALL, 'b.xml': BALL.replace('0 0 1', '0 0 2') });
  const lists = await Promise.all(load.map(({ bus }) => kernel.query(`SELECT * FROM ${bus}`)));
  await kernel.advance('200 ms');
  expect(lists.map((list) => list.get('ball').position.z.toFixed(6))).toEqual(['0.801838', '1.801838']);
});

test('controls, mocap bodies, sensors, includes and meshes work, in any encoding and folder', async () => {
  const model = `\ufeff<?xml version="1.0" encoding="UTF-16"?>\r\n<mujoco><option gravity="0 0 0"/><compiler meshdir="../shapes"/>
<asset><mesh name="wedge" file="wedge.obj"/></asset><include file="parts/cart.xml"/>
<actuator><motor name="push" joint="rail"/></actuator><sensor><jointpos name="place" joint="rail"/></sensor></mujoco>`;
  const files = {
    'mes modèles/main/model.xml': Buffer.from(model, 'utf16le'),
    'mes modèles/main/parts/cart.xml': `\ufeff<mujoco><worldbody>
<body name="red cart"><joint name="rail" type="slide" axis="1 0 0"/><geom type="mesh" mesh="wedge" mass="2"/></body>
<body name="paddle" mocap="true" pos="0 5 0"><geom size="0.1"/></body><body pos="0 9 0"><joint/><geom size="0.1"/></body></worldbody></mujoco>`,
    'mes modèles/shapes/wedge.obj': 'v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n',
  };
  const { kernel, ...parts } = await simulate(files, { model: 'mes modèles/main/model.xml' });
  expect(Object.keys(parts).join(' ')).toBe(
    'world red_cart paddle body.3 joint.rail joint.1 sensor.place actuator.push mocap.paddle',
  );
  const pose = { position: { x: 1, y: 6, z: 2 }, orientation: { w: 0, x: 0, y: 0, z: 1 } };
  void [parts['actuator.push'].setNextControl(4), parts['mocap.paddle'].setNextPose(pose)];
  await kernel.advance('1 s');
  expect(parts.paddle).toMatchObject(pose);
  const { position, velocity } = parts['joint.rail'];
  expect([position, velocity, parts['actuator.push'].force]).toEqual([
    expect.closeTo(1.002, 9),
    expect.closeTo(2, 9),
    4,
  ]);
  expect([parts['sensor.place'].value, parts.red_cart.centerOfMass.x]).toEqual([
    position,
    expect.closeTo(position + 0.25, 6),
  ]);
  await expect(kernel.until(parts['actuator.push'].setNextControl(NaN))).rejects.toThrow('finite');

  await kernel.until(parts['actuator.push'].setNextControl(1e9));
  await kernel.until(() => kernel.logs.join().includes('unstable'));
  await kernel.until(parts.world.reset());
  expect([parts['actuator.push'].control, parts['joint.rail'].position, parts.paddle.position.y]).toEqual([0, 0, 5]);
});

test('a mistake in a model names its file', async () => {
  await expect(simulate({})).rejects.toThrow('model: there is no file "model.xml"');
  await expect(simulate({ 'model.xml': BALL.replace('mass', 'mas') })).rejects.toThrow(/model\.xml: .*'mas'[^]*line 2/);
  await expect(simulate({ 'model.xml': '<mujoco><include file="gone.xml"/></mujoco>' })).rejects.toThrow('gone.xml');
});

test('it runs in real time, in a thread', async () => {
  const system = systemIn({ 'model.xml': BALL });
  system.start({ load: [{ name: 'mujoco', model: 'model.xml', bus: 'my.bus', thread: true }] });
  const world = await objectIn(await (await system.connect()).query('SELECT * FROM my.bus'), 'world');
  await expect.poll(() => world.contacts[0]?.force).toBeCloseTo(19.62, 2);
});

test('without MuJoCo, it gives the command that installs it', async () => {
  const cwd = tempFolder({ 'model.xml': BALL, 'config.yaml': 'load: [{ name: mujoco, model: model.xml }]' });
  const filter = (path: string) => !/dist.(\.cache|types)/.test(path);
  for (const part of ['bin', 'dist', 'package.json'])
    cpSync(join(checkout, part), join(cwd, part), { recursive: true, filter });
  mkdirSync(join(cwd, 'node_modules'));
  for (const name of readdirSync(join(checkout, 'node_modules')).filter((name) => !/^[@.]/.test(name))) {
    symlinkSync(join(checkout, 'node_modules', name), join(cwd, 'node_modules', name), 'junction');
  }
  const result = await new Running(process.execPath, ['bin/sen.js', 'run', 'config.yaml'], { cwd }).exited;
  expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining('npm install @mujoco/mujoco@4') });
});

test('the arm of the example reaches its poses', async (context) => {
  const result = await sen(['run', join(checkout, 'examples/14-arm.yaml')], {
    env: { SEN_PYTHON: requirePython(context) },
  });
  expect(result).toMatchObject({ code: 0, stderr: '' });
  expect(result.stdout.trim().split(/\r?\n/)).toEqual([
    'At [0, 90] degrees the hand is 0.40 m out and 1.30 m up',
    'At [90, -90] degrees the hand is 0.30 m out and 1.40 m up',
    'At [0, 0] degrees the hand is 0.70 m out and 1.00 m up',
  ]);
});

test('the optimisation of the example lowers its cost, and gives the same result twice', async (context) => {
  const env = { SEN_PYTHON: requirePython(context, 'scipy') };
  const [first, second] = await Promise.all(
    [1, 2].map(() => sen(['run', join(checkout, 'examples/15-balance.yaml')], { env })),
  );
  expect(first).toMatchObject({ code: 0, stderr: '', stdout: second.stdout });
  const [before, after] = first.stdout.match(/(?<=costs )[\d.]+/g).map(Number);
  expect(after).toBeLessThan(0.6 * before);
});
