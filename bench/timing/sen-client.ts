// A client that calls a kernel's object.
import type { SenObject } from 'sen-ts';
import { connect } from 'sen-ts/client';
import { timeCalls } from './laps.js';

interface Counter extends SenObject {
  successor(number: number): Promise<number>;
}

const list = await (await connect()).query<Counter>('SELECT timing.Counter FROM bench.timing');
list.onAdded((counter) => timeCalls((number) => counter.successor(number)));
