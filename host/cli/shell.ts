import type { Command } from 'commander';
import type { Session } from '../../components/shell/session.js';
import { caOption, urlOption, withKernels } from './joining.js';

/** Adds `sen shell`. */
export function addShellCommand(program: Command): void {
  program
    .command('shell')
    .description('open a shell on the kernels of this machine; piped input runs as a script')
    .addOption(urlOption())
    .addOption(caOption())
    .action(shell);
}

async function shell({ url, ca }: { url?: string; ca?: string }): Promise<void> {
  const { historyPath, Sources, startSession } = await import('../../components/shell/session.js');
  const { stdin, stdout, stderr } = process;
  let session: Session | undefined;
  const writeLog = (line: string): void => {
    if (session?.printLog && stderr.isTTY) session.printLog(line);
    else stderr.write(`${line}\n`);
  };
  await withKernels(
    { url, ca, timeout: 0 },
    async (inspector) => {
      const kernels = new Map(inspector.buses().map(({ kernel }) => [kernel.id, kernel.appName]));
      session = startSession(inspector, new Sources(inspector), {
        input: stdin,
        output: stdout,
        errors: stderr,
        prompt: 'sen',
        logo: true,
        title: kernels.size > 0 ? `Joined ${[...kernels.values()].sort().join(', ')}` : 'Waiting for a kernel',
        greeting: '',
        look: {},
        historyPath: historyPath(),
        shutdown: () => undefined,
      });
      if (!(await session.finished)) process.exitCode = 1;
    },
    writeLog,
  );
}
