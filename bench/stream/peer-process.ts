// The publishing or the reading process of a peer.
import { ownSettings, report } from '../report.js';
import type { Peer } from './peers/peer.js';
import { bytesOfFirstSocket, meterOf, type Settings } from './settings.js';

const settings = ownSettings<Settings & { readonly side: 'publisher' | 'reader' }>();
const { default: peer } = (await import(`./peers/${settings.peer}.js`)) as { default: Peer };

if (settings.side === 'publisher') {
  const { port, publish } = await peer.publisher(settings);
  const meter = meterOf('publisher', settings);
  let tick = 0;
  // The tick before is measured only now, when all of it has been written.
  const next = (): void => {
    if (tick > 0) meter(tick);
    publish(++tick);
  };
  process.once('message', () => setInterval(next, 1000 / settings.freqHz));
  report({ port });
} else {
  const meter = meterOf('reader', settings, bytesOfFirstSocket());
  for (let index = 0; index < settings.readers; index++) await peer.reader(settings, index === 0 ? meter : () => {});
  report({ ready: true });
}
