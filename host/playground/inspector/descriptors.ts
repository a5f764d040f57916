/**
 * The diagram from descriptors to open files to vnodes and pipes.
 *
 * Every box has a known height, so the layout is arithmetic, and only the widths are left to the browser.
 */
import type { OpenFileInfo, PipeInfo, ProcessInfo, Snapshot, VnodeInfo } from "../../index.js";
import { formatSize, shortPath } from "../names.js";
import { type Child, counted, h, printable, svg } from "../page/dom.js";

const PROCESSES_MAX = 32;
const DESCRIPTORS_MAX = 32;
/** The classes .hue-0 and on, in inspector.css. */
const HUES = 8;

// In pixels.
const TITLE_HEIGHT = 24;
const DESCRIPTOR_HEIGHT = 19;
const BOX_HEIGHT = 58;
const GAP = 10;
/** A box that many share stays in sight of the first line that comes to it. */
const REACH = 160;

interface Graph {
  readonly processes: Pick<ProcessInfo, "pid" | "command" | "descriptors">[];
  readonly files: OpenFileInfo[];
  readonly vnodes: VnodeInfo[];
  readonly pipes: PipeInfo[];
  readonly isPartial: boolean;
}

/** A line that leaves a column at height `y`, for the box `to` in the next. It belongs to an open file. */
interface Link {
  readonly y: number;
  readonly to: string;
  readonly file: number;
}

export function descriptorGraph({ processes, files, vnodes, pipes }: Snapshot): Graph {
  const holders = processes.filter(({ descriptors }) => descriptors.length > 0);
  const shown = holders.slice(0, PROCESSES_MAX).map(({ pid, command, descriptors }) => ({
    pid,
    command,
    descriptors: descriptors.slice(0, DESCRIPTORS_MAX),
  }));
  const isPartial = holders.some(({ descriptors }, i) => descriptors.length !== shown[i]?.descriptors.length);
  return { processes: shown, files, vnodes, pipes, isPartial };
}

export function drawDescriptors(graph: Graph): Node {
  const { tables, links: toFiles, bottom } = drawTables(graph.processes);
  const fileTops = arrange(toFiles, bottom);
  const files = graph.files.filter(({ id }) => fileTops.has(fileKey(id)));
  const toObjects = files.flatMap((file) =>
    objectKeys(file).map((to) => ({
      y: fileTops.get(fileKey(file.id))! + BOX_HEIGHT / 2,
      to,
      file: file.id,
    })),
  );
  const objectTops = arrange(toObjects, bottom);

  const fileBoxes = new Map(files.map((file) => [fileKey(file.id), describeFile(file)]));
  const objectBoxes = new Map([
    ...graph.vnodes.map((vnode) => [`vnode ${vnode.id}`, describeVnode(vnode)] as const),
    ...graph.pipes.map((pipe) => [`pipe ${pipe.id}`, describePipe(pipe)] as const),
  ]);
  const height = Math.max(
    bottom,
    ...[...fileTops.values(), ...objectTops.values()].map((top) => top + BOX_HEIGHT),
  );
  const diagram = h(
    "div",
    { class: "diagram", style: `--height: ${height}px` },
    column("Descriptors", tables),
    drawLinks(toFiles, fileTops, height),
    column("Open files", drawBoxes(toFiles, fileTops, fileBoxes)),
    drawLinks(toObjects, objectTops, height),
    column("Vnodes and pipes", drawBoxes(toObjects, objectTops, objectBoxes)),
  );
  colourByFile(diagram, [...new Set(toFiles.map(({ file }) => file))]);
  const limits = `Only the first ${PROCESSES_MAX} processes, and ${DESCRIPTORS_MAX} descriptors of each, are shown.`;
  return h("div", {}, diagram, graph.isPartial && h("p", { class: "explanation" }, limits));
}

function fileKey(id: number): string {
  return `file ${id}`;
}

function objectKeys({ vnode, pipe }: OpenFileInfo): string[] {
  return [vnode !== null && `vnode ${vnode}`, pipe !== null && `pipe ${pipe}`].filter((key) => key !== false);
}

function column(title: string, boxes: HTMLElement[]): HTMLElement {
  return h("div", {}, h("h3", {}, title), h("ul", { "aria-label": title }, ...boxes));
}

