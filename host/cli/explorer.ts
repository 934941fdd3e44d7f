import { InvalidArgumentError, type Command } from 'commander';
import { caOption, interrupted, logTo, urlOption } from './joining.js';

interface ExplorerFlags {
  readonly url?: string;
  readonly ca?: string;
  readonly port?: number;
}

/** Adds `sen explorer`. */
export function addExplorerCommand(program: Command): void {
  program
    .command('explorer')
    .description('show the kernels of this machine in a browser')
    .addOption(urlOption())
    .addOption(caOption())
    .option('--port <port>', 'the port of the page; 0 is any free one (default: 7370 if it is free)', readPort)
    .action(explore);
}

async function explore({ url, ca, port }: ExplorerFlags): Promise<void> {
  const [{ PageServer }, { Relay }, { joinKernels }] = await Promise.all([
    import('../../components/explorer/page-server.js'),
    import('../../components/explorer/relay.js'),
    import('../../runtime/node/join.js'),
  ]);
  const stopped = interrupted();
  const log = logTo((line) => process.stderr.write(`${line}\n`));
  const session = await joinKernels({ url, ca, log });
  const server = new PageServer({
    kernels: new Relay(session, url),
    secret: session.secret,
    port,
    log,
    invite: (line) => process.stdout.write(`${line}\n`),
  });
  try {
    await server.listen();
    await stopped;
  } finally {
    await Promise.all([server.close('the explorer has stopped'), session.client.close()]);
  }
}

function readPort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65535) return Number(text);
  throw new InvalidArgumentError('Expected a number from 0 to 65535.');
}
