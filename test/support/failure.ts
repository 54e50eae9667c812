import { expect } from "vitest";
import { VolterraError } from "../../lib/index.js";

/** "code: message" of the library's error that an action throws, or "no error". */
export function failure(action: () => unknown) {
  try {
    action();
  } catch (error) {
    expect(error).toBeInstanceOf(VolterraError);
    return `${error.code}: ${error.message}`;
  }
  return "no error";
}

/** The options that a function takes, as it lists them when it meets an unknown one. */
export function optionsOf(call: (changes: object) => unknown) {
  const [, list] = /The options are (.*)\.$/.exec(failure(() => call({ unheardOf: 1 })));
  return list.split(", ");
}
