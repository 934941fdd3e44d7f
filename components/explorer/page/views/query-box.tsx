import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { complete, type Completion, type Suggestion } from '../model/completion.js';
import type { Explorer } from '../model/explorer.js';
import { problemOf } from '../model/live-query.js';
import { Problem } from './parts.js';

/** The table's query, with completion. A mistake is marked where it stands, and leaves the last result in place. */
export function QueryBox({ explorer }: { explorer: Explorer }): JSX.Element {
  const { catalog, queryText } = explorer;
  const input = useRef<HTMLInputElement>(null);
  const [draft, setDraft] = useState<{ text: string; over: string }>();
  const [offer, setOffer] = useState<Completion & { chosen: number }>();
  const text = draft?.over === queryText ? draft.text : queryText;
  const suggestions = offer?.suggestions ?? [];
  const canCheck = text.trim() !== '' && suggestions.length === 0 && explorer.uplink.state === 'live';
  const problem = canCheck ? problemOf(catalog, text) : undefined;

  const edited = (): void => {
    const { value, selectionStart } = input.current as HTMLInputElement;
    setDraft({ text: value, over: queryText });
    setOffer({ ...complete(catalog, value, selectionStart ?? value.length), chosen: -1 });
  };
  const take = ({ text: word, ending }: Suggestion): void => {
    const field = input.current as HTMLInputElement;
    field.setRangeText(word + ending, offer?.start ?? 0, field.selectionStart ?? 0, 'end');
    edited();
  };
  const run = (): void => {
    setOffer(undefined);
    if (text.trim() !== '' && problemOf(catalog, text)) return;
    setDraft(undefined);
    explorer.change({ query: text.trim() });
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const { key, shiftKey, ctrlKey } = event;
    const chosen = offer?.chosen ?? -1;
    const taken = suggestions[key === 'Tab' && !shiftKey ? Math.max(0, chosen) : key === 'Enter' ? chosen : -1];
    if (taken) take(taken);
    else if (key === 'Enter') run();
    else if (key === 'Escape') (suggestions.length > 0 ? setOffer : setDraft)(undefined);
    else if (offer && suggestions.length > 0 && (key === 'ArrowDown' || key === 'ArrowUp')) {
      const next = key === 'ArrowDown' ? chosen + 1 : Math.max(0, chosen) - 1 + suggestions.length;
      setOffer({ ...offer, chosen: next % suggestions.length });
    } else if (key === 'ArrowDown' || (key === ' ' && ctrlKey)) edited();
    else return;
    event.preventDefault();
  };

  return (
    <div class="query">
      <input
        ref={input}
        role="combobox"
        aria-label="Query"
        aria-autocomplete="list"
        aria-controls="suggestions"
        aria-expanded={suggestions.length > 0}
        aria-activedescendant={offer && offer.chosen >= 0 ? `suggestion-${offer.chosen}` : undefined}
        aria-invalid={problem !== undefined}
        placeholder="SELECT * FROM session.bus WHERE …"
        spellcheck={false}
        autocomplete="off"
        value={text}
        onInput={edited}
        onKeyDown={onKeyDown}
        onBlur={() => setOffer(undefined)}
      />
      {problem && (
        <div class="underline" aria-hidden="true" style={`text-indent:${-(input.current?.scrollLeft ?? 0)}px`}>
          {text.slice(0, problem.offset)}
          <mark>{/^\S+/.exec(text.slice(problem.offset))?.[0] ?? '  '}</mark>
        </div>
      )}
      <Problem text={problem?.message ?? explorer.query.result?.list.refusal?.message} />
      {suggestions.length > 0 && (
        <ul id="suggestions" role="listbox" tabIndex={-1} onMouseDown={(event) => event.preventDefault()}>
          {suggestions.map((suggestion, at) => (
            <li
              id={`suggestion-${at}`}
              role="option"
              aria-selected={at === offer?.chosen}
              ref={(element) => void (at === offer?.chosen && element?.scrollIntoView({ block: 'nearest' }))}
              onClick={() => take(suggestion)}
            >
              {suggestion.text} <span class="detail">{suggestion.detail}</span>
            </li>
          ))}
        </ul>
      )}
    </div>
  );
}
