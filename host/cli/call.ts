import type { Command } from 'commander';
import { SenError } from '../../runtime/types/errors.js';
import { printable } from '../../runtime/types/printable.js';
import { caOption, timeoutOption, urlOption, withKernels, type JoinFlags } from './joining.js';

const NOTICE_MS = 5000;

/** Adds `sen call`. */
export function addCallCommand(program: Command): void {
  program
    .command('call')
    .description('call a method of an object, and print the result as JSON')
    .argument('<path>', 'SESSION.BUS.OBJECT.METHOD')
    .argument('[args...]', 'each as JSON, or as bare text for a string')
    .addOption(urlOption())
    .addOption(caOption())
    .addOption(timeoutOption())
    .action(call);
}

async function call(path: string, texts: string[], flags: JoinFlags): Promise<void> {
  const [{ findTarget }, { readArguments }, { SLOW_ANSWER }, { jsonLine }, { toJson }] = await Promise.all([
    import('../../components/shell/object-path.js'),
    import('../../components/shell/arguments.js'),
    import('../../components/shell/operations.js'),
    import('../../components/shell/json-report.js'),
    import('../../runtime/types/to-json.js'),
  ]);
  await withKernels(flags, async (inspector, milliseconds) => {
    const { object, operation, list } = await findTarget(inspector, path, milliseconds);
    if (!operation) throw new SenError('not-found', `${path} is an object: add a method, as in ${path}.print`);
    const answer = operation.run(object, readArguments(operation, texts));
    list.close();
    const notice = setTimeout(() => process.stderr.write(`Still waiting. ${SLOW_ANSWER}\n`), NOTICE_MS);
    const result = await Promise.resolve(answer).finally(() => clearTimeout(notice));
    if (operation.returns) process.stdout.write(`${jsonLine(toJson(operation.returns, result))}\n`);
  }).catch((error: unknown) => {
    // The message may be the callee's own.
    throw error instanceof SenError ? new SenError(error.code, printable(error.message)) : error;
  });
}
