import { createRequire } from 'node:module';
import type * as TsMorph from 'ts-morph';
import { withCodeCache } from '../code-cache.js';

/** What we use of ts-morph. An `import` would compile all of TypeScript anew in each process. */
export const { IndentationText, Project, Scope, StructureKind, VariableDeclarationKind } = withCodeCache(
  () => createRequire(import.meta.url)('ts-morph') as typeof TsMorph,
);
