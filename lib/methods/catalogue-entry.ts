import type { Method } from "../solutions/method.js";

/** One of the library's methods, with settings that suit an easy problem. */
export interface CatalogueEntry {
  /** The method at those settings. */
  readonly method: Method;
  /** The method with some of those settings replaced. */
  vary(changes: object): Method;
}

/** Lists a method's factory with settings that solve an easy problem on [0, 1] to about three digits or more. */
export function entry<Options extends object>(
  factory: (options: Options) => Method,
  options: Options,
): CatalogueEntry {
  return { method: factory(options), vary: (changes) => factory({ ...options, ...changes }) };
}
