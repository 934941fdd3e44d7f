import { didYouMean } from '../../runtime/types/suggest.js';

/** A request that is not served, with its HTTP status. */
export class Refusal extends Error {
  readonly status: 400 | 401 | 403 | 404 | 413 | 429;

  constructor(status: Refusal['status'], message: string) {
    super(message);
    this.status = status;
  }
}

/** The member of that name, or else a refusal that suggests the nearest. */
export function memberNamed<T extends { readonly name: string }>(members: readonly T[], name: string, kind: string): T {
  const member = members.find((one) => one.name === name);
  if (member) return member;
  throw new Refusal(
    404,
    `there is no ${kind} ${name}.${didYouMean(
      name,
      members.map((one) => one.name),
    )}`,
  );
}
