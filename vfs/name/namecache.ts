/**
 * The name cache: recent answers to "what is this name in this directory?", "nothing" included.
 *
 * Each question has one slot, and a newer answer simply replaces an older. Slots hold no references:
 * an answer whose vnode has since been reclaimed counts as a miss.
 */
import { sameBytes } from "../../kernel/base/bytes";
import { NAME_CACHE_NAME_MAX, NAME_CACHE_SLOTS } from "../../kernel/base/limits";
import { ComponentName } from "../componentname";
import { vref } from "../lifecycle";
import { Vnode } from "../vnode";

export enum CacheAnswer {
  Miss,
  /** The vnode is in `cn.result`. */
  Found,
  Absent,
}

const directories = new StaticArray<Vnode | null>(NAME_CACHE_SLOTS);
const answers = new StaticArray<Vnode | null>(NAME_CACHE_SLOTS);
const nameLengths = new StaticArray<u8>(NAME_CACHE_SLOTS);
const NAMES = heap.alloc(NAME_CACHE_SLOTS * NAME_CACHE_NAME_MAX);

const GOLDEN_RATIO: u32 = 0x9e3779b1;

function slotFor(dvp: Vnode, cn: ComponentName): i32 {
  return (cn.hash + u32(dvp.fileid) * GOLDEN_RATIO) & (NAME_CACHE_SLOTS - 1);
}

function holds(slot: i32, dvp: Vnode, cn: ComponentName): bool {
  if (unchecked(directories[slot] != dvp || i32(nameLengths[slot]) != cn.length)) return false;
  return sameBytes(NAMES + slot * NAME_CACHE_NAME_MAX, cn.name, cn.length);
}

export function cache_lookup(dvp: Vnode, cn: ComponentName): CacheAnswer {
  const slot = slotFor(dvp, cn);
  if (!holds(slot, dvp, cn)) return CacheAnswer.Miss;
  const vp = unchecked(answers[slot]);
  if (!vp) return CacheAnswer.Absent;
  if (vp.reclaimed) return CacheAnswer.Miss;
  cn.result = vref(vp);
  return CacheAnswer.Found;
}

/** Remembers that `cn` in `dvp` is `vp`, or is absent. */
export function cache_enter(dvp: Vnode, cn: ComponentName, vp: Vnode | null): void {
  if (cn.length > NAME_CACHE_NAME_MAX || !dvp.mount.cachesNames) return;
  const slot = slotFor(dvp, cn);
  directories[slot] = dvp;
  answers[slot] = vp;
  nameLengths[slot] = u8(cn.length);
  memory.copy(NAMES + slot * NAME_CACHE_NAME_MAX, cn.name, cn.length);
}

/** Forgets the answer for a name that is about to change. */
export function cache_purge(dvp: Vnode, cn: ComponentName): void {
  const slot = slotFor(dvp, cn);
  if (holds(slot, dvp, cn)) directories[slot] = answers[slot] = null;
}
