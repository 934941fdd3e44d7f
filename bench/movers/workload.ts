import { withProcesses, type Child } from '../processes.js';
import type { Workload } from '../workload.js';
import type { Settings } from './motion.js';

const SETTINGS: Settings = { count: 10_000, freqHz: 20, firstTick: 40, lastTick: 140 };

async function cpuPerMillionUpdates(publisher: Child, reader: Child): Promise<number> {
  await reader.report('ready');
  publisher.process.send('go');
  const [ofPublisher, ofReader] = await Promise.all([publisher.report('cpu'), reader.report('cpu')]);
  return (ofPublisher + ofReader) / ((SETTINGS.count * (SETTINGS.lastTick - SETTINGS.firstTick)) / 1e6);
}

function script(name: string): URL {
  return new URL(`./${name}.js`, import.meta.url);
}

/** 10,000 objects each set three properties at 20 Hz, and a second process reads two of each after every commit. */
export const movers: Workload = {
  name: 'movers',
  unit: 'CPU seconds per million updates, publisher and reader together',
  contenders: {
    'sen-ts': () =>
      withProcesses((processes) => {
        const load = [{ name: 'ether' }, { name: 'movers', freqHz: SETTINGS.freqHz, run: JSON.stringify(SETTINGS) }];
        return cpuPerMillionUpdates(processes.kernel({ load }), processes.node(script('sen-reader'), SETTINGS));
      }),
    msgpackr: () =>
      withProcesses(async (processes) => {
        const publisher = processes.node(script('msgpackr-publisher'), SETTINGS);
        const port = await publisher.report('port');
        return await cpuPerMillionUpdates(publisher, processes.node(script('msgpackr-reader'), { ...SETTINGS, port }));
      }),
  },
};
