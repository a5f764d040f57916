/**
 * Cookies for a directory that has none of its own: a host directory, or two layers merged.
 * It remembers the names that readers have been shown, so a name keeps its place while it exists.
 */
import { Errno } from "../../abi/errno";
import { Bytes } from "../../kernel/base/bytes";
import { ComponentName } from "../componentname";
import { DirentSink, FIRST_COOKIE } from "../dirent";
import { DirTable } from "./dirtable";

export abstract class Listing {
  private readonly table: DirTable = new DirTable();
  private isFilled: bool = false;
  /** While it is being filled: the cookies of the names that still exist. */
  private present: Set<i64> | null = null;
  private readonly scratch: ComponentName = new ComponentName();

  /** Calls `note` for each name that the directory may have now. */
  protected abstract scan(): Errno;
  /** Offers one name to `sink`, unless it has gone: that is ENOENT. Sets `wantsMore`. */
  protected abstract offer(name: Bytes, next: i64, sink: DirentSink): Errno;
  protected wantsMore: bool = true;

  /** The readdir operation. Reading from the start looks at the directory afresh. */
  readdir(sink: DirentSink): Errno {
    let error = !this.isFilled || sink.cookie == FIRST_COOKIE ? this.fill() : Errno.OK;
    const entries = this.table.entries;
    this.wantsMore = true;
    for (let i = this.table.indexOf(sink.cookie); !error && this.wantsMore && i < entries.length; i++) {
      if (!entries[i].removed) error = this.offer(entries[i].name, entries[i].cookie + 1, sink);
      if (error == Errno.ENOENT) error = Errno.OK;
    }
    sink.eof = !error && this.wantsMore;
    return error;
  }

  note(name: usize, length: i32): void {
    this.scratch.setName(name, length);
    const known = this.table.find(this.scratch);
    this.present!.add(known ? known.cookie : this.table.add(this.scratch.copyName(), null).cookie);
  }

  private fill(): Errno {
    const present = new Set<i64>();
    this.present = present;
    const error = this.scan();
    this.present = null;
    if (error) return error;

    const entries = this.table.entries;
    for (let i = 0; i < entries.length; i++) {
      if (!entries[i].removed && !present.has(entries[i].cookie)) this.table.remove(entries[i]);
    }
    this.isFilled = true;
    return Errno.OK;
  }
}
