import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { manifest } from './scripts/files.js';

// Tests that import an entry point by name get its source, so they share classes with those that import by path.
const alias = Object.entries(manifest.exports).map(([subpath, entry]) => ({
  find: new RegExp(`^${manifest.name}${subpath.slice(1)}$`),
  replacement: fileURLToPath(new URL(entry.default.replace('dist/', '').replace(/\.js$/, '.ts'), import.meta.url)),
}));

export default defineConfig({
  resolve: { alias },
  test: {
    include: ['test/**/*.test.ts'],
    env: { XDG_CACHE_HOME: fileURLToPath(new URL('dist/.cache/tests', import.meta.url)) },
    maxWorkers: '100%',
    testTimeout: 60_000,
    hookTimeout: 60_000,
    expect: { poll: { timeout: 30_000, interval: 20 } },
  },
});
