import type { Expression } from './syntax.js';

const OR = 0;
const AND = 1;
const NOT = 2;
const PREDICATE = 3;
const SUM = 4;
const PRODUCT = 5;
const OPERAND = 6;

/** The canonical text of an expression. It has only the parentheses that it needs, so it nests no deeper than before. */
export function printExpression(node: Expression, context = OR): string {
  const [level, text] = print(node);
  return level < context ? `(${text})` : text;
}

function print(node: Expression): [level: number, text: string] {
  switch (node.kind) {
    case 'number':
      return [OPERAND, node.text];
    case 'string':
      return [OPERAND, quote(node.value)];
    case 'boolean':
      return [OPERAND, node.value ? 'TRUE' : 'FALSE'];
    case 'path':
      return [OPERAND, node.steps.map((step) => step.name).join('.')];
    case 'ABS':
    case 'SQRT':
      return [OPERAND, `${node.kind}(${printExpression(node.operand)})`];
    case 'negate':
      return [OPERAND, `-${printExpression(node.operand, OPERAND)}`];
    case 'not':
      return [NOT, `NOT ${printExpression(node.operand, NOT)}`];
    case 'AND':
    case 'OR': {
      const level = node.kind === 'OR' ? OR : AND;
      return [level, node.operands.map((operand) => printExpression(operand, level)).join(` ${node.kind} `)];
    }
    case 'arithmetic': {
      const level = node.operator === '+' || node.operator === '-' ? SUM : PRODUCT;
      return [level, `${printExpression(node.left, level)} ${node.operator} ${printExpression(node.right, level + 1)}`];
    }
    case 'compare':
      return [PREDICATE, `${term(node.left)} ${node.operator} ${term(node.right)}`];
    case 'null':
      return [PREDICATE, `${term(node.operand)} IS ${node.negated ? 'NOT ' : ''}NULL`];
    case 'between':
      return [PREDICATE, `${subject(node)} BETWEEN ${term(node.low)} AND ${term(node.high)}`];
    case 'in':
      return [PREDICATE, `${subject(node)} IN (${node.items.map(term).join(', ')})`];
    case 'like':
      return [PREDICATE, `${subject(node)} LIKE ${quote(node.pattern)}`];
  }
}

function term(node: Expression): string {
  return printExpression(node, SUM);
}

function subject(node: { readonly operand: Expression; readonly negated: boolean }): string {
  return term(node.operand) + (node.negated ? ' NOT' : '');
}

function quote(text: string): string {
  return `"${text.replaceAll('"', '""')}"`;
}
