import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { selectText } from '../../../../runtime/query/bus-name.js';
import { shortName } from '../../../../runtime/types/descriptors.js';
import { printable } from '../../../../runtime/types/printable.js';
import { isSame } from '../model/catalog.js';
import type { Explorer } from '../model/explorer.js';
import { countText } from '../model/format.js';
import { treeRows, type Branch, type TreeRow } from '../model/tree-rows.js';
import { Empty, Icon } from './parts.js';
import { VirtualList, type RowProps } from './virtual-list.js';

const levelOf = (row: TreeRow): number => ('kind' in row ? (row.kind === 'session' ? 1 : 2) : 3);

/** Sessions, buses and objects. */
export function Tree({ explorer }: { explorer: Explorer }): JSX.Element {
  const { catalog, layout } = explorer;
  const [search, setSearch] = useState('');
  const [active, setActive] = useState(-1);
  const rows = useMemo(
    () => treeRows(catalog, new Map(layout.unfolded), search),
    [catalog.version, layout.unfolded, search],
  );

  const fold = ({ key }: Branch, isOpen: boolean): void =>
    explorer.change({ unfolded: [...new Map(layout.unfolded).set(key, isOpen)] });
  const choose = (row: TreeRow): void => {
    if (!('kind' in row)) return explorer.inspect(row);
    if (row.kind === 'session') return fold(row, !row.isOpen);
    explorer.change({ query: selectText(undefined, row.key) });
    fold(row, true);
    if (layout.upper === 'system') explorer.change({ upper: 'table' });
  };
  const onKey = (key: string): boolean => {
    const row = rows[active];
    if (!row) return false;
    if (key === 'Enter' || key === ' ') choose(row);
    else if (key === 'ArrowRight' && 'kind' in row) fold(row, true);
    else if (key !== 'ArrowLeft') return false;
    else if ('kind' in row && row.isOpen) fold(row, false);
    else
      setActive(
        Math.max(
          0,
          rows.findLastIndex((other, at) => at < active && levelOf(other) < levelOf(row)),
        ),
      );
    return true;
  };

  const rowAt = (index: number, props: RowProps): JSX.Element => {
    const row = rows[index] as TreeRow;
    const isBranch = 'kind' in row;
    return (
      <div
        {...props}
        key={index}
        class="row"
        role="treeitem"
        aria-label={printable(row.name)}
        aria-level={levelOf(row)}
        aria-expanded={isBranch ? row.isOpen : undefined}
        aria-selected={!isBranch && isSame(row, layout.selected)}
        onClick={({ target }) => {
          setActive(index);
          if (isBranch && (target as Element).closest('.icon')) fold(row, !row.isOpen);
          else choose(row);
        }}
      >
        {isBranch && <Icon name="chevron" />}
        <span class="name">{printable(row.name)}</span>
        <span class="detail">{isBranch ? countText(row.count) : shortName(row.type.name)}</span>
      </div>
    );
  };

  return (
    <>
      <div class="toolbar">
        <input
          type="search"
          aria-label="Search objects"
          placeholder="Search names and classes"
          value={search}
          onInput={({ currentTarget }) => setSearch(currentTarget.value)}
        />
      </div>
      {rows.length === 0 ? (
        <Empty title={search ? 'Nothing matches' : 'No objects yet'} />
      ) : (
        <VirtualList
          role="tree"
          label="Objects"
          count={rows.length}
          active={active}
          onActive={setActive}
          onKey={onKey}
          row={rowAt}
        />
      )}
    </>
  );
}
