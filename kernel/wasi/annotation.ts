/** What WASI knows of a descriptor beyond what the kernel does. */
import { Errno } from "../../abi/errno";
import { PreopenKind } from "../../abi/host";
import { Nameidata } from "../../vfs/name/namei";
import { Bytes } from "../base/bytes";
import { Annotation, Descriptor } from "../file/descriptors";
import { curproc } from "../process/process";
import { chooseCwdOrRoot } from "./cwd";

export class WasiAnnotation extends Annotation {
  constructor(
    /** The rights given up on this descriptor, and on those opened through it. */
    readonly droppedRights: i32,
    readonly droppedInheriting: i32,
    /** For a directory that the program was handed as a preopen. */
    readonly preopenName: Bytes | null = null,
    readonly preopenKind: PreopenKind = PreopenKind.Plain,
  ) {
    super();
  }

  /** A copy with fewer rights. */
  without(rights: i32, inheriting: i32): WasiAnnotation {
    return new WasiAnnotation(
      this.droppedRights | rights,
      this.droppedInheriting | inheriting,
      this.preopenName,
      this.preopenKind,
    );
  }

  /** A duplicate has the same rights, but is no preopen. */
  forDuplicate(): Annotation | null {
    return new WasiAnnotation(this.droppedRights, this.droppedInheriting);
  }

  chooseStart(nd: Nameidata): Errno {
    return this.preopenKind == PreopenKind.CwdOrRoot ? chooseCwdOrRoot(curproc(), nd) : Errno.OK;
  }
}

const UNRESTRICTED = new WasiAnnotation(0, 0);

export function annotationOf(slot: Descriptor): WasiAnnotation {
  return slot.annotation ? changetype<WasiAnnotation>(slot.annotation) : UNRESTRICTED;
}
