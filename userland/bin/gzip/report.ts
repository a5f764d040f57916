/** What -l and -v print. */
import { stdout } from "../../libc/output";

const SIZE_WIDTH = 19;

export class Sizes {
  constructor(
    public packed: i64,
    public plain: i64,
    /** The part of `packed` that is header and trailer, which the ratio leaves out. */
    public overhead: i64,
  ) {}

  /** The space saved, as in " 61.5%". */
  get ratio(): string {
    const saved = this.plain - (this.packed - this.overhead);
    const tenths = this.plain == 0 ? 0 : i64(nearest((1000 * f64(abs(saved))) / f64(this.plain)));
    return `${saved < 0 && this.plain > 0 ? "-" : ""}${tenths / 10}.${tenths % 10}%`.padStart(6);
  }
}

export class Listing {
  private count: i32 = 0;
  private readonly total: Sizes = new Sizes(0, 0, 0);

  constructor(private readonly isQuiet: bool) {}

  add(sizes: Sizes, name: string): void {
    if (this.count++ == 0 && !this.isQuiet)
      putRow("compressed", "uncompressed", " ratio", "uncompressed_name");
    putSizes(sizes, name);
    this.total.packed += sizes.packed;
    this.total.plain += sizes.plain;
    this.total.overhead = sizes.overhead;
  }

  finish(): void {
    if (this.count > 1 && !this.isQuiet) putSizes(this.total, "(totals)");
  }
}

function putSizes(sizes: Sizes, name: string): void {
  putRow(sizes.packed.toString(), sizes.plain.toString(), sizes.ratio, name);
}

function putRow(packed: string, plain: string, ratio: string, name: string): void {
  stdout.putLine(`${packed.padStart(SIZE_WIDTH)} ${plain.padStart(SIZE_WIDTH)} ${ratio} ${name}`);
}
