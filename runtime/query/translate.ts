import { likeMatcher } from './like.js';
import { numberLiteral } from './literals.js';
import { guarded, type Operand, type Scope } from './operand.js';
import { applyFunction, calculate, compare, describeOperand } from './operators.js';
import { readPath } from './read-path.js';
import type { Comparison, Condition, Expression } from './syntax.js';

/** Checks a condition against the scope's class and gives the source of its test, or throws a `QueryError`. */
export function translateCondition(scope: Scope, node: Condition): string {
  const operand = translate(scope, node);
  if (operand.kind === 'bool') return guarded(operand.guards, operand.code);
  throw scope.error(operand.at, `expected a condition, got ${describeOperand(operand)}. Compare it with something.`);
}

function translate(scope: Scope, node: Expression): Operand {
  const { at } = node;
  const inner = (child: Expression): Operand => translate(scope, child);
  const test = (code: string): Operand => ({ kind: 'bool', code: `(${code})`, guards: [], at });
  switch (node.kind) {
    case 'number':
      return numberLiteral(scope, at, node.text);
    case 'string':
      return { kind: 'string', code: scope.constant(node.value), literal: { text: node.value }, guards: [], at };
    case 'boolean':
      return test(scope.constant(node.value));
    case 'path':
      return readPath(scope, node.steps);
    case 'negate':
    case 'ABS':
    case 'SQRT':
      return applyFunction(scope, at, node.kind, inner(node.operand));
    case 'arithmetic':
      return calculate(scope, at, node.operator, inner(node.left), inner(node.right));
    case 'not':
      return test(`!${translateCondition(scope, node.operand)}`);
    case 'AND':
    case 'OR':
      return test(node.operands.map((part) => translateCondition(scope, part)).join(node.kind === 'OR' ? '||' : '&&'));
    case 'compare':
      return test(compare(scope, at, node.operator, inner(node.left), inner(node.right)));
    case 'between': {
      const [low, high] = node.negated ? (['<', '>'] as const) : (['>=', '<='] as const);
      const bounds = [[low, node.low] as const, [high, node.high] as const];
      return test(compareWithEach(scope, inner(node.operand), bounds, node.negated ? '||' : '&&'));
    }
    case 'in': {
      const items = node.items.map((item) => [node.negated ? '!=' : '=', item] as const);
      return test(compareWithEach(scope, inner(node.operand), items, node.negated ? '&&' : '||'));
    }
    case 'null':
      return test(`${node.negated ? '' : '!'}${guarded(inner(node.operand).guards, 'true')}`);
    case 'like':
      return test(like(scope, inner(node.operand), node.pattern, node.negated));
  }
}

/** The subject is evaluated once: written out for each item, it would make the source grow as the query's square. */
function compareWithEach(
  scope: Scope,
  subject: Operand,
  others: readonly (readonly [Comparison, Expression])[],
  joint: '&&' | '||',
): string {
  // A read of 64 bits from the row is short, and left in place it needs no bigint.
  const variable = subject.rounded === undefined ? scope.variable() : undefined;
  const value = { ...subject, code: variable ?? subject.code, guards: [] };
  const tests = others.map(([operator, other]) => compare(scope, other.at, operator, value, translate(scope, other)));
  return guarded(subject.guards, `(${variable ? `${variable} = ${subject.code}, ` : ''}${tests.join(joint)})`);
}

function like(scope: Scope, operand: Operand, pattern: string, negated: boolean): string {
  const matches = likeMatcher(pattern);
  const { kind, type, code, guards } = operand;
  if (kind === 'string') return guarded(guards, `${negated ? '!' : ''}${scope.constant(matches)}(${code})`);
  if (type?.kind !== 'enum') {
    throw scope.error(operand.at, `expected a string or an enum for LIKE, got ${describeOperand(operand)}.`);
  }
  const keys = type.enumerators.filter(({ name }) => matches(name) !== negated).map(({ key }) => key);
  return guarded(guards, `${scope.constant(new Set(keys))}.has(${code})`);
}
