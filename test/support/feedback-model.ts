/** A package of three classes that feed back into each other. Each hashes all that it sees, in order, with its time. */
export const FEEDBACK_PACKAGE = {
  'loop/stl/loop.stl': `package loop;
    class Node {
      var value : f64;
      var gain : f64 [writable];
      var cycles : u32;
      var trace : string;
      fn nudge(amount : f64) -> f64;
      event pulse(level : f64);
    }`,
  'loop/src/index.ts': `import { createHash } from 'node:crypto';
    import { Node, NodeBase } from '../gen/loop.js';

    export class NodeImpl extends NodeBase {
      hash = createHash('sha256');
      kinds = {};
      x = this.name.charCodeAt(0) / 200;

      note(kind, ...values) {
        this.kinds[kind] = (this.kinds[kind] ?? 0) + 1;
        this.hash.update([this.api.time, kind, ...values].join(' ') + '\\n');
        this.x = (this.x * 3.7 + values.filter((value) => typeof value === 'number').reduce((a, b) => a + b, 0.1)) % 1;
      }

      watch(list, label) {
        list.onAdded((other) => {
          this.note('added', label, other.name, other.value, other.id, other.lastCommitTime);
          other.onValueChanged(() => this.note('changed', label, other.name, other.value));
          other.onPulse((level) => this.note(level < 0 ? 'greeted' : 'pulse', label, other.name, level));
        });
        list.onRemoved((other) => this.note('removed', label, other.name, other.value));
        return list;
      }

      registered(api) {
        this.api = api;
        this.all = this.watch(api.select(Node, 'loop.bus'), 'all');
        this.emitPulse(-this.x);
      }

      async update(api) {
        const cycle = this.cycles + 1;
        this.note('update', api.delta, this.gain, ...[...this.all].map((other) => other.value));
        this.setNextCycles(cycle);
        this.setNextValue(this.x);
        if (this.x < 0.3) this.emitPulse(this.x);
        if (cycle % 37 === 0) {
          this.high?.close();
          this.high = this.watch(api.select(Node, 'loop.bus', 'value > ' + this.x.toFixed(2)), 'high');
        }
        if (cycle % 53 === 0) {
          if (this.child) api.bus('loop.bus').remove(this.child);
          api.bus('loop.bus').add((this.child = api.make('loop.Node', this.name + cycle, { value: this.x })));
        }
        this.setNextTrace(this.hash.copy().digest('hex') + ' ' + Object.keys(this.kinds).sort());
        const other = this.all.at(Math.floor(this.x * this.all.length));
        if (cycle % 5 !== 0 || !other) return;
        try {
          this.note('answer', await other.nudge(this.x));
          await other.setNextGain(this.x);
        } catch (error) {
          this.note('failure', error.code);
        }
      }

      nudgeImpl(amount) {
        this.note('nudge', amount);
        return this.x;
      }
    }`,
};

/** Its three components. Together they take 100 steps in a second. */
export const FEEDBACK_COMPONENTS = [
  ['a', 60],
  ['b', 50],
  ['c', 7],
].map(([name, freqHz], index) => ({
  name: `${name}Sim`,
  freqHz,
  group: 3 - index,
  imports: ['loop'],
  objects: [{ name, class: 'loop.NodeImpl', bus: 'loop.bus' }],
}));
