import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { shortName, type ClassEvent, type Method, type Property } from '../../../../runtime/types/descriptors.js';
import { printable } from '../../../../runtime/types/printable.js';
import type { Item } from '../model/catalog.js';
import { draftOf, freshDraft } from '../model/drafts.js';
import type { Explorer } from '../model/explorer.js';
import { readPath, typed, type Typed } from '../model/paths.js';
import { MemberForm } from './member-form.js';
import { Button, Empty, Icon } from './parts.js';
import { ValueView } from './value-view.js';

interface Of {
  readonly explorer: Explorer;
  readonly item: Item;
}

/** The selected object: its values, its methods and its events. */
export function Inspector({ explorer }: { explorer: Explorer }): JSX.Element {
  const { selected } = explorer.layout;
  const item = explorer.catalog.find(selected);
  if (!selected) return <Empty title="Choose an object">Its values, methods and events show here.</Empty>;
  if (!item)
    return <Empty title={`${printable(selected.name)} is not there`}>It shows again when it comes back.</Empty>;
  const { name, bus, type, object } = item;
  const of = { explorer, item };
  return (
    <div class="inspector" key={`${bus} ${name} ${type.name}`}>
      <h2>{printable(name)}</h2>
      <p class="detail">
        {type.name} on {printable(bus)}, id {object.id}
      </p>
      {type.doc && <p class="doc">{type.doc}</p>}
      {type.properties.length > 0 && <h3>Properties</h3>}
      {type.properties.map((property) => (
        <PropertyView key={property.name} {...of} property={property} />
      ))}
      {type.methods.length > 0 && <h3>Methods</h3>}
      {type.methods.map((method) => (
        <MethodView key={method.name} {...of} method={method} />
      ))}
      {type.events.length > 0 && <h3>Events</h3>}
      {type.events.map((event) => (
        <div class="value" key={event.name}>
          <div class="line signature">
            <Signature member={event} />
          </div>
          {event.doc && <p class="doc">{event.doc}</p>}
        </div>
      ))}
    </div>
  );
}

function PropertyView({ explorer, item, property }: Of & { property: Property }): JSX.Element {
  const [isEditing, setEditing] = useState(false);
  const { name, type, access } = property;
  const part = readPath(item, [name]) as Typed;
  const close = (): void => setEditing(false);
  return (
    <div role="group" aria-label={name}>
      <ValueView
        named={property}
        part={part}
        place={{ explorer, ref: { bus: item.bus, name: item.name, path: [name] } }}
      >
        {access === 'writable' && <Button icon="edit" label={`Edit ${name}`} onClick={() => setEditing(!isEditing)} />}
      </ValueView>
      {isEditing && (
        <MemberForm
          label={`Set ${name}`}
          verb="Set"
          fields={[{ name, type }]}
          firstDrafts={() => [draftOf(type, part.value)]}
          submit={([value]) => explorer.catalog.reflect(item).set(name, value).then(close)}
          close={close}
        />
      )}
    </div>
  );
}

function MethodView({ explorer, item, method }: Of & { method: Method }): JSX.Element {
  const [isOpen, setOpen] = useState(false);
  const [answer, setAnswer] = useState<{ value: unknown }>();
  const { name, args, returns, doc, local } = method;
  const call = async (values: unknown[]): Promise<void> => {
    setAnswer(undefined);
    setAnswer({ value: await explorer.catalog.reflect(item).call(name, values) });
  };
  return (
    <div class="value" role="group" aria-label={name}>
      <button
        class="line signature"
        aria-expanded={isOpen}
        disabled={local}
        title={local ? 'Only its own component may call it' : undefined}
        onClick={() => setOpen(!isOpen)}
      >
        <Icon name="chevron" />
        <Signature member={method} />
      </button>
      {doc && <p class="doc">{doc}</p>}
      {isOpen && (
        <MemberForm
          label={`Call ${name}`}
          verb="Call"
          fields={args}
          firstDrafts={() => args.map(freshDraft)}
          submit={call}
          close={() => setOpen(false)}
        />
      )}
      {isOpen && answer && (
        <output>
          {returns ? <ValueView named={{ name: 'result' }} part={typed(returns, answer.value)} /> : 'Done'}
        </output>
      )}
    </div>
  );
}

function Signature({ member }: { member: ClassEvent & Pick<Method, 'returns'> }): JSX.Element {
  return (
    <span>
      {member.name}
      <span class="detail">
        ({member.args.map(({ name }) => name).join(', ')}){member.returns && ` → ${shortName(member.returns.name)}`}
      </span>
    </span>
  );
}
