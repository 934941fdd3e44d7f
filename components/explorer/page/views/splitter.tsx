import type { JSX } from 'preact';
import type { Explorer } from '../model/explorer.js';

const SMALLEST = 140;
const KEY_STEP = 20;

const EDGES = {
  treeWidth: { label: 'Width of the tree', sign: 1, isUpright: true },
  inspectorWidth: { label: 'Width of the inspector', sign: -1, isUpright: true },
  lowerHeight: { label: 'Height of plots and events', sign: -1, isUpright: false },
};

/** The line between two panes, which the pointer and the arrow keys move. */
export function Splitter({ explorer, of }: { explorer: Explorer; of: keyof typeof EDGES }): JSX.Element {
  const { label, sign, isUpright } = EDGES[of];
  const largest = Math.round(isUpright ? 0.4 * innerWidth : 0.75 * innerHeight);
  const move = (by: number): void =>
    explorer.change({ [of]: Math.max(SMALLEST, Math.min(largest, explorer.layout[of] + sign * by)) });
  const keys = isUpright ? ['ArrowLeft', 'ArrowRight'] : ['ArrowUp', 'ArrowDown'];
  return (
    <div
      class={`splitter splitter-${of}`}
      role="separator"
      tabIndex={0}
      aria-label={label}
      aria-orientation={isUpright ? 'vertical' : 'horizontal'}
      aria-valuenow={explorer.layout[of]}
      aria-valuemin={SMALLEST}
      aria-valuemax={largest}
      onKeyDown={({ key }) => keys.includes(key) && move(key === keys[0] ? -KEY_STEP : KEY_STEP)}
      onPointerDown={(event) => {
        event.preventDefault();
        event.currentTarget.setPointerCapture(event.pointerId);
      }}
      onPointerMove={({ currentTarget, pointerId, clientX, clientY }) => {
        if (!currentTarget.hasPointerCapture(pointerId)) return;
        const { left, top } = currentTarget.getBoundingClientRect();
        move(Math.round(isUpright ? clientX - left : clientY - top));
      }}
    />
  );
}
