/** The tables of the inspector's panels. */
import { type Child, h } from "../page/dom.js";

export interface Column<Row> {
  readonly title: string;
  /** A class for its cells. */
  readonly style?: string;
  cell(row: Row): Child;
}

export function table<Row>(
  label: string,
  columns: readonly Column<Row>[],
  rows: readonly Row[],
): HTMLElement {
  const heads = columns.map(({ title, style }) => h("th", { scope: "col", class: style }, title));
  const body = rows.map((row) =>
    h("tr", {}, ...columns.map(({ cell, style }) => h("td", { class: style }, cell(row)))),
  );
  return h("table", { "aria-label": label }, h("thead", {}, h("tr", {}, ...heads)), h("tbody", {}, ...body));
}

/** Goes under a table, and explains those of the terms in `meanings` that are `used` in it. */
export function glossary(meanings: Record<string, string>, used: readonly (string | null)[]): HTMLElement {
  const terms = Object.keys(meanings).filter((term) => used.includes(term));
  return h(
    "dl",
    { class: "glossary" },
    ...terms.flatMap((term) => [h("dt", {}, term), h("dd", {}, meanings[term])]),
  );
}
