/** sed -i. The new text goes to a file beside the old, and takes its name only when all of it is written. */
import { shown, warn, warnx } from "../../libc/err";
import { fail, FAILED } from "../../libc/errno";
import { close } from "../../libc/files";
import { Input } from "../../libc/input";
import { rename, unlink } from "../../libc/names";
import { Output } from "../../libc/output";
import { dirname, joinPath } from "../../libc/path";
import { realpath } from "../../libc/realpath";
import { fchmod, fchown, fstat } from "../../libc/stat";
import { mkstemp } from "../../libc/temporary";

export class InPlace {
  private path: string = "";
  private temporaryPath: string = "";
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
    this.path = target !== null ? target : input.name;
    const file = mkstemp(joinPath(dirname(this.path), "sedXXXXXX"));
    if (!file) {
      warn(`couldn't open a temporary file beside ${shown(this.path)}`);
      return null;
    }
    // As much of the owner is kept as may be.
    if (fchown(file.fd, stat.uid, stat.gid) == FAILED) fchown(file.fd, -1, stat.gid);
    fchmod(file.fd, stat.mode);
    this.temporaryPath = file.path;
    return (this.output = new Output(file.fd, false));
  }

  /** Puts the new text in the place of the old. Reports a failure, after which the old is as it was. */
  commit(): bool {
    const output = this.output!;
    if (!output.flush()) fail(output.error);
    if (output.error || close(output.fd) == FAILED) return warn(`couldn't write ${shown(this.path)}`);
    const backup = this.suffix.includes("*")
      ? this.suffix.replaceAll("*", this.path)
      : this.path + this.suffix;
    if (backup != this.path && rename(this.path, backup) == FAILED)
      return warn(`cannot rename ${shown(this.path)}`);
    if (rename(this.temporaryPath, this.path) == FAILED) {
      warn(`cannot replace ${shown(this.path)}`);
      rename(backup, this.path);
      return false;
    }
    this.output = null;
    return true;
  }

  abandon(): void {
    if (this.output) unlink(this.temporaryPath);
  }
}
