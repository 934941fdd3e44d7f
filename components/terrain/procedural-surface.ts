import { SenError } from '../../runtime/types/errors.js';
import { Patch, positionText, type Surface } from './surface.js';

/** Posts are 3" apart, about 90 m. */
const POSTS_PER_DEGREE = 1200;
const STEP = 1 / POSTS_PER_DEGREE;
/** The largest power of two that divides the posts of half a parallel. */
const WIDEST_STRIDE = 64;
const RADIANS = Math.PI / 180;
const PLAIN_METRES = 800;
const MOUNTAIN_METRES = 3200;
/** Waves around one radian of the globe: regions of about 800 km, and ridges from 20 km down to 600 m. */
const REGION_WAVES = 8;
const RIDGE_WAVES = 320;
const RIDGE_OCTAVES = 6;

function hash(seed: number, x: number, y: number, z: number): number {
  let bits = seed ^ Math.imul(x, 0x27d4eb2f) ^ Math.imul(y, 0x165667b1) ^ Math.imul(z, 0x9e3779b1);
  bits = Math.imul(bits ^ (bits >>> 15), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return (bits >>> 8) / 2 ** 24;
}

function ease(a: number, b: number, share: number): number {
  return a + (b - a) * share * share * (3 - 2 * share);
}

/** Smooth noise from 0 to 1. It fills space, so the globe cut from it has no seam and no special poles. */
function noise(seed: number, x: number, y: number, z: number): number {
  const i = Math.floor(x);
  const j = Math.floor(y);
  const k = Math.floor(z);
  const along = (row: number, layer: number): number =>
    ease(hash(seed, i, row, layer), hash(seed, i + 1, row, layer), x - i);
  return ease(ease(along(j, k), along(j + 1, k), y - j), ease(along(j, k + 1), along(j + 1, k + 1), y - j), z - k);
}

function heightOf(seed: number, latitude: number, longitude: number): number {
  const fromAxis = Math.cos(latitude * RADIANS);
  const x = fromAxis * Math.cos(longitude * RADIANS);
  const y = fromAxis * Math.sin(longitude * RADIANS);
  const z = Math.sin(latitude * RADIANS);
  const region = noise(seed, x * REGION_WAVES, y * REGION_WAVES, z * REGION_WAVES);
  let ridges = 0;
  for (let octave = 1, waves = RIDGE_WAVES, share = 0.5; octave <= RIDGE_OCTAVES; octave++, waves *= 2, share /= 2) {
    ridges += share * noise(seed + octave, x * waves, y * waves, z * waves);
  }
  return region * PLAIN_METRES + region * region * ridges * MOUNTAIN_METRES;
}

/** Towards a pole a row keeps only every n-th post, or a sight line there would cross millions of slivers. */
function strideOf(row: number): number {
  const narrowing = 1 / Math.cos(row * STEP * RADIANS);
  return narrowing < 2 ? 1 : Math.min(2 ** Math.floor(Math.log2(narrowing)), WIDEST_STRIDE);
}

// A post that its row does not keep lies on the line between its neighbours, so rows of two strides join without a step.
function postHeight(seed: number, row: number, column: number): number {
  const stride = strideOf(row);
  const kept = Math.floor(column / stride) * stride;
  const height = heightOf(seed, row * STEP, kept * STEP);
  if (kept === column) return height;
  return height + ((heightOf(seed, row * STEP, (kept + stride) * STEP) - height) * (column - kept)) / stride;
}

/** A made-up landscape over the whole globe, the same for the same seed. A cell is computed when it is asked for. */
export function proceduralSurface(seed: number): Surface {
  const mixedSeed = Math.imul(seed, 0x2c1b3c6d) >> 1;
  return {
    ceiling: PLAIN_METRES + MOUNTAIN_METRES,
    patchAt(latitude, longitude) {
      const row = Math.max(Math.ceil(latitude * POSTS_PER_DEGREE), 1 - 90 * POSTS_PER_DEGREE);
      const stride = Math.min(strideOf(row), strideOf(row - 1));
      const column = Math.floor((longitude * POSTS_PER_DEGREE) / stride) * stride;
      const heights = new Float32Array(4);
      for (let corner = 0; corner < 4; corner++) {
        heights[corner] = postHeight(mixedSeed, row - (corner >> 1), column + (corner & 1) * stride);
      }
      const [north, west] = [row * STEP, column * STEP];
      return new Patch({ north, west, latitudeStep: STEP, longitudeStep: STEP * stride, rows: 2, columns: 2 }, heights);
    },
    noHeightAt: (latitude, longitude) => new SenError('not-found', `no ground at ${positionText(latitude, longitude)}`),
    answer: (job) => job(),
    close() {},
  };
}
