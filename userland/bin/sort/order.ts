/** The order of whole lines: by each key in turn, and as a last resort by their bytes. */
import { Output } from "../../lib/libc/stdio/output";
import { Options } from "../../lib/libc/stdlib/getopt";
import { ByteBuffer } from "../../lib/libc/string/bytes";
import { BulkWriter } from "../../lib/libutil/filters/bulk";
import { lineDelimiter } from "../../lib/libutil/filters/filter";
import { BLANKS, Key, MODIFIERS, WHOLE_LINE } from "./key";

export class Order {
  readonly delimiter: u8;
  readonly unique: bool;
  /** The last resort is one of them, so there is at least one. */
  readonly keys: Key[];

  constructor(options: Options) {
    const keys = parseKeys(options);
    if (keys.length == 0 || options.last("su") == "")
      keys.push(new Key(WHOLE_LINE, options.last("r"), BLANKS));
    this.keys = keys;
    this.delimiter = lineDelimiter(options);
    this.unique = options.has("u");
  }

  /** The keys before `firstKey` must be known to be equal. */
  compare(left: usize, leftLength: i32, right: usize, rightLength: i32, firstKey: i32 = 0): i32 {
    let order = 0;
    for (let i = firstKey; i < this.keys.length && order == 0; i++) {
      order = this.keys[i].compare(left, left + leftLength, right, right + rightLength);
    }
    return order;
  }
}

function parseKeys(options: Options): Key[] {
  let modifiers = "";
  for (let i = 0; i < MODIFIERS.length; i++)
    if (options.has(MODIFIERS.charAt(i))) modifiers += MODIFIERS.charAt(i);
  const separator = options.value("t") == "\\0" ? "\0" : options.value("t");
  if (options.has("t") && separator.length != 1) options.usageError("the separator must be a single byte");

  const texts = options.values("k");
  if (texts.length == 0 && modifiers != "" && modifiers != "r") texts.push(WHOLE_LINE);
  const keys = new Array<Key>();
  for (let i = 0; i < texts.length; i++) {
    keys.push(new Key(texts[i], modifiers, separator == "" ? BLANKS : separator.charCodeAt(0)));
  }
  return keys;
}

/** Takes lines in order, and writes them; under -u, only the first of those that are equal. */
export class LineWriter {
  private readonly writer: BulkWriter;
  private previous: ByteBuffer | null = null;

  constructor(
    private readonly order: Order,
    output: Output,
  ) {
    this.writer = new BulkWriter(output);
  }

  @inline
  write(line: usize, length: i32): void {
    if (this.order.unique && this.repeats(line, length)) return;
    this.writer.put(line, line + length);
    this.writer.putByte(this.order.delimiter);
  }

  /** Returns the descriptor that was written to. */
  finish(): i32 {
    this.writer.pass();
    this.writer.output.flush();
    return this.writer.output.fd;
  }

  private repeats(line: usize, length: i32): bool {
    let previous = this.previous;
    if (!previous) this.previous = previous = new ByteBuffer();
    else if (this.order.compare(previous.address, previous.length, line, length) == 0) return true;
    previous.clear().append(line, length);
    return false;
  }
}
