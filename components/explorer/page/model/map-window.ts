import { project, wrapped, type MapPoint } from './tracks.js';

/** From the whole world in 360 pixels down to about ten centimetres for each. */
const SCALES = [1, 1e6] as const;
const TOP = project({ latitude: 90, longitude: 0 }).y;
/** How much a lone object has around it: about a kilometre. */
const LEAST_EXTENT = 0.01;
const MARGIN = 60;

/** What part of the map a canvas shows: its middle, and the pixels for each degree of the equator. */
export interface MapWindow extends MapPoint {
  readonly scale: number;
}

/** The size of a canvas. */
export interface Size {
  readonly width: number;
  readonly height: number;
}

/** Where a point is on the canvas. Of its copies around the world, this is the nearest. */
export function pixelOf(window: MapWindow, { width, height }: Size, { x, y }: MapPoint): [number, number] {
  return [width / 2 + wrapped(x - window.x) * window.scale, height / 2 - (y - window.y) * window.scale];
}

/** Moves the map by some pixels. */
export function panned({ x, y, scale }: MapWindow, right: number, down: number): MapWindow {
  return { x: wrapped(x - right / scale), y: Math.max(-TOP, Math.min(TOP, y + down / scale)), scale };
}

/** Zooms about a pixel, which is measured from the middle. */
export function zoomed(window: MapWindow, factor: number, right = 0, down = 0): MapWindow {
  const scale = Math.max(SCALES[0], Math.min(SCALES[1], window.scale * factor));
  return panned({ ...panned(window, -right, -down), scale }, right, down);
}

/** The window that has all points in it, also where they lie on both sides of the date line. */
export function fitted(points: readonly MapPoint[], { width, height }: Size): MapWindow {
  const extentOf = (numberOf: (point: MapPoint) => number): { middle: number; length: number } => {
    let [least, most] = [Infinity, -Infinity];
    for (const point of points) [least, most] = [Math.min(least, numberOf(point)), Math.max(most, numberOf(point))];
    return { middle: (least + most) / 2, length: Math.max(LEAST_EXTENT, most - least) };
  };
  const [plain, across] = [extentOf(({ x }) => wrapped(x)), extentOf(({ x }) => wrapped(x - 180) + 180)];
  const [east, north] = [across.length < plain.length ? across : plain, extentOf(({ y }) => y)];
  const scale = Math.min((width - 2 * MARGIN) / east.length, (height - 2 * MARGIN) / north.length);
  return zoomed({ x: east.middle, y: north.middle, scale: Math.max(SCALES[0], scale) }, 1);
}
