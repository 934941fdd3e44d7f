import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

/** The XML files in a folder, sorted. Hidden files, which editors and archivers leave behind, do not count. */
export function xmlFilesIn(folder: string): string[] {
  return entriesOf(folder).filter((path) => isXmlPath(path) && !isFolder(path));
}

/** The folders in `root` that hold XML files: the packages of a layout, whose mappings lie beside them. */
export function packageFoldersIn(root: string): string[] {
  return entriesOf(root).filter((path) => isFolder(path) && xmlFilesIn(path).length > 0);
}

/** Every file that may be a module or a mapping of the layout in `root`. */
export function layoutFiles(root: string): string[] {
  return [root, ...packageFoldersIn(root)].flatMap(xmlFilesIn);
}

/** Whether a file is named like a FOM module or a mapping. */
export function isXmlPath(path: string): boolean {
  return /\.xml$/i.test(path);
}

/** Whether there is a folder at this path. */
export function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

function entriesOf(folder: string): string[] {
  try {
    const names = readdirSync(folder).filter((name) => !/^(\.|~\$|__MACOSX$)/.test(name));
    return names.sort().map((name) => join(folder, name));
  } catch {
    return [];
  }
}
