import { Packr, Unpackr } from 'msgpackr';
import { fromWs, overWs, type Peer } from './peer.js';
import { receiverOf, updatesOf } from './plain-objects.js';

export default {
  publisher(settings) {
    const packr = new Packr({ useRecords: true });
    return overWs((tick) => packr.pack(updatesOf(settings, tick)));
  },
  reader(settings, onTick) {
    const [unpackr, receive] = [new Unpackr({ useRecords: true }), receiverOf(settings, onTick)];
    return fromWs(settings, (frame) => receive(unpackr.unpack(frame)));
  },
} satisfies Peer;
