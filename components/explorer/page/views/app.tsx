import type { FunctionComponent, JSX } from 'preact';
import { useEffect, useLayoutEffect, useReducer } from 'preact/hooks';
import { LOWER_PANES, UPPER_PANES, type Explorer } from '../model/explorer.js';
import type { Pane } from '../model/layout.js';
import type { UplinkState } from '../model/uplink.js';
import { Events } from './events.js';
import { Inspector } from './inspector.js';
import { MapView } from './map.js';
import { Button } from './parts.js';
import { Plots } from './plots.js';
import { Splitter } from './splitter.js';
import { System } from './system.js';
import { Table } from './table.js';
import { TimeControls } from './time-controls.js';
import { Tree } from './tree.js';

const PANES: Record<Pane, [title: string, view: FunctionComponent<{ explorer: Explorer }>]> = {
  objects: ['Objects', Tree],
  table: ['Table', Table],
  map: ['Map', MapView],
  system: ['System', System],
  plots: ['Plots', Plots],
  events: ['Events', Events],
  inspector: ['Inspector', Inspector],
};

const STATES: Record<UplinkState, [word: string, banner?: string]> = {
  connecting: ['Connecting'],
  live: ['Live'],
  waiting: ['No kernel', 'No kernel is in reach. One shows up here as soon as it runs with ether.'],
  lost: ['Connection lost', 'The connection is lost. The page goes on trying, and keeps your plots.'],
  refused: ['Signed out', 'The explorer has another secret now. Open the link that it has printed.'],
};

const NARROW = matchMedia('(max-width: 899px)');
const DARK = matchMedia('(prefers-color-scheme: dark)');

/** The whole page. It is drawn anew after each sample. */
export function App({ explorer }: { explorer: Explorer }): JSX.Element {
  const [, redraw] = useReducer((count: number) => count + 1, 0);
  useEffect(() => explorer.viewers.add(() => redraw(undefined)), [explorer]);
  const { layout, uplink } = explorer;
  const theme = layout.theme === 'system' ? (DARK.matches ? 'dark' : 'light') : layout.theme;
  // Before the views are drawn, as those with a canvas read their colours then.
  if (document.documentElement.dataset.theme !== theme) document.documentElement.dataset.theme = theme;
  const names = uplink.kernelNames.join(', ');
  useLayoutEffect(() => void (document.title = names ? `${names} · sen explorer` : 'sen explorer'), [names]);
  const [word, banner] = STATES[uplink.state];
  const other = theme === 'dark' ? 'light' : 'dark';
  const sizes = `--tree:${layout.treeWidth}px;--inspector:${layout.inspectorWidth}px;--lower:${layout.lowerHeight}px`;
  return (
    <div class="app">
      <header>
        <img src="icon.svg" alt="" />
        <h1>{names || 'sen explorer'}</h1>
        <span class={`state state-${uplink.state}`} role="status">
          {word}
        </span>
        <TimeControls explorer={explorer} />
        <Button icon="theme" label={`Use the ${other} theme`} onClick={() => explorer.change({ theme: other })} />
      </header>
      {banner && (
        <p class="banner" role="alert" title={uplink.reason}>
          {banner}
        </p>
      )}
      {NARROW.matches ? (
        <main class="narrow">
          <Group explorer={explorer} area="all" panes={Object.keys(PANES) as Pane[]} shown={layout.front} />
        </main>
      ) : (
        <main class="wide" style={sizes}>
          <Group explorer={explorer} area="tree" panes={['objects']} shown="objects" />
          <Splitter explorer={explorer} of="treeWidth" />
          <Group explorer={explorer} area="upper" panes={UPPER_PANES} shown={layout.upper} />
          <Splitter explorer={explorer} of="lowerHeight" />
          <Group explorer={explorer} area="lower" panes={LOWER_PANES} shown={layout.lower} />
          <Splitter explorer={explorer} of="inspectorWidth" />
          <Group explorer={explorer} area="inspector" panes={['inspector']} shown="inspector" />
        </main>
      )}
    </div>
  );
}

interface GroupProps {
  readonly explorer: Explorer;
  readonly area: string;
  readonly panes: readonly Pane[];
  readonly shown: Pane;
}

function Group({ explorer, area, panes, shown }: GroupProps): JSX.Element {
  const [title, View] = PANES[shown];
  const onKeyDown = ({ key, currentTarget }: KeyboardEvent): void => {
    if (key !== 'ArrowLeft' && key !== 'ArrowRight') return;
    const next = (panes.indexOf(shown) + (key === 'ArrowLeft' ? panes.length - 1 : 1)) % panes.length;
    explorer.show(panes[next] as Pane);
    ((currentTarget as HTMLElement).children[next] as HTMLElement).focus();
  };
  return (
    <section class={`pane area-${area}`} aria-label={title}>
      {panes.length > 1 && (
        <div class="tabs" role="tablist" onKeyDown={onKeyDown}>
          {panes.map((pane) => (
            <button
              role="tab"
              aria-selected={pane === shown}
              tabIndex={pane === shown ? 0 : -1}
              onClick={() => explorer.show(pane)}
            >
              {PANES[pane][0]}
            </button>
          ))}
        </div>
      )}
      <View explorer={explorer} />
    </section>
  );
}
