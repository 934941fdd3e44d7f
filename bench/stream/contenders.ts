import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { CHECKOUT, withProcesses, type Child, type Processes } from '../processes.js';
import type { Contender, Figures } from '../workload.js';
import type { Settings } from './settings.js';

/** Where the modules of RPR are, if this machine has them. */
export const RPR = join(CHECKOUT, '..', 'shared', 'fom', 'sen-layout', 'rpr');

/** The path of `nats-server`, if it is installed. */
export const NATS_SERVER = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin']
  .map((folder) => join(folder, 'nats-server'))
  .find((path) => existsSync(path));

interface Usage {
  readonly cpu: number;
  readonly bytes: number;
}

/** Only the publisher counts where one process stands in for many readers. */
export async function figuresOf(
  settings: Settings,
  publisher: Child,
  reader: Child,
  cpuOfOthers?: () => number,
): Promise<Figures> {
  await reader.report('ready');
  const before = cpuOfOthers?.() ?? 0;
  publisher.process.send('go');
  const [ofPublisher, ofReader] = await Promise.all([
    publisher.report<Usage>('publisher'),
    reader.report<Usage>('reader'),
  ]);
  const ticks = settings.lastTick - settings.firstTick;
  const updates = settings.model === 'blob' ? ticks : ticks * settings.count;
  const ofOthers = (((cpuOfOthers?.() ?? 0) - before) * ticks) / settings.lastTick;
  const perUpdate = (seconds: number): number => (seconds * 1e6) / updates;
  if (reader === publisher) return perUpdate(ofPublisher.cpu);
  const bytes = { 'bytes an update': ofReader.bytes / updates };
  if (settings.readers > 1) return { main: perUpdate(ofPublisher.cpu), ...bytes };
  return {
    main: perUpdate(ofPublisher.cpu + ofReader.cpu + ofOthers),
    'of it the publisher': perUpdate(ofPublisher.cpu),
    ...bytes,
  };
}

function script(name: string): URL {
  return new URL(`./${name}.js`, import.meta.url);
}

// The aircraft's package is put together outside the source tree, beside the compiled modules that it imports.
export function publisherOf(settings: Settings): object {
  let name = 'stream';
  if (settings.model === 'aircraft') {
    name = fileURLToPath(new URL('../packages/aircraft', import.meta.url));
    cpSync(join(CHECKOUT, 'bench', 'packages', 'aircraft'), name, { recursive: true });
    cpSync(RPR, join(name, 'fom', 'rpr'), { recursive: true });
  }
  return { name, freqHz: settings.freqHz, run: JSON.stringify(settings) };
}

/** sen-ts, read by clients in a second process. */
export function sen(settings: Settings): Contender {
  return () =>
    withProcesses((processes) => {
      const kernel = processes.kernel({ load: [{ name: 'ether' }, publisherOf(settings)] });
      return figuresOf(settings, kernel, processes.node(script('sen-client'), settings));
    });
}

/** sen-ts, read by a component of the same kernel. */
export function senWithin(settings: Settings, thread: boolean): Contender {
  return () =>
    withProcesses((processes) => {
      const reader = {
        name: 'stream_reader',
        group: 2,
        freqHz: 1,
        wakeOnInput: true,
        thread,
        run: JSON.stringify(settings),
      };
      const kernel = processes.kernel({ load: [publisherOf(settings), reader] });
      return figuresOf(settings, kernel, kernel);
    });
}

async function peerFigures(processes: Processes, settings: Settings, cpuOfOthers?: () => number): Promise<Figures> {
  const publisher = processes.node(script('peer-process'), { ...settings, side: 'publisher' });
  const port = await publisher.report('port');
  const reader = processes.node(script('peer-process'), { ...settings, port, side: 'reader' });
  return await figuresOf(settings, publisher, reader, cpuOfOthers);
}

/** A module of `peers/`. */
export function peer(name: string, settings: Settings): Contender {
  return () => withProcesses((processes) => peerFigures(processes, { ...settings, peer: name }));
}

/** NATS with `msgpackr`. The server's CPU time counts too, where the system tells it as Linux does. */
export function nats(program: string, settings: Settings): Contender {
  return () =>
    withProcesses(async (processes) => {
      const server = processes.own(spawn(program, ['--addr', '127.0.0.1', '--port', '-1']));
      let log = '';
      server.stderr?.on('data', (text) => (log += text));
      while (!log.includes('Server is ready')) await once(server.stderr ?? server, 'data');
      const port = Number(/client connections on \S+:(\d+)/.exec(log)?.[1]);
      const stat = `/proc/${server.pid}/stat`;
      const cpu = (): number => {
        const fields = existsSync(stat) ? readFileSync(stat, 'utf8').split(' ') : [];
        return (Number(fields[13] ?? 0) + Number(fields[14] ?? 0)) / 100;
      };
      return await peerFigures(processes, { ...settings, peer: 'nats', port }, cpu);
    });
}
