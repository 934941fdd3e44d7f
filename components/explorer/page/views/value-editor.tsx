import type { JSX } from 'preact';
import { unalias, type Field } from '../../../../runtime/types/descriptors.js';
import { formatPath, type ValueProblem } from '../../../../runtime/types/from-json.js';
import { fieldOf } from '../../../../runtime/types/to-json.js';
import { freshDraft } from '../model/drafts.js';
import { countText, unitOf } from '../model/format.js';
import type { Choice, Path } from '../model/paths.js';
import { Button, Problem } from './parts.js';

const MOST_ITEMS = 100;

interface Props {
  readonly field: Field;
  /** As in a `ValueProblem`. */
  readonly path: Path;
  readonly draft: unknown;
  readonly problems: readonly ValueProblem[];
  readonly onChange: (draft: unknown) => void;
}

/** A field's name and documentation, and the inputs that its type needs. */
export function FieldEditor(props: Props): JSX.Element {
  return (
    <div class="field">
      <span class="label" title={props.field.type.name}>
        {props.field.name}
      </span>
      <Inputs {...props} />
      {props.field.doc && <p class="doc">{props.field.doc}</p>}
    </div>
  );
}

function Inputs(props: Props): JSX.Element {
  const { field, path, draft, problems, onChange } = props;
  const type = unalias(field.type);
  const label = formatPath('', path);
  const inner = (part: Field, step: string | number, value: unknown, change: Props['onChange']): JSX.Element => (
    <FieldEditor key={step} field={part} path={[...path, step]} draft={value} problems={problems} onChange={change} />
  );
  const choice = (names: readonly Field['name'][], chosen: string, choose: (name: string) => void): JSX.Element => (
    <select aria-label={label} value={chosen} onChange={({ currentTarget }) => choose(currentTarget.value)}>
      {names.map((name) => (
        <option>{name}</option>
      ))}
    </select>
  );

  switch (type.kind) {
    case 'enum':
      return choice(
        type.enumerators.map(({ name }) => name),
        draft as string,
        onChange,
      );
    case 'optional': {
      const element = { name: field.name, type: type.element };
      return (
        <>
          <input
            type="checkbox"
            aria-label={`${label} has a value`}
            checked={draft !== null}
            onChange={() => onChange(draft === null ? freshDraft(element) : null)}
          />
          {draft === null ? <span class="detail">none</span> : <Inputs {...props} field={element} />}
        </>
      );
    }
    case 'struct': {
      const change = (name: string) => (value: unknown) => onChange({ ...(draft as object), [name]: value });
      return (
        <div class="parts">
          {type.fields.map((one) => inner(one, one.name, fieldOf(draft as object, one.name), change(one.name)))}
        </div>
      );
    }
    case 'variant': {
      const chosen = draft as Choice;
      const named = (wanted: string): Field => type.alternatives.find(({ name }) => name === wanted) as Field;
      return (
        <>
          {choice(
            type.alternatives.map(({ name }) => name),
            chosen.type,
            (name) => onChange({ type: name, value: freshDraft(named(name)) }),
          )}
          <Inputs
            {...props}
            field={named(chosen.type)}
            path={[...path, 'value']}
            draft={chosen.value}
            onChange={(value) => onChange({ ...chosen, value })}
          />
        </>
      );
    }
    case 'sequence':
    case 'array': {
      const items = draft as unknown[];
      const itemAt = (at: number): Field => ({ name: `[${at}]`, type: type.element });
      return (
        <div class="parts">
          {items.slice(0, MOST_ITEMS).map((item, at) => (
            <div class="item">
              {inner(itemAt(at), at, item, (value) => onChange(items.with(at, value)))}
              {type.kind === 'sequence' && (
                <Button
                  icon="close"
                  label={`Remove ${label}[${at}]`}
                  onClick={() => onChange(items.toSpliced(at, 1))}
                />
              )}
            </div>
          ))}
          {items.length > MOST_ITEMS && (
            <p class="doc">{countText(items.length - MOST_ITEMS, 'more item')} will be kept.</p>
          )}
          {type.kind === 'sequence' && items.length < Math.min(MOST_ITEMS, type.max ?? Infinity) && (
            <Button
              icon="add"
              label={`Add to ${label}`}
              titled
              onClick={() => onChange([...items, freshDraft(itemAt(0))])}
            />
          )}
        </div>
      );
    }
    default: {
      if (type.name === 'bool')
        return <input type="checkbox" aria-label={label} checked={draft === true} onChange={() => onChange(!draft)} />;
      const problem = problems.find((one) => formatPath('', one.path) === label)?.message;
      const common = {
        'aria-label': label,
        'aria-invalid': problem !== undefined,
        value: String(draft),
        spellcheck: false,
        onInput: ({ currentTarget }: Event) => onChange((currentTarget as HTMLInputElement).value),
      };
      return (
        <>
          {/* A one-line input would drop the line breaks. */}
          {common.value.includes('\n') ? <textarea {...common} /> : <input {...common} />}
          {type.kind === 'quantity' && <span class="unit">{unitOf(type)}</span>}
          <Problem text={problem} />
        </>
      );
    }
  }
}
