import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Explorer } from '../model/explorer.js';
import { countText } from '../model/format.js';
import { fitted, panned, pixelOf, zoomed, type MapWindow } from '../model/map-window.js';
import type { Marker } from '../model/tracks.js';
import { drawMap } from './draw-map.js';
import { useSize } from './hooks.js';
import { Button, Empty } from './parts.js';

const REACH_PIXELS = 16;
const KEY_PIXELS = 60;

/** The objects that have a place on the earth. */
export function MapView({ explorer }: { explorer: Explorer }): JSX.Element {
  const markers = explorer.tracks.markers();
  if (markers.length > 0) return <Canvas explorer={explorer} markers={markers} />;
  return (
    <Empty title="No object has a position">
      The map shows those with a latitude and a longitude, or an RPR spatial.
    </Empty>
  );
}

function Canvas({ explorer, markers }: { explorer: Explorer; markers: readonly Marker[] }): JSX.Element {
  const box = useRef<HTMLDivElement>(null);
  const canvas = useRef<HTMLCanvasElement>(null);
  const drag = useRef<{ x: number; y: number; from: MapWindow; hasMoved: boolean }>(undefined);
  const size = useSize(box);
  // Until the user moves it, the map keeps all objects in sight.
  const [chosen, choose] = useState<MapWindow>();
  const window =
    chosen ??
    fitted(
      markers.flatMap((marker) => (marker.trail.length > 0 ? [marker, ...marker.trail] : marker)),
      size,
    );
  const selected = explorer.catalog.find(explorer.layout.selected);
  useLayoutEffect(() => drawMap(canvas.current as HTMLCanvasElement, { window, size, markers, selected }));

  const selectAt = (x: number, y: number): void => {
    const distanceOf = (marker: Marker): number => {
      const [left, top] = pixelOf(window, size, marker);
      return Math.hypot(left - x, top - y);
    };
    const nearest = markers.reduce((best, marker) => (distanceOf(marker) < distanceOf(best) ? marker : best));
    if (distanceOf(nearest) < REACH_PIXELS) explorer.select(nearest.item);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const along = (less: string, more: string): number =>
      KEY_PIXELS * (Number(event.key === less) - Number(event.key === more));
    if (event.key.startsWith('Arrow'))
      choose(panned(window, along('ArrowLeft', 'ArrowRight'), along('ArrowUp', 'ArrowDown')));
    else if ('+=-'.includes(event.key) && !event.ctrlKey && !event.metaKey)
      choose(zoomed(window, event.key === '-' ? 0.5 : 2));
    else return;
    event.preventDefault();
  };
  return (
    <div ref={box} class="canvas map">
      <canvas
        ref={canvas}
        role="img"
        aria-label={`Map of ${countText(markers.length, 'object')}`}
        tabIndex={0}
        onKeyDown={onKeyDown}
        onWheel={(event) => {
          event.preventDefault();
          choose(
            zoomed(window, 1.003 ** -event.deltaY, event.offsetX - size.width / 2, event.offsetY - size.height / 2),
          );
        }}
        onPointerDown={({ currentTarget, pointerId, offsetX, offsetY }) => {
          currentTarget.setPointerCapture(pointerId);
          drag.current = { x: offsetX, y: offsetY, from: window, hasMoved: false };
        }}
        onPointerMove={({ offsetX, offsetY }) => {
          const start = drag.current;
          if (!start || !(start.hasMoved ||= Math.hypot(offsetX - start.x, offsetY - start.y) > 3)) return;
          choose(panned(start.from, offsetX - start.x, offsetY - start.y));
        }}
        onPointerUp={({ offsetX, offsetY }) => drag.current?.hasMoved || selectAt(offsetX, offsetY)}
        onLostPointerCapture={() => (drag.current = undefined)}
      />
      <div class="buttons">
        <Button icon="less" label="Zoom out" onClick={() => choose(zoomed(window, 0.5))} />
        <Button icon="add" label="Zoom in" onClick={() => choose(zoomed(window, 2))} />
        <Button icon="fit" label="Fit" titled onClick={() => choose(undefined)} />
      </div>
    </div>
  );
}
