/** The stable reasons that a `SenError` can have. */
export type ErrorCode =
  | 'invalid-value'
  | 'invalid-argument'
  | 'invalid-name'
  | 'invalid-query'
  | 'invalid-type'
  | 'invalid-file'
  | 'invalid-state'
  | 'name-taken'
  | 'not-found'
  | 'ambiguous'
  | 'not-allowed'
  | 'not-implemented'
  | 'vetoed'
  | 'call-failed'
  | 'object-removed'
  | 'peer-lost'
  | 'timeout'
  | 'limit-exceeded'
  | 'unauthorized'
  | 'unreachable'
  | 'protocol'
  | 'start-failed';

/** An error of sen-ts. Programs test `code`; the message is for people. */
export class SenError extends Error {
  override readonly name: string = 'SenError';
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

/** The message of anything that was thrown. */
export function messageOf(error: unknown): string {
  try {
    return error instanceof Error ? error.message : String(error);
  } catch {
    return 'an error that has no text';
  }
}
