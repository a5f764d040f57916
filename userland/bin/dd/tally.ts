/** What dd has done, and how it says so. */
import { Clock } from "../../../abi/wasi";
import { tell } from "../../lib/libc/stdio/err";
import { formatFloat } from "../../lib/libc/stdio/format";
import { clock_gettime, SECOND } from "../../lib/libc/time/time";

export class Records {
  private whole: i64 = 0;
  private partial: i64 = 0;

  count(isWhole: bool): void {
    if (isWhole) this.whole++;
    else this.partial++;
  }

  toString(): string {
    return `${this.whole}+${this.partial} records`;
  }
}

export class Tally {
  readonly input: Records = new Records();
  readonly output: Records = new Records();
  truncated: i64 = 0;
  bytes: i64 = 0;
  private readonly started: i64 = clock_gettime(Clock.Monotonic);
  /** When progress was last shown. */
  private secondsShown: i64 = 0;

  constructor(private readonly level: string) {}

  report(): void {
    if (this.level == "none") return;
    let text = `${this.secondsShown > 0 ? "\n" : ""}${this.input.toString()} in\n${this.output.toString()} out\n`;
    if (this.truncated > 0) text += `${this.truncated} truncated record${this.truncated == 1 ? "" : "s"}\n`;
    tell(this.level == "noxfer" ? text : `${text}${this.transfer("%g")}\n`);
  }

  showProgress(): void {
    if (this.level != "progress" || this.elapsed / SECOND == this.secondsShown) return;
    this.secondsShown = this.elapsed / SECOND;
    tell(`\r${this.transfer("%.0f")} `);
  }

  private get elapsed(): i64 {
    return max<i64>(1, clock_gettime(Clock.Monotonic) - this.started);
  }

  private transfer(secondsFormat: string): string {
    const bytes = f64(this.bytes);
    const seconds = f64(this.elapsed) / f64(SECOND);
    const binary = bytes >= BINARY ? `, ${scaled(bytes, BINARY)}` : "";
    const sizes = bytes >= DECIMAL ? ` (${scaled(bytes, DECIMAL)}${binary})` : "";
    const speed = `${formatFloat(secondsFormat, seconds)} s, ${scaled(bytes / seconds, DECIMAL)}/s`;
    return `${this.bytes} byte${this.bytes == 1 ? "" : "s"}${sizes} copied, ${speed}`;
  }
}

const DECIMAL = 1000.0;
const BINARY = 1024.0;

/** As in "1.5 kB" and "12 MiB": to the nearest, with a decimal only below 10. */
function scaled(bytes: f64, step: f64): string {
  let unit = 0;
  for (bytes /= step; nearest(bytes) >= step; bytes /= step) unit++;
  const prefix = step == BINARY ? "KMGTPE".charAt(unit) + "i" : "kMGTPE".charAt(unit);
  return `${formatFloat(nearest(10 * bytes) < 100 ? "%.1f" : "%.0f", bytes)} ${prefix}B`;
}
