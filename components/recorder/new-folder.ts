import { mkdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { errnoOf } from '../../runtime/node/errno.js';

/** Makes a folder of this name, or else `name_2`, `name_3` and so on. Two processes never get the same. */
export function makeNewFolder(parent: string, name: string): string {
  mkdirSync(resolve(parent), { recursive: true });
  for (let number = 1; ; number++) {
    const folder = resolve(parent, number === 1 ? name : `${name}_${number}`);
    try {
      mkdirSync(folder);
      return folder;
    } catch (error) {
      if (errnoOf(error) !== 'EEXIST') throw error;
    }
  }
}
