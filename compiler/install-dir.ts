import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

function packageAbove(folder: string): string {
  const found = existsSync(join(folder, 'package.json')) || dirname(folder) === folder;
  return found ? folder : packageAbove(dirname(folder));
}

/** The folder of the running copy of sen-ts, which holds stl/ and dist/. It is the same from source and bundled. */
export const installDir: string = packageAbove(dirname(fileURLToPath(import.meta.url)));
