/** The mounted file systems. */
import type { MountInfo, Snapshot } from "../../index.js";
import { h, printable } from "../page/dom.js";
import { type Column, glossary, table } from "./table.js";

const KINDS: Record<string, string> = {
  tmpfs: "files in the kernel's memory",
  devfs: "devices and terminals",
  procfs: "the state of each process, as files",
  ext2fs: "a disk image with a journal, in the browser's storage",
  tarfs: "an archive, read in place",
  unionfs: "a writable layer over another file system",
};

const COLUMNS: Column<MountInfo>[] = [
  { title: "Mounted on", style: "code wide", cell: ({ path }) => printable(path) },
  { title: "Type", style: "code", cell: ({ type }) => type },
  { title: "Mode", style: "code", cell: ({ readOnly }) => (readOnly ? "ro" : "rw") },
  { title: "Root vnode", style: "number", cell: ({ root }) => String(root) },
  { title: "Covers", style: "number", cell: ({ covered }) => covered !== null && String(covered) },
];

export function mountRows({ mounts }: Snapshot): MountInfo[] {
  return mounts;
}

export function drawMounts(mounts: MountInfo[]): Node {
  const types = mounts.map(({ type }) => type);
  return h("div", {}, table("Mounts", COLUMNS, mounts), glossary(KINDS, types));
}
