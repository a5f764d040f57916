/** Path resolution in reverse: from a directory to its name. */
import { addressOf, asciiBytes, Bytes, SLASH } from "../kernel/base/bytes";
import { namedVnode } from "./mount";
import { Vnode } from "./vnode";

/** The absolute path of directory `dvp`, or null if it has been removed. */
export function pathOf(dvp: Vnode): Bytes | null {
  if (dvp.nlink == 0) return null;
  let length = 0;
  for (let vp = namedVnode(dvp); vp.parent; vp = namedVnode(vp.parent!)) length += 1 + vp.name!.length;
  if (length == 0) return asciiBytes("/");

  const path = new StaticArray<u8>(length);
  for (let vp = namedVnode(dvp); vp.parent; vp = namedVnode(vp.parent!)) {
    const name = vp.name!;
    length -= name.length;
    memory.copy(addressOf(path) + length, addressOf(name), name.length);
    path[--length] = SLASH;
  }
  return path;
}
