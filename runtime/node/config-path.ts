import { existsSync } from 'node:fs';
import { resolve } from 'node:path';

/** Where a path of a configuration is tried: from the working directory, then beside the configuration. */
export function placesOf(path: string, configDir: string): string[] {
  return [...new Set([resolve(path), resolve(configDir, path)])];
}

/** The first of those places at which something exists, or else the path as it was given. */
export function locate(path: string, configDir: string): string {
  return placesOf(path, configDir).find((place) => existsSync(place)) ?? path;
}
