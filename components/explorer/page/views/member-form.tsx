import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Field } from '../../../../runtime/types/descriptors.js';
import { fromJson, type ValueProblem } from '../../../../runtime/types/from-json.js';
import { useAttempt } from './hooks.js';
import { Problem } from './parts.js';
import { FieldEditor } from './value-editor.js';

interface Props {
  readonly label: string;
  readonly verb: string;
  readonly fields: readonly Field[];
  readonly firstDrafts: () => unknown[];
  readonly submit: (values: unknown[]) => Promise<unknown>;
  readonly close: () => void;
}

/** Asks for the arguments of a call or the new value of a property, and sends them once they fit their types. */
export function MemberForm({ label, verb, fields, firstDrafts, submit, close }: Props): JSX.Element {
  const form = useRef<HTMLFormElement>(null);
  const [drafts, setDrafts] = useState(firstDrafts);
  const [problems, setProblems] = useState<ValueProblem[]>([]);
  const { isBusy, error, run } = useAttempt();
  useLayoutEffect(() => {
    const opener = document.activeElement as HTMLElement;
    const element = form.current as HTMLFormElement;
    element.querySelector<HTMLElement>('input, select, textarea, button')?.focus();
    element.querySelector<HTMLInputElement>('input:focus')?.select();
    return () => void (element.contains(document.activeElement) && opener.focus());
  }, []);

  const onSubmit = (event: Event): void => {
    event.preventDefault();
    const found: ValueProblem[] = [];
    const values = fields.map(({ name, type }, at) =>
      fromJson(type, drafts[at], { report: (problem) => found.push({ ...problem, path: [name, ...problem.path] }) }),
    );
    setProblems(found);
    if (found.length === 0) run(() => submit(values));
  };
  return (
    <form ref={form} aria-label={label} onSubmit={onSubmit} onKeyDown={({ key }) => key === 'Escape' && close()}>
      {fields.map((field, at) => (
        <FieldEditor
          field={field}
          path={[field.name]}
          draft={drafts[at]}
          problems={problems}
          onChange={(draft) => setDrafts(drafts.with(at, draft))}
        />
      ))}
      <div class="buttons">
        <button class="primary">{verb}</button>
        <button type="button" onClick={close}>
          Close
        </button>
        {isBusy && <span class="detail">Waiting for the object's next cycle</span>}
      </div>
      <Problem text={error} />
    </form>
  );
}
