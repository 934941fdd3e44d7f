import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { TerrainServer } from '../../../gen/terrain_server.js';
import { startTestKernel, type TestKernelOptions } from '../../../host/testing.js';
import { writeFiles } from '../../support/folders.js';

export const BUS = 'my.world';

export const at = (latitude: number, longitude: number) =>
  ({ type: 'GeodeticLocation', value: { latitude, longitude } }) as const;

export const point = (latitude: number, longitude: number, altitude = 0) => ({ latitude, longitude, altitude });

/** A configuration with one server, called `terrain`. */
export function terrainConfig(values: object = {}, others: object[] = [], imports: string[] = []) {
  const server = { name: 'terrain', class: 'terrain_server.TerrainServerImpl', bus: BUS, targetBus: BUS, ...values };
  return {
    build: [{ name: 'world', freqHz: 100, imports: ['terrain_server', ...imports], objects: [server, ...others] }],
  };
}

/** A server in virtual time. */
export async function startTerrain(values: object = {}, options: TestKernelOptions = {}) {
  const kernel = await startTestKernel({ config: terrainConfig(values), ...options });
  onTestFinished(async () => void (await kernel.stop()));
  const server = (await kernel.select(TerrainServer, BUS)).get('terrain')!;
  const hatHot = (latitude: number, longitude: number) => server.requestHatHot(at(latitude, longitude), false);
  return {
    kernel,
    server,
    ground: (latitude: number, longitude: number) => kernel.until(hatHot(latitude, longitude)),
    height: async (latitude: number, longitude: number) => (await kernel.until(hatHot(latitude, longitude))).hot,
    heights: async (places: number[][]) =>
      (await kernel.until(Promise.all(places.map(([y, x]) => hatHot(y, x))))).map(({ hot }) => hot),
  };
}

/** A square of big-endian heights, as in an SRTM tile. */
export function posts(side: number, height: (row: number, column: number) => number): Buffer {
  const bytes = Buffer.alloc(side * side * 2);
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  for (let row = 0; row < side; row++) {
    for (let column = 0; column < side; column++)
      view.setInt16((row * side + column) * 2, Math.round(height(row, column)));
  }
  return bytes;
}

/** Runs a command line of GDAL's, whose words hold no spaces, in a folder. */
export function gdal(cwd: string, line: string, input?: string): string {
  const [program, ...args] = line.split(' ');
  const env = { ...process.env, GDAL_PAM_ENABLED: 'NO' };
  return execFileSync(program, args, { cwd, input, env, encoding: 'utf8', stdio: 'pipe' });
}

/** Writes `source.bil`, from which GDAL can make any format. `north` and `west` place its first post. */
export function writeSource(folder: string, bytes: Buffer, north: number, west: number, step: number): string {
  const side = Math.sqrt(bytes.length / 2);
  const shape = { NROWS: side, NCOLS: side, NBITS: 16, PIXELTYPE: 'SIGNEDINT', BYTEORDER: 'M', NODATA: -32768 };
  const header = Object.entries({ ...shape, ULXMAP: west, ULYMAP: north, XDIM: step, YDIM: step });
  writeFiles(folder, { 'source.bil': bytes, 'source.hdr': header.map((entry) => entry.join(' ')).join('\n') });
  return join(folder, 'source.bil');
}

/** Hills and valleys, some below sea level, with no symmetry that could hide a flipped axis. */
export function hills(row: number, column: number): number {
  const broad = 260 * Math.sin(row / 61 + 1) * Math.cos(column / 47) + 120 * Math.sin((row + 2 * column) / 53);
  return 200 + broad + 25 * Math.sin(row / 7) * Math.sin(column / 9 + 2);
}
