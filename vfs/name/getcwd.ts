/** Path resolution in reverse: from a vnode to its name. */
import { addressOf, Bytes, SLASH, textToBytes } from "../../kernel/base/bytes";
import { namedVnode } from "../mount";
import { Vnode } from "../vnode";

/**
 * The path of `vp` from `root`, or null if it has been removed or is not below `root`.
 * For a file with several names, it is the one that was last made or looked up.
 */
export function pathOf(vp: Vnode, root: Vnode): Bytes | null {
  if (vp.nlink == 0) return null;
  const names = new Array<Bytes>();
  let length = 0;
  while (vp != root) {
    const named = namedVnode(vp);
    const above = named.parent ? named.parent : named.lastDirectory;
    if (!above) return null;
    names.push(named.name!);
    length += 1 + named.name!.length;
    vp = above;
  }
  if (length == 0) return textToBytes("/");

  const path = new StaticArray<u8>(length);
  for (let at = 0; names.length > 0;) {
    const name = names.pop();
    path[at] = SLASH;
    memory.copy(addressOf(path) + at + 1, addressOf(name), name.length);
    at += 1 + name.length;
  }
  return path;
}
