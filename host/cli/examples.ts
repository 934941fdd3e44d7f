import type { Command } from 'commander';

/** What the help of each command ends with. A test runs them on the package that the first one makes. */
const EXAMPLES: Readonly<Record<string, readonly string[]>> = {
  '': ['package init demo --class Counter', 'run demo/config.yaml'],
  package: ['package init demo --class Counter'],
  'package init': ['package init demo --class Counter'],
  'package init-component': ['package init-component clock'],
  run: ['run demo/config.yaml --watch'],
  shell: ['shell'],
  rshell: ['rshell localhost:8094'],
  explorer: ['explorer --port 0'],
  query: ['query "SELECT * FROM my.bus WHERE value > 10"'],
  call: ['call my.bus.first.add 5'],
  peers: ['peers'],
  replay: ['replay recordings/run'],
  archive: ['archive info recordings/run'],
  'archive info': ['archive info recordings/run --json'],
  'archive indexed': ['archive indexed recordings/run'],
  'archive annotate': ['archive annotate recordings/run "The engine starts" --at 2s'],
  'archive export': ['archive export recordings/run --query "SELECT * FROM my.bus" --to 5s -o run.csv'],
  check: ['check demo/stl/demo.stl'],
  generate: ['generate json stl demo/stl/demo.stl -o schemas'],
  'python-path': ['python-path'],
};

/** Adds the examples to a command and to those below it. */
export function addExamples(command: Command, path: readonly string[] = []): void {
  const lines = EXAMPLES[path.join(' ')];
  if (lines) command.addHelpText('after', `\nExample:\n${lines.map((line) => `  sen ${line}`).join('\n')}`);
  for (const inner of command.commands) addExamples(inner, [...path, inner.name()]);
}
