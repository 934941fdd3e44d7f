// The reading process of sen-ts.
import { connect } from 'sen-ts/client';
import { ownSettings, report } from '../report.js';
import { queryOf, readStream, type Streamed } from './sen-reading.js';
import { bytesOfFirstSocket, meterOf, type Settings } from './settings.js';

const settings = ownSettings<Settings>();
const meter = meterOf('reader', settings, bytesOfFirstSocket());

for (let index = 0; index < settings.readers; index++) {
  const list = await (await connect()).query<Streamed>(queryOf(settings, index));
  readStream(list, settings, index === 0 ? meter : () => {});
  if (list.length === 0) await new Promise((resolve) => list.onAdded(resolve));
}
report({ ready: true });
