/**
 * Runs `body` as a function of `parameters` and gives what it returns, or `undefined` where a Content-Security-Policy
 * forbids that. Names and text from outside belong in `parameters`, never in `label` or `body`.
 */
export function compileSource<T>(label: string, parameters: Record<string, unknown>, body: string): T | undefined {
  // V8 shares one copy between equal sources, which then sees every type and is slow for all of them.
  const unique = `// ${label.replace(/\W/g, '_')} ${Math.random()}`;
  let run: (...values: unknown[]) => T;
  try {
    run = new Function(...Object.keys(parameters), `'use strict'; ${unique}\n${body}`) as typeof run;
  } catch (error) {
    if (error instanceof SyntaxError) throw error;
    return undefined;
  }
  return run(...Object.values(parameters));
}

/**
 * Calls a private copy of `factory`, so that V8 optimises the closures that it makes for one caller alone.
 * `factory` may use nothing but its arguments.
 */
export function specialise<Args extends unknown[], T>(factory: (...args: Args) => T, ...args: Args): T {
  try {
    const made = compileSource<T>('copy', { args }, `return (${factory.toString()})(...args);`);
    if (made !== undefined) return made;
  } catch {
    // A bundler or a coverage tool has rewritten the factory to use helpers of its own.
  }
  return factory(...args);
}
