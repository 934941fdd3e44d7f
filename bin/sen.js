#!/usr/bin/env node
import { existsSync } from 'node:fs';

const main = new URL('../dist/host/cli/main.js', import.meta.url);
if (existsSync(main)) {
  await (await import(main)).main(process.argv.slice(2));
} else {
  console.error('sen: this checkout is not built yet. Run "npm install" in it.');
  process.exitCode = 1;
}
