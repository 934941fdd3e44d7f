import { withProcesses, type Child, type Processes } from '../processes.js';
import type { Contender, Figures, Workload } from '../workload.js';

/** What the component of `packages/timing` does. */
export type Role = 'callee' | 'caller' | 'alone' | 'leader' | 'follower' | 'paced';

const BARE = new URL('./bare-process.js', import.meta.url);
const CLIENT = new URL('./sen-client.js', import.meta.url);

/** `start` gives the process that measures. */
function contender(start: (processes: Processes) => Child | Promise<Child>): Contender {
  return () => withProcesses(async (processes) => (await start(processes)).report<Figures>('figures'));
}

function linkedKernel(processes: Processes, role: Role, settings: object, kernel?: object): Child {
  return processes.kernel({ kernel, load: [{ name: 'ether' }, { name: 'timing', role, ...settings }] });
}

const pingPong = contender(async (processes) => {
  const port = await processes.node(BARE, {}).report('port');
  return processes.node(BARE, { port });
});

const AWAKE = { freqHz: 1, wakeOnInput: true };

const calls: Workload = {
  name: 'calls',
  unit: 'µs a round trip between two processes, the median',
  contenders: {
    'sen-ts': contender((processes) => {
      linkedKernel(processes, 'callee', AWAKE);
      return processes.node(CLIENT, {});
    }),
    'sen-ts, from a component': contender((processes) => {
      linkedKernel(processes, 'callee', AWAKE);
      return linkedKernel(processes, 'caller', AWAKE);
    }),
    ws: pingPong,
  },
  targets: ['sen-ts', 'sen-ts, from a component'].map((figure) => ({ figure, per: 'ws', atMost: 1.5 })),
};

const virtualTime: Workload = {
  name: 'virtual-time',
  unit: 'cycles a second of one component, whose object changes in each',
  contenders: {
    'sen-ts': contender((processes) =>
      processes.kernel({
        kernel: { runMode: 'virtualTimeRunning' },
        load: [{ name: 'timing', role: 'alone', freqHz: 100 }],
      }),
    ),
  },
  targets: [{ figure: 'sen-ts', atLeast: 200_000 }],
};

const lockStep: Workload = {
  name: 'lock-step',
  unit: 'µs a step of two processes that read each other, or a bare round trip, the median',
  contenders: {
    'sen-ts': contender((processes) => {
      const clock = (role: Role, settings: object): Child =>
        linkedKernel(processes, role, { freqHz: 100 }, { clockBus: 'bench.clocks', clockName: role, ...settings });
      clock('follower', { runMode: 'virtualTime' });
      return clock('leader', { runMode: 'virtualTimeRunning', clockMaster: true, expectClocks: 2 });
    }),
    ws: pingPong,
  },
  targets: [{ figure: 'sen-ts', per: 'ws', atMost: 3 }],
};

// A timer of Node.js has steps of 1 ms, so a change of less than that between the halves of a run is no drift.
function pacing(freqHz: number): Workload {
  return {
    name: `pacing-${freqHz}`,
    unit: `µs that an idle cycle at ${freqHz} Hz begins late, the median`,
    contenders: {
      'sen-ts': contender((processes) =>
        processes.kernel({ load: [{ name: 'timing', role: 'paced', freqHz, rate: freqHz }] }),
      ),
      setInterval: contender((processes) => processes.node(BARE, { freqHz })),
    },
    targets: [{ figure: ['sen-ts', 'drift'], atMost: 1000 }],
  };
}

/** How soon things happen: calls, steps of virtual time, and cycles in real time. */
export const TIMINGS: readonly Workload[] = [calls, virtualTime, lockStep, pacing(100), pacing(1000)];
