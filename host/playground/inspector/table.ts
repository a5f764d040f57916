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
