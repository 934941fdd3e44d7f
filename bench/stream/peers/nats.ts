import { connect } from '@nats-io/transport-node';
import { Packr, Unpackr } from 'msgpackr';
import type { Peer } from './peer.js';
import { receiverOf, updatesOf } from './plain-objects.js';

const SUBJECT = 'bench.stream';

export default {
  async publisher(settings) {
    const { port = 0 } = settings;
    const [nats, packr] = [await connect({ servers: `127.0.0.1:${port}` }), new Packr({ useRecords: true })];
    return { port, publish: (tick) => nats.publish(SUBJECT, packr.pack(updatesOf(settings, tick))) };
  },
  async reader(settings, onTick) {
    const nats = await connect({ servers: `127.0.0.1:${settings.port}` });
    const [unpackr, receive] = [new Unpackr({ useRecords: true }), receiverOf(settings, onTick)];
    const subscription = nats.subscribe(SUBJECT);
    await nats.flush();
    void (async () => {
      for await (const { data } of subscription) receive(unpackr.unpack(data));
    })();
  },
} satisfies Peer;
