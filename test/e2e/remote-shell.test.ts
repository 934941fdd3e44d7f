import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkout, tempFolder } from '../support/folders.js';
import { sen, startSen } from '../support/sen.js';
import { openTerminal } from '../support/tmux.js';

async function startServer() {
  const objects = [{ name: 'c1', class: 'demo.CounterImpl', bus: 'my.bus', step: 0 }];
  const cwd = tempFolder({
    'server.yaml': JSON.stringify({
      load: [{ name: 'shell', serverEnabled: true, serverPort: 0, open: ['my.bus'], prompt: 'far' }],
      build: [{ name: 'sim', imports: [join(checkout, 'examples/packages/demo')], objects }],
    }),
  });
  const kernel = startSen(['run', 'server.yaml'], { cwd, input: 'shutdown\n' });
  await kernel.waitFor(/sen rshell \S+\n/);
  return { kernel, cwd, host: /sen rshell (\S+)/.exec(kernel.stderr)[1] };
}

test('several users have a shell at once, with completion, and only shutdown stops the kernel', async (context) => {
  const { kernel, cwd, host } = await startServer();
  const [first, second] = [openTerminal(context, cwd), openTerminal(context, cwd)];
  for (const terminal of [first, second]) terminal.sen(`rshell ${host}`);
  for (const terminal of [first, second]) await terminal.shows(/far>$/);
  first.type('my.bus.c1.ad\t');
  await first.shows(/far> my\.bus\.c1\.add$/);
  second.enter('my.bus.c1.add 5');
  await second.shows(/^"?5/m);
  first.enter('2');
  await first.shows(/^"?7/m);
  second.enter('ls');
  await second.shows(/^local\n[^]*remote[^]*c1/m);
  second.enter('exit');
  await second.shows('exit code 0');
  expect(await sen(['rshell', host], { input: 'my.bus.c1.getValue' })).toMatchObject({ code: 0, stdout: '7\n' });
  first.enter('shutdown');
  await first.shows('exit code 0');
  expect(await kernel.exited).toMatchObject({ code: 0, stdout: '' });
});

test('a wrong secret gets no shell', async () => {
  const { kernel, host } = await startServer();
  const refused = await sen(['rshell', host], { input: 'shutdown', env: { SEN_TOKEN: 'wrong' } });
  expect(refused).toMatchObject({ code: 1, stdout: '', stderr: expect.stringContaining('secret') });
  expect((await sen(['rshell', host], { input: 'my.bus.c1.getStep' })).stdout).toBe('0\n');
  expect(kernel.child.exitCode).toBeNull();
});
