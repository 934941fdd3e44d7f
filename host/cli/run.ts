import { InvalidArgumentError, Option, type Command } from 'commander';
import { messageOf } from '../../runtime/types/errors.js';
import { parseDuration } from '../../runtime/types/time-text.js';

interface RunOptions {
  readonly printConfig?: boolean;
  readonly startStop?: boolean;
  readonly for?: bigint;
  readonly trace?: string;
  readonly watch?: boolean;
  /** Set for the child of `--watch`. */
  readonly watched?: boolean;
}

/** Adds `sen run`. */
export function addRunCommand(program: Command): void {
  program
    .command('run')
    .description('run a kernel until it is stopped')
    .argument('<config>', 'a YAML file')
    .option('--print-config', 'print the merged configuration, with its secrets hidden, and run nothing')
    .option('--start-stop', 'stop as soon as all components have started')
    .addOption(
      new Option('--for <duration>', "stop after this much of the kernel's time, such as 10s").argParser(readDuration),
    )
    .option('--trace <file>', "write each component's drain, update and commit to a file that Perfetto opens")
    .addOption(new Option('--watch', 'restart when STL, source or YAML changes').conflicts('printConfig'))
    .addOption(new Option('--watched').hideHelp())
    .action(async (path: string, options: RunOptions) => {
      if (options.printConfig) return printMerged(path);
      if (options.watch) return watchSources(path, options);
      const stopWhen = options.watched
        ? new Promise((stop) => (process.connected ? process.once('disconnect', stop) : stop(0)))
        : undefined;
      const [{ loadConfig }, { runKernelProcess }] = await Promise.all([
        import('../config/load-config.js'),
        import('../kernel-process.js'),
      ]);
      const { plan, warnings } = await loadConfig(path);
      (await import('../print-warnings.js')).printWarnings(warnings);
      const params = options.startStop ? { ...plan.params, runMode: 'startAndStop' as const } : plan.params;
      const trace =
        options.trace === undefined
          ? undefined
          : (await import('../../runtime/kernel/trace.js')).createTraceFile(options.trace, params.appName);
      await runKernelProcess({ ...plan, params, runFor: options.for, trace }, stopWhen);
    });
}

async function watchSources(path: string, { startStop, for: duration, trace }: RunOptions): Promise<void> {
  const [{ runWatching }, { interrupted }] = await Promise.all([import('../watch.js'), import('./joining.js')]);
  const flags = [
    startStop && '--start-stop',
    duration !== undefined && `--for=${duration}`,
    trace && `--trace=${trace}`,
  ];
  await runWatching(
    path,
    flags.filter((flag) => typeof flag === 'string'),
    interrupted(),
  );
}

async function printMerged(path: string): Promise<void> {
  const [{ Problems }, { readConfig }, { printConfig }, { printWarnings }] = await Promise.all([
    import('../config/problems.js'),
    import('../config/read-config.js'),
    import('../config/print-config.js'),
    import('../print-warnings.js'),
  ]);
  const problems = new Problems();
  const { root } = readConfig(path, {}, problems);
  printWarnings(problems.conclude());
  process.stdout.write(printConfig(root));
}

function readDuration(text: string): bigint {
  let duration;
  try {
    duration = parseDuration(text);
  } catch (error) {
    throw new InvalidArgumentError(messageOf(error));
  }
  if (duration < 0n) throw new InvalidArgumentError('A duration cannot be negative.');
  return duration;
}
