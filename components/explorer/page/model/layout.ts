import type { ObjectRef } from './catalog.js';
import type { Path } from './paths.js';

/** A number to plot. */
export interface SeriesRef extends ObjectRef {
  readonly path: Path;
}

/** A part of the page. A narrow window shows one at a time. */
export type Pane = 'objects' | 'table' | 'map' | 'system' | 'plots' | 'events' | 'inspector';

/** All that the browser remembers of the page. */
export interface Layout {
  readonly theme: 'system' | 'light' | 'dark';
  readonly upper: Pane;
  readonly lower: Pane;
  /** The one that was asked for last. */
  readonly front: Pane;
  readonly treeWidth: number;
  readonly inspectorWidth: number;
  readonly lowerHeight: number;
  /** The sessions and buses that the user has opened or closed. */
  readonly unfolded: readonly (readonly [name: string, open: boolean])[];
  readonly query: string;
  readonly sort: { readonly column: string; readonly descending: boolean };
  readonly selected: ObjectRef | undefined;
  readonly series: readonly SeriesRef[];
  readonly plotSeconds: number;
}

const STORED_LAYOUT = 'sen.explorer.layout.1';

const FIRST: Layout = {
  theme: 'system',
  upper: 'table',
  lower: 'plots',
  front: 'objects',
  treeWidth: 250,
  inspectorWidth: 350,
  lowerHeight: 270,
  unfolded: [],
  query: '',
  sort: { column: 'name', descending: false },
  selected: undefined,
  series: [],
  plotSeconds: 30,
};

/** The layout that was saved last. */
export function loadLayout(): Layout {
  try {
    return { ...FIRST, ...(JSON.parse(localStorage.getItem(STORED_LAYOUT) ?? '{}') as Partial<Layout>) };
  } catch {
    return FIRST;
  }
}

/** Saves the layout, if the browser has room for it. */
export function saveLayout(layout: Layout): void {
  try {
    localStorage.setItem(STORED_LAYOUT, JSON.stringify(layout));
  } catch (error) {
    console.warn('The layout cannot be saved.', error);
  }
}
