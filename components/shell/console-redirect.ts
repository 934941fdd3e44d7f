import { Console } from 'node:console';
import { Writable } from 'node:stream';
import type { Cancel } from '../../runtime/object/api.js';

/** Hands what users' code writes with `console` to `print`, so that it does not land in the middle of the prompt. */
export function redirectConsole(print: (text: string) => void): Cancel {
  const original = globalThis.console;
  const screen = new Writable({
    write(text: Buffer, _encoding, done) {
      print(text.toString());
      done();
    },
  });
  globalThis.console = new Console(screen, process.stderr.isTTY ? screen : process.stderr);
  return () => void (globalThis.console = original);
}
