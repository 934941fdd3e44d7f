// The joining process of sen-ts.
import { connect } from 'sen-ts/client';
import { report } from '../report.js';
import { checkMover } from '../stream/models/movers.js';
import type { Streamed } from '../stream/sen-reading.js';
import { COUNT, cpuMs, liveBytes } from './settings.js';

const sen = await connect();
const bytesBefore = liveBytes();
process.once('message', async () => {
  const [start, cpuBefore] = [performance.now(), cpuMs()];
  const list = await sen.query<Streamed>('SELECT * FROM bench.crowd');
  let index = 0;
  for (const mover of list) checkMover(index++, 1, mover.position, mover.tick);
  if (index !== COUNT || list.get('o7') !== list.at(7)) throw new Error(`${index} objects arrived`);
  const spent = { cpuMs: cpuMs() - cpuBefore };
  report({ milliseconds: performance.now() - start });
  process.once('message', () => report({ usage: { ...spent, bytesEach: (liveBytes() - bytesBefore) / list.length } }));
});
report({ ready: true });
