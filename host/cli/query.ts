import type { Command } from 'commander';
import { caOption, interrupted, timeoutOption, urlOption, withKernels, type JoinFlags } from './joining.js';

interface QueryFlags extends JoinFlags {
  readonly json?: boolean;
  readonly watch?: boolean;
}

/** Adds `sen query`. */
export function addQueryCommand(program: Command): void {
  program
    .command('query')
    .description('print the objects that a query selects')
    .argument('<query>', 'such as "SELECT * FROM my.bus WHERE value > 10"')
    .option('--json', 'print one line of JSON for each object')
    .option('--watch', 'go on to print changes and events, until Ctrl-C')
    .addOption(urlOption())
    .addOption(caOption())
    .addOption(timeoutOption())
    .action(query);
}

async function query(text: string, flags: QueryFlags): Promise<void> {
  const [{ parseQuery }, { runQuery }, { follow }] = await Promise.all([
    import('../../runtime/query/parse.js'),
    import('../../components/shell/bus-names.js'),
    import('../../components/shell/happenings.js'),
  ]);
  parseQuery(text); // A mistake is told before any waiting.
  const report = flags.json
    ? (await import('../../components/shell/json-report.js')).jsonReport(flags.watch === true)
    : (await import('../../components/shell/text-report.js')).textReport(process.stdout);
  const print = (lines: string[]): void => void process.stdout.write(lines.map((line) => `${line}\n`).join(''));
  await withKernels(flags, async (inspector, milliseconds) => {
    const { list, bus, hint } = await runQuery(inspector, text, milliseconds);
    if (hint) process.stderr.write(`${hint}\n`);
    const ended = flags.watch && interrupted();
    const objects = [...list].map((object) => inspector.reflect(object));
    print(report.objects(objects, bus.shown));
    if (!ended) return;
    follow(inspector, list, (happening) => print([report.happening(happening, bus.shown)]));
    await ended;
  });
}
