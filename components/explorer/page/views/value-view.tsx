import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Named } from '../../../../runtime/types/descriptors.js';
import { formatPath } from '../../../../runtime/types/from-json.js';
import type { Explorer } from '../model/explorer.js';
import { countText, textParts, valueText } from '../model/format.js';
import type { SeriesRef } from '../model/layout.js';
import { isNumeric, partOf, type Choice, type Typed } from '../model/paths.js';
import { seriesKey } from '../model/series.js';
import { Icon } from './parts.js';

const ITEMS_AT_ONCE = 50;
const MOST_OPEN_PARTS = 8;

interface Props {
  readonly named: Named;
  readonly part: Typed;
  /** Where the value lives, if it can be plotted. */
  readonly place?: { readonly explorer: Explorer; readonly ref: SeriesRef } | undefined;
  readonly depth?: number;
  /** What stands at the end of its line. */
  readonly children?: ComponentChildren;
}

/** A value with its name, unit and documentation, and its parts below it. */
export function ValueView({ named, part, place, depth = 0, children }: Props): JSX.Element {
  const [chosenOpen, setOpen] = useState<boolean>();
  const [shownItems, setShownItems] = useState(ITEMS_AT_ONCE);
  const { type, value } = part;
  const length = type.kind === 'sequence' || type.kind === 'array' ? (value as ArrayLike<unknown>).length : undefined;
  const steps = stepsOf(part, Math.min(length ?? 0, shownItems));
  const isOpen =
    steps.length > 0 && (chosenOpen ?? (depth < 3 && length === undefined && steps.length <= MOST_OPEN_PARTS));
  const openText =
    length !== undefined ? countText(length, 'item') : type.kind === 'variant' ? (value as Choice).type : '';
  return (
    <div class="value">
      <div class="line">
        {steps.length > 0 ? (
          <button class="label" aria-expanded={isOpen} title={type.name} onClick={() => setOpen(!isOpen)}>
            <Icon name="chevron" />
            {named.name}
          </button>
        ) : (
          <span class="label" title={type.name}>
            {named.name}
          </span>
        )}
        {isOpen ? (
          <span class="text detail">{openText}</span>
        ) : (
          <Scalar part={part} place={place} isWhole={steps.length === 0} />
        )}
        <span class="action">{children}</span>
      </div>
      {named.doc && <p class="doc">{named.doc}</p>}
      {isOpen && (
        <div class="parts">
          {steps.map(([step, inner]) => (
            <ValueView
              key={step}
              named={inner}
              part={partOf(part, step) as Typed}
              place={place && { ...place, ref: { ...place.ref, path: [...place.ref.path, step] } }}
              depth={depth + 1}
            />
          ))}
          {(length ?? 0) > shownItems && <button onClick={() => setShownItems(2 * shownItems)}>Show more</button>}
        </div>
      )}
    </div>
  );
}

function Scalar({ part, place, isWhole }: Pick<Props, 'part' | 'place'> & { isWhole: boolean }): JSX.Element {
  if (!place || !isNumeric(part.type)) return <span class={isWhole ? 'text' : 'text brief'}>{valueText(part)}</span>;
  const { explorer, ref } = place;
  const series = explorer.series.get(seriesKey(ref));
  const [text, unit] = textParts(part);
  return (
    <button
      class={`text plots${series ? ` colour-${series.colour % 8}` : ''}`}
      title={`Plot ${formatPath('', ref.path)}`}
      aria-pressed={series !== undefined}
      onClick={() => explorer.togglePlot(ref)}
    >
      {text} {unit && <span class="unit">{unit}</span>}
    </button>
  );
}

function stepsOf({ type, value }: Typed, itemCount: number): [step: string | number, named: Named][] {
  if (type.kind === 'struct') return type.fields.map((field) => [field.name, field]);
  if (type.kind !== 'variant') return Array.from({ length: itemCount }, (_, at) => [at, { name: `[${at}]` }]);
  return type.alternatives.flatMap((one) => (one.name === (value as Choice).type ? [[one.name, one]] : []));
}
