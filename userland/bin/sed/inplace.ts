/** sed -i. The new text goes to a file beside the old, and takes its name only when all of it is written. */
import { fail, FAILED } from "../../lib/libc/crt/errno";
import { realpath } from "../../lib/libc/fs/realpath";
import { shown, warn, warnx } from "../../lib/libc/stdio/err";
import { Input } from "../../lib/libc/stdio/input";
import { Output } from "../../lib/libc/stdio/output";
import { replaceAll } from "../../lib/libc/string/bytes";
import { rename } from "../../lib/libc/sys/names";
import { fchmod, fchown, fstat } from "../../lib/libc/sys/stat";
import { Replacement } from "../../lib/libutil/files/copy";
import { SAME_ID } from "../../lib/libutil/files/owner";

export class InPlace {
  private file: Replacement | null = null;
  private output: Output | null = null;

  constructor(
    /** Added to a file's name to name its backup, or with a * where that name goes. "" for no backup. */
    private readonly suffix: string,
    private readonly followsLinks: bool,
  ) {}

  /** Where the new text of `input` goes. Reports a failure, and returns null. */
  begin(input: Input): Output | null {
    const stat = fstat(input.fd);
    if (!stat || !stat.isRegular) {
      warnx(`couldn't edit ${shown(input.name)}: not a regular file`);
      return null;
    }
    const target = this.followsLinks ? realpath(input.name) : null;
    const path = target !== null ? target : input.name;
    const file = Replacement.begin(path, false);
    if (!file) {
      warn(`couldn't open a temporary file beside ${shown(path)}`);
      return null;
    }
    // As much of the owner is kept as may be.
    if (fchown(file.fd, stat.uid, stat.gid) == FAILED) fchown(file.fd, SAME_ID, stat.gid);
    fchmod(file.fd, stat.mode);
    this.file = file;
    return (this.output = new Output(file.fd, false));
  }

  /** Puts the new text in the place of the old. Reports a failure, after which the old is as it was. */
  commit(): bool {
    const file = this.file!;
    const path = file.path;
    if (!this.output!.flush()) {
      fail(this.output!.error);
      return warn(`couldn't write ${shown(path)}`);
    }
    const backup = this.suffix.includes("*") ? replaceAll(this.suffix, "*", path) : path + this.suffix;
    if (backup != path && rename(path, backup) == FAILED) return warn(`cannot rename ${shown(path)}`);
    this.file = null;
    if (file.commit()) return true;
    warn(`cannot replace ${shown(path)}`);
    rename(backup, path);
    return false;
  }

  abandon(): void {
    if (this.file) this.file!.abandon();
  }
}
