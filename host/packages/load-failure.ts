import { normalize } from 'node:path';
import { DiagnosticsError } from '../../compiler/text/diagnostics.js';
import { messageOf, SenError } from '../../runtime/types/errors.js';

const LOADER_FRAME = /[\\/]jiti[\\/]|\(node:|at node:/;

/** Explains, in the user's terms, an error that was thrown while `file` was being loaded. */
export function loadFailure(error: unknown, file: string): SenError {
  if (error instanceof DiagnosticsError) return error;
  return new SenError('invalid-file', `cannot load ${normalize(file)}: ${reasonOf(error)}`, { cause: error });
}

function reasonOf(error: unknown): string {
  const message = messageOf(error);
  if (/await is only valid|top-level await/i.test(message)) {
    return 'a package cannot use await outside a function, nor can a script. Move it into an async function, such as init() or run().';
  }
  const missing = /^Cannot find module '(.+)'/.exec(message)?.[1];
  if (missing === undefined) return [message, ...userFrames(error)].join('\n');
  const generated = /[\\/]gen[\\/]([^\\/]+)\.ts$/.exec(missing)?.[1];
  if (generated) return `it imports gen/${generated}.js, but none of its STL files says "package ${generated};".`;
  return `it imports "${missing}", which ${/^[./]/.test(missing) ? 'does not exist' : 'is not installed'}.`;
}

// The frames above the loader's first are the user's, and what the user's code called.
function userFrames(error: unknown): string[] {
  const frames = (error instanceof Error ? (error.stack ?? '') : '').split('\n').filter((line) => /^\s+at /.test(line));
  const end = frames.findIndex((frame) => /[\\/]jiti[\\/]/.test(frame));
  return frames.slice(0, end < 0 ? undefined : end).filter((frame) => !LOADER_FRAME.test(frame));
}
