/** What WASI knows of a descriptor beyond what the kernel does. */
import { PreopenKind } from "../../abi/host";
import { Bytes } from "../base/bytes";
import { Annotation, Descriptor } from "../file/descriptors";

export class WasiAnnotation extends Annotation {
  constructor(
    /** The rights given up on this descriptor, and on those opened through it. */
    readonly droppedRights: i32,
    readonly droppedInheriting: i32,
    /** Whether the program may have meant another file: see start.ts. */
    readonly isGuess: bool = false,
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
      this.isGuess,
      this.preopenName,
      this.preopenKind,
    );
  }

  /** A duplicate has the same rights, but is no preopen. */
  forDuplicate(): Annotation | null {
    return new WasiAnnotation(this.droppedRights, this.droppedInheriting, this.isGuess);
  }
}

const UNRESTRICTED = new WasiAnnotation(0, 0);

export function annotationOf(slot: Descriptor): WasiAnnotation {
  return slot.annotation ? changetype<WasiAnnotation>(slot.annotation) : UNRESTRICTED;
}
