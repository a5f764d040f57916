/** What comm and join do about input that is not sorted. */
import { EXIT_FAILURE, EXIT_SUCCESS } from "../../libc/crt/exit";
import { diex, shown, warnx } from "../../libc/stdio/err";
import { Options } from "../../libc/stdlib/getopt";

/** Files in the same order pair up whatever that order is, so by default it matters only once a line has not. */
export class OrderCheck {
  sawUnpaired: bool = false;
  private readonly isStrict: bool;
  private readonly isOff: bool;
  private readonly reported: string[] = [];

  constructor(options: Options) {
    this.isStrict = options.has("check-order");
    this.isOff = options.has("nocheck-order");
  }

  get status(): i32 {
    return this.reported.length > 0 ? EXIT_FAILURE : EXIT_SUCCESS;
  }

  noteDisorder(name: string): void {
    if (this.isOff || !(this.isStrict || this.sawUnpaired) || this.reported.includes(name)) return;
    const message = `${shown(name)}: not in sorted order`;
    if (this.isStrict) diex(message);
    warnx(message);
    this.reported.push(name);
  }
}