function drawTables(processes: Graph["processes"]): { tables: HTMLElement[]; links: Link[]; bottom: number } {
  const links: Link[] = [];
  let top = 0;
  const tables = processes.map(({ pid, command, descriptors }) => {
    const rows = descriptors.map(({ fd, file, closeOnExec }, i) => {
      links.push({ y: top + TITLE_HEIGHT + (i + 0.5) * DESCRIPTOR_HEIGHT, to: fileKey(file), file });
      const flag = closeOnExec && h("small", { title: "Closed on exec" }, " cloexec");
      const attributes = { class: "descriptor", "data-files": file, style: `height: ${DESCRIPTOR_HEIGHT}px` };
      return h("div", attributes, `fd ${fd}`, flag, unseen(` is ${fileKey(file)}`));
    });
    const title = h("b", { style: `height: ${TITLE_HEIGHT}px` }, printable(`${pid} ${command}`));
    const box = h("li", { class: "box table", style: `top: ${top}px` }, title, ...rows);
    top += TITLE_HEIGHT + rows.length * DESCRIPTOR_HEIGHT + GAP;
    return box;
  });
  return { tables, links, bottom: top - GAP };
}

/** The top of each box: level with the lines that come to it, or as near as there is room above `bottom`. */
function arrange(links: readonly Link[], bottom: number): Map<string, number> {
  const wishes = [...new Set(links.map(({ to }) => to))].map((key) => {
    const heights = links.filter(({ to }) => to === key).map(({ y }) => y);
    const middle = heights.reduce((sum, y) => sum + y) / heights.length;
    return { key, top: Math.min(middle, Math.min(...heights) + REACH) - BOX_HEIGHT / 2 };
  });
  const tops = new Map<string, number>();
  let free = 0;
  for (const { key, top } of wishes.sort((a, b) => a.top - b.top)) {
    const lowest = bottom + GAP - (wishes.length - tops.size) * (BOX_HEIGHT + GAP);
    tops.set(key, Math.round(Math.max(Math.min(top, lowest), free)));
    free = tops.get(key)! + BOX_HEIGHT + GAP;
  }
  return tops;
}

function drawBoxes(links: Link[], tops: Map<string, number>, contents: Map<string, Child[]>): HTMLElement[] {
  return [...tops].map(([key, top]) => {
    const files = new Set(links.filter(({ to }) => to === key).map(({ file }) => file));
    const style = `top: ${top}px; height: ${BOX_HEIGHT}px`;
    const attributes = { class: `box ${key.split(" ")[0]}`, "data-files": [...files].join(" "), style };
    return h("li", attributes, ...contents.get(key)!);
  });
}

/** The picture is one unit wide, and is stretched over the gap between two columns. */
function drawLinks(links: Link[], tops: Map<string, number>, height: number): SVGElement {
  const paths = links.map(({ y, to, file }) => {
    const end = tops.get(to)! + BOX_HEIGHT / 2;
    return svg("path", { d: `M0 ${y}C.5 ${y} .5 ${end} 1 ${end}`, "data-files": file });
  });
  return svg(
    "svg",
    { viewBox: `0 0 1 ${height}`, preserveAspectRatio: "none", "aria-hidden": "true" },
    ...paths,
  );
}

/** Each open file has a colour, and pointing at anything picks out all that shares a file with it. */
function colourByFile(diagram: HTMLElement, order: readonly number[]): void {
  const parts = [...diagram.querySelectorAll<HTMLElement>("[data-files]")];
  const filesOf = (part: HTMLElement | null): string[] => part?.dataset.files!.split(" ") ?? [];
  for (const part of parts) part.classList.add(`hue-${order.indexOf(Number(filesOf(part)[0])) % HUES}`);
  const pick = (files: string[]): void => {
    for (const part of parts)
      part.classList.toggle("faded", files.length > 0 && !filesOf(part).some((file) => files.includes(file)));
  };
  diagram.addEventListener("pointerover", ({ target }) =>
    pick(filesOf((target as Element).closest("[data-files]"))),
  );
  diagram.addEventListener("pointerleave", () => pick([]));
}

function describeFile(file: OpenFileInfo): Child[] {
  return [
    heading(fileKey(file.id), file.references),
    line(file.flags),
    line(file.pipe === null ? `offset ${file.offset}` : "no offset"),
    unseen(`refers to ${objectKeys(file).join(" and ")}`),
  ];
}

function describeVnode({ id, usecount, path, fileSystem, type, size }: VnodeInfo): Child[] {
  const detail = type === "file" ? formatSize(size) : type;
  const name = path === null ? "(unlinked)" : shortPath(path);
  return [heading(`vnode ${id}`, usecount), line(name), line(`${fileSystem}, ${detail}`)];
}

function describePipe({ id, readers, writers, buffered }: PipeInfo): Child[] {
  const ends = `${readers} read, ${writers} write`;
  return [heading(`pipe ${id}`, readers + writers), line(ends), line(`holds ${formatSize(buffered)}`)];
}

function heading(name: string, references: number): Child {
  return h(
    "div",
    { class: "heading" },
    h("b", {}, name),
    " ",
    h("span", { class: "count" }, counted(references, "ref")),
  );
}

function line(text: string): Child {
  return h("div", { title: printable(text) }, printable(text));
}

/** What the lines say, for a screen reader. */
function unseen(text: string): Child {
  return h("span", { class: "unseen" }, text);
}
