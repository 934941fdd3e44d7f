import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { SenObject } from 'sen-ts';
import { startTestKernel } from 'sen-ts/testing';
import type { Workload } from '../workload.js';

interface Point {
  readonly latitude: number;
  readonly longitude: number;
  readonly altitude: number;
}

interface Server extends SenObject {
  requestHatHot(ref: object, asObject: boolean): Promise<{ point: Point }>;
  profile(from: Point, to: Point, samples: number): Promise<readonly Point[]>;
  lineOfSight(from: Point, to: Point): Promise<{ visible: boolean }>;
}

/** Makes the n-th call, checks its answer, and gives the number of results in it. */
type Call = (server: Server, n: number) => Promise<number>;

/** A square degree at 1", which is 30 m. */
const SIDE = 3601;
const SECONDS = 2;

function heightAt(latitude: number, longitude: number): number {
  return 500 + 400 * Math.sin(latitude * 150) * Math.cos(longitude * 170);
}

function writeTile(folder: string): void {
  const bytes = Buffer.alloc(SIDE * SIDE * 2);
  for (let index = 0; index < SIDE * SIDE; index++) {
    const height = heightAt(1 - Math.floor(index / SIDE) / (SIDE - 1), (index % SIDE) / (SIDE - 1));
    bytes.writeInt16BE(Math.round(height), index * 2);
  }
  writeFileSync(join(folder, 'N00E000.hgt'), bytes);
}

/** The n-th of a series of points that spreads evenly over the tile. */
function scattered(n: number): Point {
  return { latitude: 0.01 + ((n * 0.7548776662) % 0.98), longitude: 0.01 + ((n * 0.569840291) % 0.98), altitude: 0 };
}

function checkHeight({ latitude, longitude, altitude }: Point): void {
  if (!(Math.abs(altitude - heightAt(latitude, longitude)) < 1)) throw new Error(`a wrong height arrived: ${altitude}`);
}

async function perSecond(callsPerCycle: number, call: Call): Promise<number> {
  const elevation = mkdtempSync(join(tmpdir(), 'sen-bench-'));
  writeTile(elevation);
  const object = { name: 'terrain', class: 'terrain_server.TerrainServerImpl', bus: 'my.bus', targetBus: 'my.bus' };
  const build = [{ name: 'world', imports: ['terrain_server'], objects: [{ ...object, elevation }] }];
  const kernel = await startTestKernel({ config: { kernel: { logConfig: { level: 'warn' } }, build } });
  try {
    const server = (await kernel.query<Server>('SELECT terrain_server.TerrainServer FROM my.bus')).at(0) as Server;
    let calls = 0;
    const measure = async (): Promise<number> => {
      const start = performance.now();
      const before = process.cpuUsage();
      let results = 0;
      while (performance.now() - start < SECONDS * 1000) {
        const cycle = Array.from({ length: callsPerCycle }, () => call(server, calls++));
        for (const count of await kernel.until(Promise.all(cycle))) results += count;
      }
      const { user, system } = process.cpuUsage(before);
      return (results / (user + system)) * 1e6;
    };
    await measure(); // Loads the tiles.
    return await measure();
  } finally {
    await kernel.stop();
    rmSync(elevation, { recursive: true });
  }
}

const profile: Call = async (server, n) => {
  const points = await server.profile(scattered(n), scattered(n + 1), 1000);
  points.forEach(checkHeight);
  return points.length;
};

const hatHot: Call = async (server, n) => {
  const { latitude, longitude } = scattered(n);
  checkHeight((await server.requestHatHot({ type: 'GeodeticLocation', value: { latitude, longitude } }, false)).point);
  return 1;
};

// Each line is clear, so it is followed to its end. The earth's bulge brings its middle within a metre of the summits.
const sightLine: Call = async (server, n) => {
  const [north, east] = [(Math.cos(n) * 25) / 110.574, (Math.sin(n) * 25) / 111.319];
  const { latitude, longitude } = scattered(n);
  const end = (side: number): Point => {
    return {
      latitude: 0.25 + latitude / 2 + side * north,
      longitude: 0.25 + longitude / 2 + side * east,
      altitude: 950,
    };
  };
  if (!(await server.lineOfSight(end(-1), end(1))).visible) throw new Error('a clear line was blocked');
  return 1;
};

/** Heights from loaded 30 m data, asked for over the bus: a thousand in a call, and one in a call. */
export const terrainHeights: Workload = {
  name: 'terrain-heights',
  unit: 'heights per CPU second, caller and server on one thread',
  contenders: { profile: () => perSecond(10, profile), requestHatHot: () => perSecond(500, hatHot) },
};

/** Sight lines of 50 km over the same data. */
export const terrainSightLines: Workload = {
  name: 'terrain-sight-lines',
  unit: '50 km sight lines per CPU second, caller and server on one thread',
  contenders: { lineOfSight: () => perSecond(100, sightLine) },
};
