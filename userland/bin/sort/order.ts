/** The order of whole lines: by each key in turn, and as a last resort by their bytes. */
import { ByteBuffer } from "../../libc/bytes";
import { lineDelimiter } from "../../libc/filter";
import { Options } from "../../libc/getopt";
import { Output } from "../../libc/output";
import { compareSpans } from "../../libc/span";
import { BLANKS, Key, leadingBytes, MODIFIERS } from "./key";

export class Order {
  readonly delimiter: u8;
  readonly unique: bool;
  private readonly reversed: bool;
  private readonly hasLastResort: bool;
  private readonly keys: Key[];

  constructor(options: Options) {
    const keys = parseKeys(options);
    this.keys = keys;
    this.delimiter = lineDelimiter(options);
    this.unique = options.has("u");
    this.reversed = options.has("r");
    this.hasLastResort = keys.length == 0 || options.last("su") == "";
  }

  compare(left: usize, leftLength: i32, right: usize, rightLength: i32): i32 {
    for (let i = 0; i < this.keys.length; i++) {
      const order = this.keys[i].compare(left, left + leftLength, right, right + rightLength);
      if (order != 0) return order;
    }
    const order = this.hasLastResort ? compareSpans(left, left + leftLength, right, right + rightLength) : 0;
    return this.reversed ? -order : order;
  }

  /** See `Key.summarize`. */
  summarize(line: usize, length: i32): u64 {
    if (this.keys.length > 0) return this.keys[0].summarize(line, line + length);
    const summary = leadingBytes(line, line + length);
    return this.reversed ? ~summary : summary;
  }
}

function parseKeys(options: Options): Key[] {
  let modifiers = "";
  for (let i = 0; i < MODIFIERS.length; i++)
    if (options.has(MODIFIERS.charAt(i))) modifiers += MODIFIERS.charAt(i);
  const separator = options.value("t") == "\\0" ? "\0" : options.value("t");
  if (options.has("t") && separator.length != 1) options.usageError("the separator must be a single byte");

  const texts = options.values("k");
  if (texts.length == 0 && modifiers != "" && modifiers != "r") texts.push("1");
  const keys = new Array<Key>();
  for (let i = 0; i < texts.length; i++) {
    keys.push(new Key(texts[i], modifiers, separator == "" ? BLANKS : separator.charCodeAt(0)));
  }
  return keys;
}

/** Takes lines in order, and writes them; under -u, only the first of those that are equal. */
export class LineWriter {
  private previous: ByteBuffer | null = null;

  constructor(
    private readonly order: Order,
    readonly output: Output,
  ) {}

  write(line: usize, length: i32): void {
    if (this.order.unique && this.repeats(line, length)) return;
    this.output.write(line, length);
    this.output.putByte(this.order.delimiter);
  }

  private repeats(line: usize, length: i32): bool {
    let previous = this.previous;
    if (!previous) this.previous = previous = new ByteBuffer();
    else if (this.order.compare(previous.address, previous.length, line, length) == 0) return true;
    previous.clear().append(line, length);
    return false;
  }
}
