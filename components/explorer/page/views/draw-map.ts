import { toRadians } from '../../../../runtime/geo/earth.js';
import { printable } from '../../../../runtime/types/printable.js';
import type { Item } from '../model/catalog.js';
import { pixelOf, type MapWindow, type Size } from '../model/map-window.js';
import { latitudeAt, project, wrapped, type Marker } from '../model/tracks.js';
import { themeColour } from './hooks.js';

const GRID_PIXELS = 110;
const METRES_PER_DEGREE = 111_320;
const MOST_LABELS = 60;
/** A larger crowd is drawn as dots. */
const MOST_ARROWS = 1500;
const ARROW = [
  [0, 9],
  [6, -7],
  [0, -3.5],
  [-6, -7],
] as const;

/** One picture of the map. */
export interface Scene {
  readonly window: MapWindow;
  readonly size: Size;
  readonly markers: readonly Marker[];
  readonly selected: Item | undefined;
}

/** Draws the graticule, the trails and the objects. */
export function drawMap(canvas: HTMLCanvasElement, scene: Scene): void {
  const { size, window, markers, selected } = scene;
  const [width, height] = [Math.round(size.width * devicePixelRatio), Math.round(size.height * devicePixelRatio)];
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const pen = canvas.getContext('2d') as CanvasRenderingContext2D;
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.clearRect(0, 0, size.width, size.height);
  pen.font = `11px ${themeColour('font')}`;
  drawGraticule(pen, scene);
  drawScale(pen, scene);
  const inSight = markers.filter((marker) => {
    const [x, y] = pixelOf(window, size, marker);
    return marker.item !== selected && x > -20 && x < size.width + 20 && y > -20 && y < size.height + 20;
  });
  const chosen = markers.filter(({ item }) => item === selected);
  drawTrails(
    pen,
    scene,
    markers.filter(({ item }) => item !== selected),
    themeColour('series-0'),
  );
  drawTrails(pen, scene, chosen, themeColour('series-1'));
  drawMarkers(pen, scene, inSight, themeColour('series-0'));
  drawMarkers(pen, scene, chosen, themeColour('series-1'));
}

/** The least of 1, 2, 5, 10 and so on that is not below a number. */
function roundStep(least: number): number {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
}

function drawGraticule(pen: CanvasRenderingContext2D, { window, size }: Scene): void {
  const [halfWidth, halfHeight] = [size.width / 2 / window.scale, size.height / 2 / window.scale];
  const linesIn = (
    from: number,
    to: number,
    least: number,
    sides: string,
    draw: (degrees: number, text: string) => void,
  ): void => {
    const step = least > 20 ? 30 : roundStep(least);
    const decimals = Math.max(0, -Math.floor(Math.log10(step)));
    for (let line = Math.ceil(from / step); line * step <= to; line++) {
      const degrees = wrapped(line * step);
      draw(line * step, `${Math.abs(degrees).toFixed(decimals)}° ${degrees === 0 ? '' : sides[degrees > 0 ? 0 : 1]}`);
    }
  };
  pen.beginPath();
  pen.fillStyle = themeColour('faint');
  linesIn(window.x - halfWidth, window.x + halfWidth, GRID_PIXELS / window.scale, 'EW', (longitude, text) => {
    const x = Math.round(size.width / 2 + (longitude - window.x) * window.scale) + 0.5;
    pen.moveTo(x, 0);
    pen.lineTo(x, size.height);
    pen.fillText(text, x + 5, 14);
  });
  const stretch = Math.max(0.2, Math.cos(toRadians(latitudeAt(window.y))));
  linesIn(
    latitudeAt(window.y - halfHeight),
    latitudeAt(window.y + halfHeight),
    (0.7 * GRID_PIXELS * stretch) / window.scale,
    'NS',
    (latitude, text) => {
      const y = Math.round(pixelOf(window, size, project({ latitude, longitude: 0 }))[1]) + 0.5;
      pen.moveTo(0, y);
      pen.lineTo(size.width, y);
      if (y > 36 && y < size.height - 30) pen.fillText(text, 6, y - 5);
    },
  );
  pen.strokeStyle = themeColour('grid');
  pen.lineWidth = 1;
  pen.stroke();
}

function drawScale(pen: CanvasRenderingContext2D, { window, size }: Scene): void {
  const metresPerPixel = (METRES_PER_DEGREE * Math.cos(toRadians(latitudeAt(window.y)))) / window.scale;
  const metres = roundStep(50 * metresPerPixel);
  pen.fillRect(10, size.height - 12, metres / metresPerPixel, 2);
  pen.fillText(metres >= 1000 ? `${metres / 1000} km` : `${Number(metres.toPrecision(1))} m`, 10, size.height - 18);
}

function drawTrails(
  pen: CanvasRenderingContext2D,
  { window, size }: Scene,
  markers: readonly Marker[],
  colour: string,
): void {
  pen.beginPath();
  for (const marker of markers) {
    if (marker.trail.length === 0) continue;
    // Measured from the marker, so that a trail over the far side of the world does not cross the whole canvas.
    const [x, y] = pixelOf(window, size, marker);
    pen.moveTo(x, y);
    for (const point of marker.trail.toReversed()) {
      pen.lineTo(x + wrapped(point.x - marker.x) * window.scale, y - (point.y - marker.y) * window.scale);
    }
  }
  Object.assign(pen, { strokeStyle: colour, lineWidth: 1.5, lineJoin: 'round', globalAlpha: 0.4 }).stroke();
  pen.globalAlpha = 1;
}

function drawMarkers(
  pen: CanvasRenderingContext2D,
  { window, size }: Scene,
  markers: readonly Marker[],
  colour: string,
): void {
  pen.fillStyle = colour;
  for (const marker of markers) {
    const [x, y] = pixelOf(window, size, marker);
    if (markers.length > MOST_ARROWS) {
      pen.fillRect(x - 1, y - 1, 2, 2);
      continue;
    }
    const [sin, cos] = [Math.sin(toRadians(marker.heading ?? 0)), Math.cos(toRadians(marker.heading ?? 0))];
    pen.beginPath();
    if (marker.heading === undefined) pen.arc(x, y, 5, 0, 2 * Math.PI);
    else for (const [right, ahead] of ARROW) pen.lineTo(x + right * cos + ahead * sin, y + right * sin - ahead * cos);
    pen.fill();
  }
  pen.fillStyle = themeColour('text');
  const labels: { x: number; y: number; right: number }[] = [];
  for (const marker of markers.length > MOST_LABELS ? [] : markers) {
    const [x, y] = pixelOf(window, size, marker);
    const name = printable(marker.item.name);
    const right = x + pen.measureText(name).width + 4;
    // A name that would cover another is left out.
    if (labels.some((other) => Math.abs(other.y - y) < 12 && other.x < right && x < other.right)) continue;
    labels.push({ x, y, right });
    pen.fillText(name, x + 12, y + 4);
  }
}
