import { checkQuery } from '../../../../runtime/query/check.js';
import { parseQuery, type Query } from '../../../../runtime/query/parse.js';
import { QueryError } from '../../../../runtime/query/query-error.js';
import { isClass, shortName, type ClassType } from '../../../../runtime/types/descriptors.js';
import { messageOf } from '../../../../runtime/types/errors.js';
import { didYouMean } from '../../../../runtime/types/suggest.js';
import { findBus, notServed, type ShownBus } from '../../../shell/bus-names.js';
import { ItemList, type Catalog } from './catalog.js';

/** What is wrong with a query, and at which index of its text. */
export interface QueryProblem {
  readonly message: string;
  readonly offset: number;
}

/** Finds what would keep a query from having a result, as far as the page knows the buses and classes. */
export function problemOf(catalog: Catalog, text: string): QueryProblem | undefined {
  try {
    check(catalog, parseQuery(text));
    return undefined;
  } catch (error) {
    return error instanceof QueryError
      ? { message: error.problem, offset: error.offset }
      : { message: messageOf(error), offset: 0 };
  }
}

function check({ inspector, buses, types }: Catalog, query: Query): void {
  const { text, className } = query;
  const bus = findBus(inspector, query.bus);
  const busAt = /^\s*\w+\s*(?:\*|\S+)\s*\w+\s*/.exec(text)?.[0].length ?? 0;
  if (!bus) throw new QueryError(text, busAt, notServed(inspector, query.bus).message);
  if (className === undefined) return checkAny(query, [...(buses.get(bus.shown)?.byType.keys() ?? [])]);
  const type = inspector.types.get(className);
  if (type && isClass(type)) return checkQuery(query, type);
  const names = types.map(({ name }) => name);
  const qualified = names.find((name) => shortName(name) === className);
  const advice = qualified ? ` Did you mean "${qualified}"?` : didYouMean(className, names);
  throw new QueryError(
    text,
    /^\s*\w+\s*/.exec(text)?.[0].length ?? 0,
    `no object has the class ${className}.${advice}`,
  );
}

// Under `*`, one class that fits is enough. Otherwise the class that fits furthest explains why.
function checkAny(query: Query, types: readonly ClassType[]): void {
  let furthest: QueryError | undefined;
  for (const type of types) {
    try {
      return checkQuery(query, type);
    } catch (error) {
      if (!(error instanceof QueryError)) throw error;
      const isBetter = error.offset === furthest?.offset && error.problem.includes('Did you mean');
      if (!furthest || error.offset > furthest.offset || isBetter) furthest = error;
    }
  }
  if (furthest) throw furthest;
}

/** Keeps the result of the table's query, also when its bus goes and comes back. */
export class LiveQuery {
  result: ItemList | undefined;
  readonly #catalog: Catalog;
  #opened = '';

  constructor(catalog: Catalog) {
    this.#catalog = catalog;
  }

  sample(text: string): void {
    const bus = this.#busOf(text);
    const wanted = JSON.stringify([text, bus]);
    if (wanted === this.#opened) return;
    this.#opened = wanted;
    const before = this.result;
    // Opened before the other closes, so that equal queries share what has arrived.
    this.result = bus && this.#open(bus, text);
    before?.list.close();
  }

  // The query box tells what is wrong with a query that fails here.
  #busOf(text: string): ShownBus | undefined {
    try {
      return text === '' ? undefined : findBus(this.#catalog.inspector, parseQuery(text).bus);
    } catch {
      return undefined;
    }
  }

  #open(bus: ShownBus, text: string): ItemList | undefined {
    try {
      return new ItemList(this.#catalog.inspector, bus, text);
    } catch {
      return undefined;
    }
  }
}
