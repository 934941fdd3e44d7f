import { DiagnosticsError, type Diagnostic } from '../../compiler/text/diagnostics.js';
import type { Place } from './nodes.js';

/** Collects what is wrong with a configuration, so that one run tells all of it. */
export class Problems {
  readonly #found = new Map<string, Diagnostic>();
  readonly #faulted = new Set<Place>();
  readonly #explained: Place[] = [];

  error(place: Place, message: string): void {
    this.#faulted.add(place);
    this.#addAt(place, 'error', message);
  }

  warn(place: Place, message: string): void {
    this.#addAt(place, 'warning', message);
  }

  /** An error that accounts for anything else that is found at its place. */
  rootCause(place: Place, message: string): void {
    this.error(place, message);
    this.#explained.push(place);
  }

  /** An error that only matters if the value is otherwise right: the first one at a place stands for it. */
  errorIfFirst(place: Place, message: string): void {
    if (!this.#faulted.has(place)) this.error(place, message);
  }

  /** A mistake that is reached twice, through an alias or a package that two components import, counts once. */
  add(diagnostic: Diagnostic): void {
    const { file, offset, message } = diagnostic;
    this.#found.set(JSON.stringify([file?.path, offset, message]), diagnostic);
  }

  /** Gives the warnings, or throws them with the errors if there are any. They are in the order of their files. */
  conclude(): Diagnostic[] {
    const found = [...this.#found.values()];
    const paths = [...new Set(found.map(({ file }) => file?.path))];
    const rank = ({ file }: Diagnostic): number => paths.indexOf(file?.path);
    found.sort((a, b) => rank(a) - rank(b) || (a.offset ?? 0) - (b.offset ?? 0));
    if (found.some(({ severity }) => severity === 'error')) throw new DiagnosticsError(found);
    return found;
  }

  #addAt(place: Place, severity: Diagnostic['severity'], message: string): void {
    if (this.#explained.some((cause) => contains(place, cause))) return;
    if (place.file) this.add({ severity, message, ...place });
    else this.add({ severity, message: place.path ? `${place.path}: ${message}` : message });
  }
}

function contains(outer: Place, inner: Place): boolean {
  if (!outer.file || outer.file !== inner.file) return false;
  return outer.offset <= inner.offset && inner.offset < outer.offset + outer.length;
}
