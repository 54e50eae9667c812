/** One cell of a table. */
export interface GridCell {
  /** What is shown. */
  readonly text: string;
  /** The unrounded number behind the text, if it is one. */
  readonly value?: number;
}

/** A table's contents, from which every format is written. */
export interface Grid {
  readonly title?: string;
  readonly header: readonly string[];
  readonly rows: readonly (readonly GridCell[])[];
  /** Sentences under the table. */
  readonly notes: readonly string[];
}

/** Whether a column holds numbers, and so is set flush right. */
export function isNumeric({ rows }: Grid, column: number): boolean {
  return rows.some((row) => row[column].value !== undefined);
}
