import { existsSync, mkdirSync, readdirSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { SenError } from '../../runtime/types/errors.js';
import { isPrimitiveName } from '../../runtime/types/primitives.js';
import { printable } from '../../runtime/types/printable.js';
import { BUILTIN_COMPONENTS } from '../builtin-components.js';
import { generatePackage } from '../packages/generate-package.js';
import { classFiles, componentFiles, type Files } from './templates.js';

/** `sen package init`. The package is named after the last part of `path`. */
export async function initPackage(path: string, className: string): Promise<void> {
  if (!/^[A-Z]\w*$/.test(className) || isPrimitiveName(className)) {
    const expected = "expected a name such as Counter, that begins with a capital and is not a built-in type's";
    throw new SenError('invalid-name', `--class: ${expected}, got "${printable(className)}"`);
  }
  await writePackage(path, classFiles(nameOf(path), className));
}

/** `sen package init-component`. */
export async function initComponent(path: string): Promise<void> {
  const name = nameOf(path);
  if (BUILTIN_COMPONENTS.has(name))
    throw new SenError('name-taken', `${name} is a built-in component: choose another name`);
  await writePackage(path, componentFiles(name));
}

function nameOf(path: string): string {
  const name = basename(resolve(path));
  if (/^[A-Za-z_]\w*$/.test(name)) return name;
  const near = name.replace(/\W+/g, '_').replace(/^(?=\d)/, '_');
  throw new SenError('invalid-name', `a package's name has only the letters A to Z, digits and "_". Try ${near}`);
}

async function writePackage(folder: string, files: Files): Promise<void> {
  const isNew = !existsSync(folder);
  if (!isNew && readdirSync(folder).some((name) => name !== '.git')) {
    throw new SenError('name-taken', `${folder} exists and is not empty, so it is left as it is`);
  }
  try {
    for (const [path, text] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      writeFileSync(join(folder, path), text);
    }
    await generatePackage(realpathSync(folder), []);
  } catch (error) {
    if (isNew) rmSync(folder, { recursive: true, force: true });
    throw error;
  }
  process.stdout.write(
    `Made ${folder}. Run it, and test it:\n  cd ${folder}\n  sen run config.yaml\n  sen run test/config.yaml\n`,
  );
}
