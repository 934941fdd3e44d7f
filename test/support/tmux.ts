import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, type TestContext } from 'vitest';
import { tempFolder } from './folders.js';
import { requireProgram } from './requirements.js';
import { isolatedEnv, senBin } from './sen.js';

/** A real terminal that runs `sh`, where `sen` is the real command. It has a tmux server of its own. */
export function openTerminal(context: TestContext, cwd: string, columns = 80) {
  const program = requireProgram(context, 'tmux');
  const base = ['-u', '-f', '/dev/null', '-S', join(tempFolder(), 'tmux')];
  const env = isolatedEnv({ PS1: '$ ', ENV: undefined, TMUX: undefined, NODE: process.execPath, BIN: senBin });
  const tmux = (...args: string[]) => execFileSync(program, [...base, ...args], { env, encoding: 'utf8' });
  // Without job control all that it starts is one process group, and the server ends with that.
  const size = ['-x', String(columns), '-y', '40'];
  const group = Number(tmux('new-session', '-d', '-P', '-F', '#{pane_pid}', ...size, '-c', cwd, 'sh', '+m'));
  onTestFinished(() => void process.kill(-group, 'SIGKILL'));
  const terminal = {
    screen: () => tmux('capture-pane', '-p').replace(/ +$/gm, '').trimEnd(),
    type: (text: string) => void tmux('send-keys', '-l', '--', text),
    press: (...keys: string[]) => void tmux('send-keys', ...keys),
    enter: (line: string) => terminal.type(`${line}\r`),
    sen: (args: string) => terminal.enter(`"$NODE" "$BIN" ${args}; echo "exit code $?"`),
    /** Keeps all that the terminal gets from now on, also what is erased again. */
    record() {
      const file = join(tempFolder({ raw: '' }), 'raw');
      tmux('pipe-pane', `cat >> '${file}'`);
      return () => readFileSync(file, 'utf8');
    },
    shows: (pattern: string | RegExp) =>
      expect.poll(terminal.screen, { timeout: 30_000, interval: 30 }).toMatch(pattern),
  };
  return terminal;
}
