/** The file tree. It is one flat list of rows, with the keys of WAI-ARIA's tree pattern. */
import { baseName, HOME, joinPath, parentPath } from "../../names.js";
import type { Remote } from "../../rpc.js";
import type { Entry, Files, Listing } from "../../worker/files.js";
import { byId, h, icon, onClick, printable } from "../dom.js";
import { follow, whenChanged } from "../follow.js";

const REFRESH_MS = 1000;
const ROOT_NAMES: Record<string, string> = { [HOME]: "Home", "/": "/" };

interface Row {
  readonly path: string;
  readonly name: string;
  /** A row of the kind "more" stands for the entries that were not listed. */
  readonly kind: Entry["kind"] | "more";
  readonly level: number;
  readonly position: number;
  readonly siblings: number;
  readonly isExpanded: boolean;
}

export class Tree {
  readonly #element = byId("tree");
  readonly #expanded = new Set([HOME, `${HOME}/examples`, "/"]);
  #root = HOME;
  #rows: Row[] = [];
  #selected = HOME;
  readonly #update = whenChanged((rows: Row[]) => this.#draw(rows));

  constructor(
    private readonly files: Remote<Files>,
    private readonly openFile: (path: string) => void,
  ) {
    this.#element.addEventListener("keydown", (event) => this.#onKey(event));
    this.#element.addEventListener("click", ({ target }) => this.#activate(this.#rowAt(target)));
    onClick("whole-machine", () => {
      this.#root = this.#root === HOME ? "/" : HOME;
      byId("whole-machine").setAttribute("aria-pressed", String(this.#root === "/"));
      return this.refresh();
    });
    follow(this.#element, REFRESH_MS, this);
  }

  get selected(): string {
    return this.#selected;
  }

  /** Where a new file goes: beside or in the selection, as long as that is at home. */
  get currentDirectory(): string {
    return homeDirectoryOf(this.#rows.find(({ path }) => path === this.#selected));
  }

  /** Where a file goes that is dropped on `target`. */
  directoryAt(target: EventTarget | null): string {
    return homeDirectoryOf(this.#rowAt(target));
  }

  /** Opens the directories that lead to `path`. */
  reveal(path: string): Promise<void> {
    for (let above = parentPath(path); above !== "/"; above = parentPath(above)) this.#expanded.add(above);
    return this.refresh();
  }

  async refresh(): Promise<void> {
    const wanted = [...this.#expanded].filter((path) => this.#isOpenedOut(path));
    const listings = await this.files.list(wanted);
    const root = { path: this.#root, name: ROOT_NAMES[this.#root], level: 1, position: 1, siblings: 1 };
    this.#update(flatten({ ...root, kind: "directory" }, listings));
  }

  #isOpenedOut(path: string): boolean {
    if (!this.#expanded.has(path)) return false;
    return path === this.#root || (path !== "/" && this.#isOpenedOut(parentPath(path)));
  }

  /** A row that stays keeps its element, so that a refresh disturbs neither a click nor a screen reader. */
  #draw(rows: Row[]): void {
    const tree = this.#element;
    const hadFocus = tree.contains(document.activeElement);
    const old = new Map(this.#rows.map((row, i) => [keyOf(row), tree.children[i]]));
    const elements = rows.map((row) => placeRow(old.get(keyOf(row)) ?? drawRow(row), row));
    for (const element of [...tree.children]) if (!elements.includes(element)) element.remove();
    elements.forEach(
      (element, i) => tree.children[i] === element || tree.insertBefore(element, tree.children[i] ?? null),
    );
    this.#rows = rows;
    let path = this.#selected;
    while (path !== "/" && !rows.some((row) => row.path === path)) path = parentPath(path);
    const hasLostFocus = hadFocus && !tree.contains(document.activeElement);
    this.#select(rows.find((row) => row.path === path) ?? rows[0], hasLostFocus);
  }

  #rowAt(target: EventTarget | null): Row | undefined {
    return this.#rows[[...this.#element.children].findIndex((child) => child.contains(target as Node))];
  }

  #select(row: Row | undefined, withFocus = true): void {
    if (!row) return;
    this.#selected = row.path;
    [...(this.#element.children as HTMLCollectionOf<HTMLElement>)].forEach((element, i) => {
      const isSelected = this.#rows[i] === row;
      element.setAttribute("aria-selected", String(isSelected));
      element.tabIndex = isSelected ? 0 : -1;
      if (isSelected && withFocus) element.focus();
    });
  }

  #activate(row: Row | undefined): void {
    if (!row || row.kind === "more") return;
    this.#select(row);
    if (row.kind !== "directory") return this.openFile(row.path);
    if (row.isExpanded) this.#expanded.delete(row.path);
    else this.#expanded.add(row.path);
    void this.refresh();
  }

  #onKey(event: KeyboardEvent): void {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const rows = this.#rows;
    const index = rows.findIndex(({ path }) => path === this.#selected);
    const row = rows[index];
    const parent = rows.find(({ path }) => path === parentPath(row.path));
    const isCollapsed = row.kind === "directory" && !row.isExpanded;
    const actions: Record<string, () => void> = {
      ArrowDown: () => this.#select(rows[index + 1]),
      ArrowUp: () => this.#select(rows[index - 1]),
      ArrowRight: () => (isCollapsed ? this.#activate(row) : row.isExpanded && this.#select(rows[index + 1])),
      ArrowLeft: () => (row.isExpanded ? this.#activate(row) : this.#select(parent)),
      Home: () => this.#select(rows[0]),
      End: () => this.#select(rows.at(-1)),
      Enter: () => this.#activate(row),
      " ": () => this.#activate(row),
    };
    if (event.key in actions) actions[event.key]();
    else if (event.key.length === 1) this.#select(nextStartingWith(rows, index, event.key));
    else return;
    event.preventDefault();
  }
}

function homeDirectoryOf(row: Row | undefined): string {
  if (!row?.path.startsWith(`${HOME}/`)) return HOME;
  return row.kind === "directory" ? row.path : parentPath(row.path);
}

function nextStartingWith(rows: readonly Row[], index: number, letter: string): Row | undefined {
  const onward = [...rows.slice(index + 1), ...rows.slice(0, index)];
  return onward.find(({ path }) => baseName(path).toLowerCase().startsWith(letter.toLowerCase()));
}

/** The row, followed by those of everything in it that has been listed. */
function flatten(row: Omit<Row, "isExpanded">, listings: Record<string, Listing>): Row[] {
  const listing = row.kind === "directory" ? listings[row.path] : undefined;
  if (!listing) return [{ ...row, isExpanded: false }];
  const entries: Pick<Row, "name" | "kind">[] = [...listing.entries];
  if (listing.omitted > 0) entries.push({ name: `${listing.omitted} more; use ls`, kind: "more" });
  const children = entries.flatMap(({ name, kind }, i) => {
    const place = { level: row.level + 1, position: i + 1, siblings: entries.length };
    return flatten({ path: joinPath(row.path, name), name, kind, ...place }, listings);
  });
  return [{ ...row, isExpanded: true }, ...children];
}

function keyOf({ kind, level, path }: Row): string {
  return `${kind} ${level} ${path}`;
}

function drawRow({ name, kind, level }: Row): HTMLElement {
  const text = printable(name);
  const attributes = {
    role: "treeitem",
    class: kind,
    title: text,
    "aria-level": level,
    style: `--level: ${level}`,
  };
  return h("div", attributes, icon("chevron"), icon(kind), h("span", {}, text));
}

function placeRow(element: Element, { kind, position, siblings, isExpanded }: Row): Element {
  element.ariaPosInSet = String(position);
  element.ariaSetSize = String(siblings);
  if (kind === "directory") element.ariaExpanded = String(isExpanded);
  return element;
}
