import { withProcesses, type Child } from '../processes.js';
import type { Figures, Workload } from '../workload.js';
import { FREQ_HZ, type Usage } from './settings.js';

const WAIT = 'ms until the reader has them';
const AT_PUBLISHER = 'bytes an object at the publisher';
const AT_READER = 'bytes an object at the reader';
const MISSED = 'cycles missed';

function script(name: string): URL {
  return new URL(`./${name}.js`, import.meta.url);
}

async function figuresOf(publisher: Child, reader: Child): Promise<Figures> {
  await reader.report('ready');
  publisher.process.send('begin');
  await publisher.report('armed');
  reader.process.send('join');
  const milliseconds = await reader.report('milliseconds');
  publisher.process.send('end');
  const ofPublisher = await publisher.report<Usage>('usage');
  reader.process.send('end');
  const ofReader = await reader.report<Usage>('usage');
  const ofSen = {
    [AT_PUBLISHER]: ofPublisher.bytesEach,
    [AT_READER]: ofReader.bytesEach,
    [MISSED]: ofPublisher.missedCycles,
  };
  return {
    main: ofPublisher.cpuMs + ofReader.cpuMs,
    'of it the publisher': ofPublisher.cpuMs,
    [WAIT]: milliseconds,
    ...Object.fromEntries(Object.entries(ofSen).filter(([, figure]) => figure !== undefined)),
  };
}

/** A reader in a new process asks for 100,000 movers that are already there, and checks each. */
export const joining: Workload = {
  name: 'join',
  unit: 'CPU ms for 100,000 objects, publisher and reader together',
  contenders: {
    'sen-ts': () =>
      withProcesses(async (processes) => {
        const publisher = processes.kernel({ load: [{ name: 'ether' }, { name: 'crowd', freqHz: FREQ_HZ }] });
        await publisher.report('published');
        return figuresOf(publisher, processes.node(script('sen-client'), {}));
      }),
    msgpackr: () =>
      withProcesses(async (processes) => {
        const publisher = processes.node(script('msgpackr-process'), {});
        const port = await publisher.report('port');
        return figuresOf(publisher, processes.node(script('msgpackr-process'), { port }));
      }),
  },
  targets: [
    { figure: 'sen-ts', per: 'msgpackr', atMost: 3 },
    { figure: ['sen-ts', WAIT], per: ['msgpackr', WAIT], atMost: 3 },
    { figure: ['sen-ts', AT_PUBLISHER], atMost: 1024 },
    { figure: ['sen-ts', AT_READER], atMost: 1024 },
    { figure: ['sen-ts', MISSED], atMost: 2 },
  ],
};
