import { Option, type Command } from 'commander';

const TIME = 'a time such as 2026-01-31T12:00:00Z, or one since the start such as 10s';

/** Adds `sen archive` and its commands. */
export function addArchiveCommands(program: Command): void {
  const archive = program.command('archive').description('inspect, annotate and export a recording');
  const add = (name: string, description: string): Command =>
    archive.command(name).description(description).argument('<archive>', 'its folder');
  const jobs = () => import('./archive-jobs.js');

  add('info', 'print what an archive holds')
    .option('--json', 'print it as JSON')
    .option('--verify', 'also read every entry, and fail if the archive is damaged or unfinished')
    .action(async (path: string, flags: object) => (await jobs()).info(path, flags));

  add('indexed', 'list the objects that have an index').action(async (path: string) => (await jobs()).indexed(path));

  add('annotate', 'add a note, without touching the recording')
    .argument('<text>', 'the note')
    .option('--at <time>', `what it is about: ${TIME} (default: the start)`)
    .action(async (path: string, text: string, flags: object) => (await jobs()).annotate(path, text, flags));

  add('export', 'write the entries as a table, as lines of JSON, or as MCAP that plotting tools read')
    .addOption(
      new Option('--format <format>', "by default the output's extension, or else csv").choices([
        'csv',
        'jsonl',
        'mcap',
      ]),
    )
    .option('-o, --output <file>', 'where to write (default: stdout)')
    .option('--query <query>', 'such as "SELECT * FROM my.bus WHERE value > 10"')
    .option('--from <time>', TIME)
    .option('--to <time>', 'the same for the end, which is included')
    .action(async (path: string, flags: object, command: Command) => (await jobs()).exportTo(path, flags, command));
}
