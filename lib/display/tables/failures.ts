import { superscript } from "../text.js";
import type { GridCell } from "./grid.js";

/** The marks of a table's failed rows, and the footnotes that explain them. */
export class Failures {
  private readonly messages: string[] = [];

  /** The cell that marks a failure. Equal messages share a footnote. */
  mark(message: string): GridCell {
    if (!this.messages.includes(message)) this.messages.push(message);
    return { text: `failed${superscript(this.messages.indexOf(message) + 1)}` };
  }

  /** One footnote for each distinct message so far. */
  get notes(): string[] {
    return this.messages.map((message, k) => `${superscript(k + 1)} ${message}`);
  }
}
