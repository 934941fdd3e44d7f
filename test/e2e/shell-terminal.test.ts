import { expect, test } from 'vitest';
import { harbour, startHarbour } from '../support/harbour.js';
import { sen } from '../support/sen.js';
import { openTerminal } from '../support/tmux.js';

async function openShell(context, settings = {}, columns = 80) {
  const terminal = openTerminal(context, harbour({ shell: { greeting: 'Try ls.' }, ...settings }), columns);
  terminal.sen('run config.yaml');
  await terminal.shows(/Try ls\.[^]*harbour>$/);
  return terminal;
}

test('Tab completes commands, buses, objects, members, enum values and queries', async (context) => {
  const terminal = await openShell(context);
  const completes = async (typed: string, line: string) => {
    terminal.type(`\x15${typed}`);
    await expect.poll(() => terminal.screen().split('\n').at(-1), { timeout: 20_000 }).toBe(`harbour> ${line}`);
  };
  await completes('hi\t', 'history');
  await completes('open se\t', 'open sea.bay');
  await completes('sea\tad\tsetNextM\tsa\t', 'sea.bay.ada.setNextMode sailing');
  await completes('sea.bay.ada.setNextMode "mot\t', 'sea.bay.ada.setNextMode "motoring"');
  await completes('info port.Sp\t', 'info port.Speed');
  await completes('SEL\tpo\t\tse\t\tmo\t = "sa\t', 'SELECT port.Boat FROM sea.bay WHERE mode = "sailing"');
  await completes('sea.bay.ada.setNext\t', 'sea.bay.ada.setNext');
  await terminal.shows(/setNextLabel +setNextMode/);
  expect(terminal.screen()).not.toContain('setNextTicks');
});

test('the history outlives the shell, Ctrl-R searches it, and the terminal is left as it was', async (context) => {
  const terminal = openTerminal(context, harbour());
  startHarbour();
  await sen(['call', 'sea.bay.ada.print', '--timeout', '40']);
  terminal.enter('before=$(stty -g)');
  terminal.sen('shell');
  await terminal.shows(/Joined harbour[^]*sen>$/);
  terminal.type('sea.bay.ada.add 20, 1\rsea.bay.ada.add 20, 2\rsea.bay.ada.echo last\r');
  await terminal.shows(/\n21\n.*\n22\n.*\n"last"\nsen>$/);
  terminal.press('C-d');
  await terminal.shows('exit code 0');
  terminal.enter('clear; [ "$before" = "$(stty -g)" ] && echo "as it" was');
  await terminal.shows('as it was');

  terminal.sen('shell');
  await terminal.shows(/sen>$/);
  terminal.press('Up');
  await terminal.shows(/sen> sea.bay.ada.echo last$/);
  terminal.type('\x15\x12add');
  await terminal.shows(/\(search: add\) sea.bay.ada.add 20, 2$/);
  terminal.type('\x12\r');
  await terminal.shows(/sen> sea.bay.ada.add 20, 1\n21\nsen>$/);
  terminal.type('kept\x12zz');
  await terminal.shows('(no match: zz)');
  terminal.press('C-g');
  await terminal.shows(/sen> kept$/);
});

test('a log line appears above a long line that is being edited', async (context) => {
  const terminal = await openShell(context, {}, 40);
  const text = '0123456789'.repeat(7);
  terminal.type(`clear\rsea.bay.ada.echo ${text}`);
  terminal.press('Left', 'Left');
  await terminal.shows(/^harbour> sea.*\n\d+\n\d+$/);
  await sen(['call', 'sea.bay.ada.report', 'gale']);
  await terminal.shows('gale');
  terminal.type('X\r');
  await terminal.shows(/"\nharbour>$/);
  const edited = `${text.slice(0, -2)}X89`;
  expect(terminal.screen().replaceAll('\n', '')).toMatch(
    new RegExp(`^[^>]*gale\\s*harbour> sea.bay.ada.echo ${edited}"${edited}"harbour>$`),
  );
});

test('watch shows values and events in place until a key is pressed', async (context) => {
  const terminal = await openShell(context);
  terminal.enter('watch sea.bay.bob');
  await terminal.shows('Press any key');
  const ticks = () => Number(/ticks +(\d+)/.exec(terminal.screen())?.[1]);
  await expect.poll(ticks, { timeout: 20_000 }).toBeGreaterThan(ticks());
  await sen(['call', 'sea.bay.bob.honk', '3']);
  await sen(['call', 'sea.bay.bob.report', 'gale']);
  await terminal.shows(/\ntoot\n.*gale\nsea.bay.bob[^]*honked\(times: 3\)/);
  terminal.type('q');
  await terminal.shows(/honked\(times: 3\)\nharbour>$/);
  expect(terminal.screen().match(/ticks/g)).toHaveLength(1);
});

test('a call that waits for the clock leaves the shell usable, and Ctrl-C gives up a wait', async (context) => {
  const kernel = { runMode: 'virtualTime', clockMaster: true };
  const terminal = await openShell(context, { kernel });
  terminal.enter('local.kernel.master.step');
  await terminal.shows(/s\nharbour>$/);
  terminal.enter('sea.bay.ada.add 40, 2');
  await terminal.shows(/No answer yet[^]*harbour>$/);
  terminal.enter('local.kernel.master.step');
  await terminal.shows('sea.bay.ada.add 40, 2:\n42');
  terminal.enter('clear');
  await terminal.shows(/^harbour>$/);
  terminal.type('sea.bay.ada.never\r\x03');
  await terminal.shows(/Stopped waiting.*\nharbour>$/);
  terminal.type('half a line\x03');
  await terminal.shows(/half a line\^C\nharbour>$/);
  terminal.press('C-c');
  await terminal.shows('Ctrl-C again');
  terminal.press('C-c');
  await terminal.shows('exit code 0');
});
