import { existsSync } from 'node:fs';
import type { Workload } from '../workload.js';
import { nats, NATS_SERVER, peer, RPR, sen, senWithin } from './contenders.js';
import type { Settings } from './settings.js';

/** The main workload. */
export const MOVERS: Settings = {
  model: 'movers',
  count: 10_000,
  freqHz: 20,
  firstTick: 60,
  lastTick: 120,
  readers: 1,
};
const FEW: Settings = { ...MOVERS, count: 100, freqHz: 100, firstTick: 300, lastTick: 600 };
// Sixteen readers in one process could not keep up with 20 Hz on a small machine.
const FAN_OUT: Settings = { ...MOVERS, freqHz: 10, firstTick: 20, lastTick: 60, readers: 16 };
const AIRCRAFT: Settings = { ...MOVERS, model: 'aircraft' };
const EVENTS: Settings = { ...MOVERS, model: 'events' };
const BLOB: Settings = { ...MOVERS, model: 'blob', count: 2 ** 20, freqHz: 60, firstTick: 60, lastTick: 240 };

const BOTH = 'CPU µs for each update, publisher and reader together';
const PUBLISHER = 'of it the publisher';
const BYTES = 'bytes an update';

/** Workloads in which a publisher streams at a steady rate, and readers check all of it after every commit. */
export const STREAMS: readonly Workload[] = [
  {
    name: 'movers',
    unit: BOTH,
    contenders: {
      'sen-ts': sen(MOVERS),
      floor: peer('floor', MOVERS),
      msgpackr: peer('msgpackr', MOVERS),
      '@colyseus/schema': peer('colyseus', MOVERS),
      'socket.io': peer('socket.io', MOVERS),
      ...(NATS_SERVER && { 'NATS with msgpackr': nats(NATS_SERVER, MOVERS) }),
    },
    targets: [
      { figure: 'sen-ts', per: 'msgpackr', atMost: 0.8 },
      { figure: 'sen-ts', per: 'floor', atMost: 1.5 },
      { figure: ['sen-ts', BYTES], atMost: 44 },
    ],
  },
  {
    name: 'movers-placed',
    unit: BOTH,
    contenders: {
      'across processes': sen(MOVERS),
      'in one thread': senWithin(MOVERS, false),
      'in two threads': senWithin(MOVERS, true),
    },
    targets: ['in one thread', 'in two threads'].map((figure) => ({ figure, per: 'across processes', atMost: 1 })),
  },
  {
    name: 'movers-many',
    unit: BOTH,
    contenders: {
      '10,000 at 20 Hz': sen(MOVERS),
      '100,000 at 2 Hz': sen({ ...MOVERS, count: 100_000, freqHz: 2, firstTick: 6, lastTick: 16 }),
    },
    targets: [{ figure: '100,000 at 2 Hz', per: '10,000 at 20 Hz', atMost: 1.3 }],
  },
  {
    name: 'movers-idle',
    unit: BOTH,
    contenders: { '100 alone': sen(FEW), '100 among 100,000': sen({ ...FEW, idle: 100_000 }) },
    targets: [{ figure: '100 among 100,000', per: '100 alone', atMost: 1.2 }],
  },
  {
    name: 'fan-out',
    unit: 'CPU µs of the publisher for each update, with 16 readers',
    contenders: { 'sen-ts': sen(FAN_OUT), floor: peer('floor', FAN_OUT) },
    targets: [{ figure: 'sen-ts', per: 'floor', atMost: 1.5 }],
  },
  {
    name: 'where',
    unit: 'CPU µs for each update',
    contenders: {
      '16 readers of 1 % each': sen({ ...MOVERS, readers: 16, selective: true }),
      'one reader of all': sen(MOVERS),
    },
    targets: [
      { figure: '16 readers of 1 % each', per: ['one reader of all', PUBLISHER], atMost: 2 },
      { figure: ['16 readers of 1 % each', BYTES], per: ['one reader of all', BYTES], atMost: 0.011 },
    ],
  },
  {
    name: 'aircraft',
    unit: BOTH,
    missing: existsSync(RPR) ? undefined : '../shared/fom/sen-layout',
    contenders: { 'sen-ts': sen(AIRCRAFT), msgpackr: peer('msgpackr', AIRCRAFT) },
    targets: [{ figure: 'sen-ts', per: 'msgpackr', atMost: 0.8 }],
  },
  {
    name: 'events',
    unit: 'CPU µs for each event, publisher and reader together',
    contenders: { 'sen-ts': sen(EVENTS), msgpackr: peer('msgpackr', EVENTS) },
    targets: [{ figure: 'sen-ts', per: 'msgpackr', atMost: 0.8 }],
  },
  {
    name: 'blob',
    unit: 'CPU µs for each MiB, publisher and reader together',
    contenders: { 'sen-ts': sen(BLOB), 'bare ws': peer('floor', BLOB) },
    targets: [{ figure: 'sen-ts', per: 'bare ws', atMost: 1.5 }],
  },
];
