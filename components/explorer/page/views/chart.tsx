import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import UPlot from 'uplot';
import { clockText } from '../model/format.js';
import { align, type Series, type Trace } from '../model/series.js';
import { themeColour, useSize } from './hooks.js';

/** Times in seconds. */
export type Range = readonly [from: number, to: number];

interface Props {
  readonly plotted: readonly { series: Series; trace: Trace }[];
  readonly range: Range;
  readonly onZoom: (range: Range | undefined) => void;
  /** Hears the time under the pointer. */
  readonly onPoint: (time: number | undefined) => void;
}

const SHORTEST_RANGE_S = 0.05;
const LONGEST_RANGE_S = 86_400;

/** Lines over time, with a scale for each unit. Dragging and the wheel zoom, and a double click goes back. */
export function Chart(props: Props): JSX.Element {
  const box = useRef<HTMLDivElement>(null);
  const chart = useRef<UPlot>(undefined);
  const latest = useRef(props);
  latest.current = props;
  const { width, height } = useSize(box);
  const { plotted, range, onZoom } = props;
  const shape = JSON.stringify([
    document.documentElement.dataset.theme,
    plotted.map(({ series }) => [series.colour, series.unit]),
  ]);

  useLayoutEffect(() => {
    const made = (chart.current = new UPlot(
      optionsOf(() => latest.current),
      undefined,
      box.current as HTMLElement,
    ));
    return () => made.destroy();
  }, [shape]);
  useLayoutEffect(() => chart.current?.setSize({ width, height }), [shape, width, height]);
  useLayoutEffect(() => {
    const [times, ...columns] = align(
      plotted.map(({ trace }) => trace),
      ...range,
    );
    // A value holds until its series ends, also if it has not changed for long.
    times.push(
      Math.max(times.at(-1) ?? range[0], Math.min(range[1], Math.max(...plotted.map(({ trace }) => trace.end)))),
    );
    for (const column of columns) column.push(column.at(-1) ?? null);
    chart.current?.setData([times, ...columns]);
  });

  const onWheel = (event: WheelEvent): void => {
    event.preventDefault();
    const [from, to] = range;
    const at = chart.current?.posToVal(Math.max(0, chart.current.cursor.left ?? 0), 'x') ?? to;
    const length = Math.max(SHORTEST_RANGE_S, Math.min(LONGEST_RANGE_S, (to - from) * 1.002 ** event.deltaY));
    const start = at - ((at - from) * length) / (to - from);
    onZoom([start, start + length]);
  };
  const label = `Plot from ${clockText(range[0])} to ${clockText(range[1])}`;
  return (
    <div
      ref={box}
      class="canvas"
      role="img"
      aria-label={label}
      onWheel={onWheel}
      onDblClick={() => onZoom(undefined)}
    />
  );
}

function optionsOf(props: () => Props): UPlot.Options {
  const all = props().plotted.map(({ series }) => series);
  const line = { stroke: themeColour('grid'), width: 1 };
  const axis = {
    stroke: themeColour('faint'),
    font: `11px ${themeColour('font')}`,
    grid: line,
    ticks: { show: false },
  };
  const units = [...new Set(all.map(({ unit }) => unit))];
  const tickText = (unit: string) => (_: UPlot, ticks: number[]) =>
    ticks.map((tick) => `${Number(tick.toPrecision(10))} ${unit}`);
  return {
    width: 300,
    height: 150,
    padding: [10, units.length > 1 ? 4 : 28, 0, 4],
    legend: { show: false },
    cursor: { y: false, drag: { x: true, y: false, setScale: false } },
    scales: { x: { time: false, range: () => [...props().range] } },
    series: [
      {},
      ...all.map(({ colour, unit }) => ({
        scale: `y ${unit}`,
        stroke: themeColour(`series-${colour % 8}`),
        width: 1.5,
        points: { show: false },
        paths: UPlot.paths.stepped?.({ align: 1 }),
      })),
    ],
    axes: [
      {
        ...axis,
        size: 28,
        space: 90,
        values: (_, ticks, _axis, _space, step) => ticks.map((tick) => clockText(tick, step < 1 ? 3 : 0)),
      },
      ...units.map((unit, at) => ({
        ...axis,
        scale: `y ${unit}`,
        side: at % 2 === 0 ? 3 : 1,
        grid: { ...line, show: at === 0 },
        values: tickText(unit),
        size: (_: UPlot, texts: string[] | null) =>
          14 + 6.5 * Math.max(4, ...(texts ?? []).map(({ length }) => length)),
      })),
    ],
    hooks: {
      setCursor: [
        (chart) =>
          props().onPoint((chart.cursor.left ?? -1) < 0 ? undefined : chart.posToVal(chart.cursor.left ?? 0, 'x')),
      ],
      setSelect: [
        (chart) => {
          const { left, width } = chart.select;
          if (width > 4) props().onZoom([chart.posToVal(left, 'x'), chart.posToVal(left + width, 'x')]);
          chart.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
        },
      ],
    },
  };
}
