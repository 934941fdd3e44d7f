import type { ComponentChildren, JSX } from 'preact';
import { useId, useRef, useState } from 'preact/hooks';
import { useSize } from './hooks.js';

/** The height of every row, as in the style sheet. */
const ROW_HEIGHT = 26;
const SPARE_ROWS = 6;

/** The part of a wide row that can be seen. */
export interface Span {
  readonly left: number;
  readonly right: number;
}

/** What a row's element needs to take its place. */
export interface RowProps {
  readonly id: string;
  readonly style: string;
  readonly 'data-active': boolean;
}

interface Props {
  readonly role: 'tree' | 'grid';
  readonly label: string;
  readonly count: number;
  readonly width?: number;
  /** The row that the keys move from, or -1. */
  readonly active: number;
  readonly onActive: (index: number) => void;
  /** Tells whether it has used the key. */
  readonly onKey?: (key: string) => boolean;
  readonly head?: (span: Span) => ComponentChildren;
  readonly row: (index: number, props: RowProps, span: Span) => ComponentChildren;
}

/** A list of any length that has elements only for the rows in sight, and is one stop of the Tab key. */
export function VirtualList({ role, label, count, width, active, onActive, onKey, head, row }: Props): JSX.Element {
  const ref = useRef<HTMLDivElement>(null);
  const id = useId();
  const size = useSize(ref);
  const [scroll, setScroll] = useState({ top: 0, left: 0 });
  const pageRows = Math.ceil(size.height / ROW_HEIGHT);
  const first = Math.max(0, Math.min(Math.floor(scroll.top / ROW_HEIGHT), count - pageRows) - SPARE_ROWS);
  const end = Math.min(count, first + pageRows + 2 * SPARE_ROWS);
  const span = { left: scroll.left, right: scroll.left + size.width };

  const onKeyDown = (event: KeyboardEvent): void => {
    const list = ref.current;
    if (event.target !== list || !list) return;
    const steps = { ArrowDown: 1, ArrowUp: -1, PageDown: pageRows - 2, PageUp: 2 - pageRows, End: count, Home: -count };
    const step = (steps as Record<string, number | undefined>)[event.key];
    if (step === undefined || count === 0) return void (onKey?.(event.key) && event.preventDefault());
    event.preventDefault();
    const index = Math.max(0, Math.min(count - 1, active + step));
    const room = list.clientHeight - ((list.lastElementChild as HTMLElement).offsetTop + ROW_HEIGHT);
    list.scrollTop = Math.min(index * ROW_HEIGHT, Math.max(list.scrollTop, index * ROW_HEIGHT - room));
    onActive(index);
  };

  return (
    <div
      ref={ref}
      class="list"
      role={role}
      aria-label={label}
      aria-rowcount={role === 'grid' ? count + 1 : undefined}
      aria-activedescendant={active >= first && active < end ? `${id}-${active}` : undefined}
      tabIndex={0}
      onKeyDown={onKeyDown}
      onScroll={({ currentTarget }) => setScroll({ top: currentTarget.scrollTop, left: currentTarget.scrollLeft })}
    >
      {head?.(span)}
      <div class="rows" role="presentation" style={`height:${count * ROW_HEIGHT}px;min-width:${width ?? 0}px`}>
        {Array.from({ length: end - first }, (_, at) => {
          const index = first + at;
          return row(
            index,
            { id: `${id}-${index}`, style: `top:${index * ROW_HEIGHT}px`, 'data-active': index === active },
            span,
          );
        })}
      </div>
    </div>
  );
}
