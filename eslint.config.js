import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import ts from 'typescript-eslint';
import { BROWSER_PARTS, importDirections } from './scripts/import-directions.js';

const NODE_GLOBALS = ['Buffer', 'process', 'global', 'require', 'setImmediate', 'clearImmediate', '__dirname'];

// No rule here needs type information, which keeps linting quick. tsc checks the types.
export default defineConfig(
  globalIgnores(['dist/', 'coverage/', '**/gen/']),
  js.configs.recommended,
  ts.configs.recommended,
  {
    rules: {
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      'no-undef': 'off',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  {
    files: ['{compiler,runtime,components,host}/**/*.{ts,tsx}'],
    plugins: { sen: { rules: { 'import-directions': importDirections } } },
    rules: { 'sen/import-directions': 'error' },
  },
  {
    files: [
      ...BROWSER_PARTS.flatMap((part) => [`${part}.ts`, `${part}/**/*.ts`]),
      'components/explorer/page/**/*.{ts,tsx}',
    ],
    rules: {
      'no-restricted-globals': ['error', ...NODE_GLOBALS.map((name) => ({ name, message: 'A browser has none.' }))],
    },
  },
);
