/** What -l and -v print. */
import { stdout } from "../../libc/stdio/output";
import { formatTime } from "../../libc/time/strftime";

const SIZE_WIDTH = 19;
const CRC_DIGITS = 8;
const VERBOSE_HEADING = "method  crc     date  time  ";

export class Sizes {
  constructor(
    public packed: i64,
    public plain: i64,
    /** The part of `packed` that is header and trailer, which the ratio leaves out. */
    public overhead: i64,
    readonly crc: u32 = 0,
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

  constructor(
    private readonly isQuiet: bool,
    private readonly isVerbose: bool,
  ) {}

  add(sizes: Sizes, name: string, mtime: i64): void {
    if (this.count++ == 0 && !this.isQuiet) {
      if (this.isVerbose) stdout.put(VERBOSE_HEADING);
      putRow("compressed", "uncompressed", " ratio", "uncompressed_name");
    }
    if (this.isVerbose)
      stdout.put(
        `defla ${sizes.crc.toString(16).padStart(CRC_DIGITS, "0")} ${formatTime("%b %e %R", mtime)} `,
      );
    putSizes(sizes, name);
    this.total.packed += sizes.packed;
    this.total.plain += sizes.plain;
    this.total.overhead = sizes.overhead;
  }

  finish(): void {
    if (this.count <= 1 || this.isQuiet) return;
    if (this.isVerbose) stdout.put(" ".repeat(VERBOSE_HEADING.length));
    putSizes(this.total, "(totals)");
  }
}

function putSizes(sizes: Sizes, name: string): void {
  putRow(sizes.packed.toString(), sizes.plain.toString(), sizes.ratio, name);
}

function putRow(packed: string, plain: string, ratio: string, name: string): void {
  stdout.putLine(`${packed.padStart(SIZE_WIDTH)} ${plain.padStart(SIZE_WIDTH)} ${ratio} ${name}`);
}
