import type { JSX } from 'preact';
import { printable } from '../../../../runtime/types/printable.js';
import { compareNames, type Item } from '../model/catalog.js';
import { kernelOf } from '../model/clocks.js';
import type { Explorer } from '../model/explorer.js';
import { bytesText, countText, durationParts } from '../model/format.js';
import { read, secondsOf } from '../model/paths.js';

type Column = readonly [
  title: string,
  property: string,
  textOf: (value: never, item: Item, property: string) => string,
];

const count = (value: bigint): string => countText(value);
const time = (value: bigint): string => (value === 0n ? '–' : durationParts(secondsOf(value)).join(' '));
const size = (value: bigint): string => bytesText(Number(value));

const COMPONENTS: readonly Column[] = [
  ['state', 'state', printable],
  [
    'rate',
    'cycles',
    (value: bigint, item, property) => rateText(item, property, value, (rate) => `${countText(Math.round(rate))} Hz`),
  ],
  ['mean cycle', 'meanCycleTime', time],
  ['worst cycle', 'worstCycleTime', time],
  ['overruns', 'overruns', count],
  ['errors', 'errors', count],
  ['missed', 'missed', count],
];

const traffic = (value: bigint, item: Item, property: string): string =>
  rateText(item, property, value, (rate) => `${bytesText(rate)}/s`);

const LINKS: readonly Column[] = [
  ['role', 'role', printable],
  ['round trip', 'roundTrip', time],
  ['sending', 'bytesSent', traffic],
  ['receiving', 'bytesReceived', traffic],
  ['backlog', 'backlog', size],
  ['drops', 'drops', count],
];

const ALARMING = ['overruns', 'errors', 'missed', 'drops'];

/** The components and links of each kernel whose `local` the page can see. */
export function System({ explorer }: { explorer: Explorer }): JSX.Element {
  const table = (title: string, className: string, nameProperty: string, columns: readonly Column[]): JSX.Element => {
    const rows = explorer.catalog
      .ofClass(className)
      .map((item) => ({ item, kernel: kernelOf(item).appName, name: read<string>(item, nameProperty) }));
    rows.sort((a, b) => compareNames(a.kernel, b.kernel) || compareNames(a.name, b.name));
    return (
      <table>
        <caption>{title}</caption>
        <thead>
          <tr>
            {[nameProperty, 'kernel', ...columns.map(([title]) => title)].map((text) => (
              <th scope="col">{text}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map(({ item, kernel, name }) => (
            <tr>
              <th scope="row">
                <button onClick={() => explorer.inspect(item)}>{printable(name)}</button>
              </th>
              <td class="detail">{printable(kernel)}</td>
              {columns.map(([, property, textOf]) => {
                const value = read<never>(item, property);
                return (
                  <td class={ALARMING.includes(property) ? (value ? 'alarming' : 'detail') : ''}>
                    {textOf(value, item, property)}
                  </td>
                );
              })}
            </tr>
          ))}
        </tbody>
      </table>
    );
  };
  return (
    <div class="system">
      {table('Components', 'sen.kernel.ComponentStatus', 'component', COMPONENTS)}
      {table('Links', 'sen.kernel.LinkStatus', 'peer', LINKS)}
    </div>
  );
}

/** A status changes once a second, so a count that has stood for longer than this has no rate. */
const STANDING_MS = 2500;
const sightings = new WeakMap<Item, Map<string, Sighting>>();

interface Sighting {
  readonly value: bigint;
  readonly time: bigint;
  readonly seenAt: number;
  readonly rate?: number;
}

function rateText(item: Item, property: string, value: bigint, textOf: (rate: number) => string): string {
  if (!sightings.has(item)) sightings.set(item, new Map());
  const now: Sighting = { value, time: item.object.lastCommitTime, seenAt: performance.now() };
  let last = sightings.get(item)?.get(property) ?? now;
  if (value !== last.value && now.time > last.time)
    last = { ...now, rate: Number(value - last.value) / secondsOf(now.time - last.time) };
  sightings.get(item)?.set(property, last);
  const { rate } = last;
  return now.seenAt - last.seenAt > STANDING_MS ? textOf(0) : rate === undefined ? '–' : textOf(rate);
}
