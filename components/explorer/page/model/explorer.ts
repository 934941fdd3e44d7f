import { Listeners } from '../../../../runtime/object/listeners.js';
import { selectText } from '../../../../runtime/query/bus-name.js';
import { Catalog, type ItemList, type ObjectRef } from './catalog.js';
import { Clocks } from './clocks.js';
import { EventLog } from './event-log.js';
import { loadLayout, saveLayout, type Layout, type Pane, type SeriesRef } from './layout.js';
import { LiveQuery } from './live-query.js';
import { Series, seriesKey } from './series.js';
import { Tracks } from './tracks.js';
import type { Uplink } from './uplink.js';

const SAMPLE_MS = 100;

/** The panes that share the upper and the lower part of the middle. */
export const UPPER_PANES: readonly Pane[] = ['table', 'map', 'system'];
export const LOWER_PANES: readonly Pane[] = ['plots', 'events'];

/** Whether a bus holds only what every kernel has about itself. */
function isHousekeeping({ bus }: ItemList): boolean {
  return bus.bus === 'local.kernel' || bus.bus === 'local.shell';
}

/**
 * All that the page knows. Commits only change the client's replicas; the views are drawn from those ten times a
 * second, and read no more than they show.
 */
export class Explorer {
  readonly uplink: Uplink;
  readonly events = new EventLog();
  readonly catalog: Catalog;
  readonly clocks: Clocks;
  readonly tracks: Tracks;
  readonly query: LiveQuery;
  /** By `seriesKey`. */
  readonly series = new Map<string, Series>();
  /** Told after each sample. */
  readonly viewers = new Listeners<() => void>();
  layout = loadLayout();

  constructor(uplink: Uplink) {
    this.uplink = uplink;
    this.catalog = new Catalog(uplink.inspector, (...event) => this.events.add(...event));
    this.clocks = new Clocks(this.catalog);
    this.tracks = new Tracks(this.catalog, this.clocks);
    this.query = new LiveQuery(this.catalog);
    setInterval(() => this.#sample(), SAMPLE_MS);
  }

  /** The table's query. Until the user has one, it shows the first bus of the simulation. */
  get queryText(): string {
    if (this.layout.query) return this.layout.query;
    const buses = [...this.catalog.buses.values()];
    const first = buses.find(({ bus }) => !bus.bus.startsWith('local.')) ?? buses.find((list) => !isHousekeeping(list));
    return first ? selectText(undefined, first.bus.shown) : '';
  }

  change(part: Partial<Layout>): void {
    this.layout = { ...this.layout, ...part };
    saveLayout(this.layout);
    this.#sample();
  }

  show(pane: Pane): void {
    this.change({
      front: pane,
      ...(UPPER_PANES.includes(pane) && { upper: pane }),
      ...(LOWER_PANES.includes(pane) && { lower: pane }),
    });
  }

  select({ bus, name }: ObjectRef): void {
    this.change({ selected: { bus, name } });
  }

  /** Selects an object, and in a narrow window also turns to the inspector. */
  inspect({ bus, name }: ObjectRef): void {
    this.change({ selected: { bus, name }, front: 'inspector' });
  }

  /** Starts to plot a number, or stops. */
  togglePlot(ref: SeriesRef): void {
    const others = this.layout.series.filter((other) => seriesKey(other) !== seriesKey(ref));
    this.change(
      others.length < this.layout.series.length ? { series: others } : { series: [...others, ref], lower: 'plots' },
    );
  }

  #sample(): void {
    this.events.sample();
    this.clocks.sample();
    this.tracks.sample(this.catalog.find(this.layout.selected));
    this.query.sample(this.queryText);
    this.#sampleSeries();
    if (!document.hidden) this.viewers.each((viewer) => viewer());
  }

  #sampleSeries(): void {
    const wanted = new Map(this.layout.series.map((ref) => [seriesKey(ref), ref]));
    for (const [key, series] of this.series) {
      if (wanted.has(key)) continue;
      series.close();
      this.series.delete(key);
    }
    for (const [key, ref] of wanted) {
      if (!this.series.has(key)) this.series.set(key, new Series(ref, this.#freeColour()));
      this.series.get(key)?.sample(this.catalog.find(ref), this.clocks);
    }
  }

  #freeColour(): number {
    const taken = new Set([...this.series.values()].map(({ colour }) => colour));
    let colour = 0;
    while (taken.has(colour)) colour++;
    return colour;
  }
}
