import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { printable } from '../../../../runtime/types/printable.js';
import { csvOf } from '../model/csv.js';
import type { Explorer } from '../model/explorer.js';
import { numberText } from '../model/format.js';
import type { Series, Trace } from '../model/series.js';
import { Chart, type Range } from './chart.js';
import { Button, Empty } from './parts.js';

const WINDOWS = [
  [5, '5 s'],
  [30, '30 s'],
  [120, '2 min'],
  [600, '10 min'],
] as const;

/** The numbers that the user has clicked, over time. While it is paused, they go on being gathered. */
export function Plots({ explorer }: { explorer: Explorer }): JSX.Element {
  const [paused, setPaused] = useState<{ traces: ReadonlyMap<Series, Trace>; range: Range }>();
  const [pointed, setPointed] = useState<number>();
  const all = [...explorer.series.values()];
  if (all.length === 0)
    return <Empty title="Nothing is plotted">Click any number in the table or the inspector.</Empty>;

  const plotted = onOneClock(all).map((one) => ({ ...one, trace: paused?.traces.get(one.series) ?? one.trace }));
  const end = Math.max(...plotted.map(({ trace }) => trace.end));
  const { plotSeconds } = explorer.layout;
  const range = paused?.range ?? (Number.isFinite(end) ? [end - plotSeconds, end] : [0, plotSeconds]);
  const pauseAt = (range: Range | undefined): void => {
    const copyOf = ({ times, values, end }: Trace): Trace => ({ times: times.slice(), values: values.slice(), end });
    setPaused(
      range && {
        range,
        traces: paused?.traces ?? new Map(plotted.map(({ series, trace }) => [series, copyOf(trace)])),
      },
    );
  };
  const download = (): void => {
    const href = URL.createObjectURL(new Blob([csvOf(plotted)], { type: 'text/csv' }));
    Object.assign(document.createElement('a'), { href, download: 'plot.csv' }).click();
    URL.revokeObjectURL(href);
  };
  const chooseWindow = (seconds: number): void => {
    explorer.change({ plotSeconds: seconds });
    if (paused) pauseAt([range[1] - seconds, range[1]]);
  };

  return (
    <>
      <div class="toolbar">
        <ul class="legend" aria-label="Series">
          {plotted.map(({ series, trace }) => {
            const value = trace.values[trace.times.findLastIndex((time) => time <= (pointed ?? range[1]))];
            return (
              <li class={`colour-${series.colour % 8}`}>
                {printable(series.label)}
                <span class="detail">
                  {value === undefined || Number.isNaN(value) ? '–' : numberText(value, 5)} {series.unit}
                </span>
                <Button
                  icon="close"
                  label={`Remove ${printable(series.label)}`}
                  onClick={() => explorer.togglePlot(series.ref)}
                />
              </li>
            );
          })}
        </ul>
        <select
          aria-label="Time shown"
          value={plotSeconds}
          onChange={({ currentTarget }) => chooseWindow(Number(currentTarget.value))}
        >
          {WINDOWS.map(([seconds, text]) => (
            <option value={seconds}>{text}</option>
          ))}
        </select>
        <Button
          icon={paused ? 'play' : 'pause'}
          label={paused ? 'Resume the plot' : 'Pause the plot'}
          onClick={() => pauseAt(paused ? undefined : range)}
        />
        <Button icon="download" label="Save as CSV" onClick={download} />
      </div>
      <Chart plotted={plotted} range={range} onZoom={pauseAt} onPoint={setPointed} />
    </>
  );
}

// A series on another clock than the first is moved, so that the present of both is at the right edge.
function onOneClock(all: readonly Series[]): { series: Series; trace: Trace }[] {
  const nowOf = (clock: Series['clock'] | undefined): number =>
    Math.max(...all.filter((series) => series.clock === clock).map(({ trace }) => trace.end));
  return all.map((series) => {
    const { trace } = series;
    const shift = nowOf(all[0]?.clock) - nowOf(series.clock);
    if (shift === 0 || !Number.isFinite(shift)) return { series, trace };
    return { series, trace: { ...trace, times: trace.times.map((time) => time + shift), end: trace.end + shift } };
  });
}
