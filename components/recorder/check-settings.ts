import type { RecordingSettings } from '../../gen/sen.components.recorder.js';
import type { TypeCatalog } from '../../runtime/object/api.js';
import { checkQuery } from '../../runtime/query/check.js';
import { parseQuery } from '../../runtime/query/parse.js';
import { isClass } from '../../runtime/types/descriptors.js';
import { messageOf, SenError } from '../../runtime/types/errors.js';

/** Refuses what could not be recorded, now and not when the run has come to its `start`. */
export function checkRecordings(recordings: readonly RecordingSettings[], types: TypeCatalog): void {
  const problems: string[] = [];
  recordings.forEach(({ name, selections, keyframePeriod }, index) => {
    const refuse = (key: string, problem: string): void =>
      void problems.push(`recordings[${index}].${key}: ${problem}`);
    if (!/^(?!\.\.?$)[^\s/\\]+$/.test(name)) {
      refuse('name', `expected a name for a folder, with no space or slash in it, got ${JSON.stringify(name)}`);
    } else if (recordings.findIndex((other) => other.name === name) < index) {
      refuse('name', `another recording is called ${name}`);
    }
    if (keyframePeriod < 0n) refuse('keyframePeriod', 'expected 0 or more');
    problems.push(...selectionProblems(selections, types).map((problem) => `recordings[${index}].${problem}`));
  });
  if (problems.length > 0) throw new SenError('invalid-argument', problems.join('\n'));
}

/** What is wrong with the queries of a setting `selections`. */
export function selectionProblems(selections: readonly string[], types: TypeCatalog): string[] {
  if (selections.length === 0) return ['selections: expected at least one query, such as SELECT * FROM my.bus'];
  return selections.flatMap((text, at) => {
    try {
      const query = parseQuery(text);
      const type = query.className === undefined ? undefined : types.get(query.className);
      if (type && isClass(type)) checkQuery(query, type);
      return [];
    } catch (error) {
      return [`selections[${at}]: ${messageOf(error)}`];
    }
  });
}
