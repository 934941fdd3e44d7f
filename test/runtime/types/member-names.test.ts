import fc from 'fast-check';
import { expect, test } from 'vitest';
import { linkTypes } from '../../../runtime/types/link-types.js';
import { memberNames } from '../../../runtime/types/member-names.js';

const names = fc.shuffledSubarray(
  'x X nextX setNextX acceptX onX onXChanged xChanged xImpl emitX x$ name update then constructor __proto__'.split(' '),
  { maxLength: 6 },
);
const members = fc.record({
  properties: names.map((all) => all.map((name) => ({ name, type: 'u8', access: 'writable' }))),
  methods: names.map((all) => all.map((name) => ({ name, args: [] }))),
  events: names.map((all) => all.map((name) => ({ name, args: [] }))),
});

test('no two members share a name, and a subclass keeps the names of its parent', () =>
  fc.assert(
    fc.property(members, members, (inherited, own) => {
      const types = linkTypes([
        { kind: 'class', name: 'Parent', ...inherited },
        { kind: 'class', name: 'Child', parent: 'Parent', ...own },
      ]);
      const [parent, child] = [...types.values()].map(memberNames);
      for (const list of ['properties', 'methods', 'events']) {
        expect(child[list]).toHaveLength(types.get('Child')[list].length);
        expect(child[list].slice(0, parent[list].length)).toEqual(parent[list]);
      }
      const onProxy = ['get', 'setNext', 'onChanged', 'call', 'on'];
      const onBase = ['get', 'next', 'setNext', 'accept', 'impl', 'emit'];
      for (const roles of [onProxy, onBase]) {
        const used = Object.values(child)
          .flat()
          .flatMap((member) => roles.flatMap((role) => member[role] ?? []));
        used.push('name', 'update', 'then', 'constructor', '__proto__');
        expect(used).toEqual([...new Set(used)]);
      }
    }),
    { seed: 1, numRuns: 200 },
  ));
