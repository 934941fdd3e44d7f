import { Document, Pair, Scalar, YAMLMap, YAMLSeq, type Node, type ScalarTag } from 'yaml';
import type { ConfigNode } from './nodes.js';
import { withoutUrlCredentials } from './secrets.js';

/** What stands in place of a secret. */
export const HIDDEN = '<hidden>';

/** A number or a boolean in its own spelling: `1.10` may be meant as a string. */
class AsWritten {
  constructor(readonly text: string) {}
}

const AS_WRITTEN: ScalarTag = {
  tag: '!as-written',
  default: true,
  identify: (value) => value instanceof AsWritten,
  resolve: (text) => text,
  stringify: ({ value }) => (value as AsWritten).text,
};

/** A merged configuration as YAML that means the same when it is read again, but for its secrets, which are hidden. */
export function printConfig(root: ConfigNode): string {
  const document = new Document(null, { customTags: [AS_WRITTEN] });
  document.contents = toYaml(root);
  const text = document.toString({ lineWidth: 0 });
  return text.replace(/(?<!\\)(\\*)@env\(/g, '$1$1\\@env(');
}

function toYaml(node: ConfigNode): Node {
  if (node.secret) return new Scalar(HIDDEN);
  if (node.kind === 'scalar') {
    if (typeof node.value !== 'string') return new Scalar(new AsWritten(node.text));
    return new Scalar(withoutUrlCredentials(node.value, () => HIDDEN));
  }
  if (node.kind === 'list') return Object.assign(new YAMLSeq(), { items: node.items.map(toYaml) });
  const items = [...node.entries].map(([key, entry]) => new Pair(new Scalar(key), toYaml(entry.node)));
  return Object.assign(new YAMLMap(), { items });
}
