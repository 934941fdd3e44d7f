import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { formatPath } from '../../../../runtime/types/from-json.js';
import { shortName } from '../../../../runtime/types/descriptors.js';
import { printable } from '../../../../runtime/types/printable.js';
import { isSame, type Item, type ItemList } from '../model/catalog.js';
import { columnsOf, sortedBy, sortKeyOf, type Column } from '../model/columns.js';
import type { Explorer } from '../model/explorer.js';
import { countText, textParts, valueText } from '../model/format.js';
import { isNumeric, readPath } from '../model/paths.js';
import { Empty } from './parts.js';
import { QueryBox } from './query-box.js';
import { VirtualList, type RowProps, type Span } from './virtual-list.js';

const NAME_WIDTH = 124;
const CLASS_WIDTH = 96;
/** Rows that changed places at each sample could not be read. */
const SORT_MS = 1000;

/** The query box, and its live result. */
export function Table({ explorer }: { explorer: Explorer }): JSX.Element {
  const { result } = explorer.query;
  return (
    <>
      <div class="toolbar">
        <QueryBox explorer={explorer} />
        <span class="detail">{countText(result?.size ?? 0, 'object')}</span>
      </div>
      {result?.size ? (
        <Grid explorer={explorer} result={result} />
      ) : (
        <Empty title="No objects">The table fills as soon as the query finds some.</Empty>
      )}
    </>
  );
}

function Grid({ explorer, result }: { explorer: Explorer; result: ItemList }): JSX.Element {
  const { sort, selected } = explorer.layout;
  const { columns, width } = useMemo(() => {
    let left = NAME_WIDTH + CLASS_WIDTH;
    const placed = columnsOf(result).map((column) => ({ ...column, left: (left += column.width) - column.width }));
    return { columns: placed, width: left };
  }, [result, result.version]);
  const sorted = columns.find(({ key }) => key === sort.column);
  const items = useMemo(() => {
    if (sorted) return sortedBy(result.items, (item) => sortKeyOf(item, sorted), sort.descending);
    if (sort.column === 'class') return sortedBy(result.items, ({ type }) => shortName(type.name), sort.descending);
    return sort.descending ? result.items.toReversed() : result.items;
  }, [result, result.version, sort, sorted && Math.floor(performance.now() / SORT_MS)]);
  const active = useMemo(() => items.findIndex((item) => isSame(item, selected)), [items, selected]);
  const inSight = ({ left, right }: Span) =>
    columns.filter((column) => column.left < right + 200 && column.left + column.width > left - 200);
  const classPlace = `left:${NAME_WIDTH}px;width:${CLASS_WIDTH}px`;

  const title = (key: string, style: string, name: string, column?: Column): JSX.Element => (
    <div
      key={key}
      role="columnheader"
      class={key === 'name' ? 'cell first' : column?.numeric ? 'cell number' : 'cell'}
      style={style}
      aria-sort={sort.column === key ? (sort.descending ? 'descending' : 'ascending') : undefined}
    >
      <button
        title={column?.doc}
        onClick={() => explorer.change({ sort: { column: key, descending: sort.column === key && !sort.descending } })}
      >
        {column && column.path.length > 1 && <small>{formatPath('', column.path.slice(0, -1))}</small>}
        <span>
          {name} {column?.unit && <span class="unit">{column.unit}</span>}
        </span>
      </button>
    </div>
  );
  const head = (span: Span): JSX.Element => (
    <div class="head" role="row" style={`min-width:${width}px`}>
      {title('name', `width:${NAME_WIDTH}px`, 'name')}
      {title('class', classPlace, 'class')}
      {inSight(span).map((column) =>
        title(column.key, `left:${column.left}px;width:${column.width}px`, String(column.path.at(-1)), column),
      )}
    </div>
  );

  const cell = (item: Item, { key, path, left, width, unit, numeric }: (typeof columns)[number]): JSX.Element => {
    const part = readPath(item, path);
    const plots = part !== undefined && isNumeric(part.type);
    return (
      <div
        key={key}
        role="gridcell"
        class={`cell${numeric ? ' number' : ''}${plots ? ' plots' : ''}`}
        style={`left:${left}px;width:${width}px`}
        onClick={() => plots && explorer.togglePlot({ bus: item.bus, name: item.name, path })}
      >
        {part && (unit ? textParts(part)[0] : valueText(part, 60))}
      </div>
    );
  };
  const row = (index: number, props: RowProps, span: Span): JSX.Element => {
    const item = items[index] as Item;
    return (
      <div
        {...props}
        key={index}
        class="row"
        role="row"
        aria-rowindex={index + 2}
        aria-selected={index === active}
        onClick={() => explorer.select(item)}
      >
        <div
          role="rowheader"
          class="cell first"
          style={`width:${NAME_WIDTH}px`}
          title={printable(item.name)}
          onClick={() => explorer.inspect(item)}
        >
          {printable(item.name)}
        </div>
        <div role="gridcell" class="cell detail" style={classPlace}>
          {shortName(item.type.name)}
        </div>
        {inSight(span).map((column) => cell(item, column))}
      </div>
    );
  };
  const onKey = (key: string): boolean => {
    if (key === 'Enter' && selected) explorer.inspect(selected);
    return key === 'Enter';
  };
  return (
    <VirtualList
      role="grid"
      label="Result"
      count={items.length}
      width={width}
      active={active}
      onActive={(index) => explorer.select(items[index] as Item)}
      onKey={onKey}
      head={head}
      row={row}
    />
  );
}
