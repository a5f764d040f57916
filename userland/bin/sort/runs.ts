/** Runs: files that are each in order already, and wait to be merged. */
import { SEEK_SET } from "../../../abi/fcntl";
import { FAILED } from "../../lib/libc/crt/errno";
import { die, quoted } from "../../lib/libc/stdio/err";
import { Input } from "../../lib/libc/stdio/input";
import { Output } from "../../lib/libc/stdio/output";
import { temporaryDirectory, tmpfile } from "../../lib/libc/stdio/temporary";
import { lseek } from "../../lib/libc/sys/files";
import { closeOrExit } from "../../lib/libutil/filters/filter";
import { LineWriter, Order } from "./order";

/** How many runs are merged into one before the end. */
const FAN_IN = 8;

/**
 * Runs are merged as a counter carries: FAN_IN of them make one of the next size. So both the number
 * of open files and the number of times that a line is copied grow with the logarithm of the input.
 */
export class Runs {
  /** Oldest first. */
  private readonly inputs: Input[] = [];
  private added: i32 = 0;

  constructor(private readonly order: Order) {}

  get isEmpty(): bool {
    return this.inputs.length == 0;
  }

  add(input: Input): void {
    this.inputs.push(input);
    for (let count = ++this.added; count % FAN_IN == 0; count /= FAN_IN) this.combine(FAN_IN);
  }

  /** Starts a temporary file, which has no name and so needs no cleaning up. */
  create(): LineWriter {
    const fd = tmpfile();
    if (fd == FAILED) die(`cannot create a temporary file in ${quoted(temporaryDirectory())}`);
    return new LineWriter(this.order, new Output(fd));
  }

  /** Turns the writer that `create` gave into a run. */
  rewind(writer: LineWriter): Input {
    const fd = writer.finish();
    lseek(fd, 0, SEEK_SET);
    return new Input(fd, "temporary file");
  }

  /** Replaces the newest `count` runs with a temporary file. */
  combine(count: i32 = this.inputs.length): void {
    const writer = this.create();
    this.merge(writer, count);
    this.inputs.push(this.rewind(writer));
  }

  /** Uses up the newest `count` runs. Of equal lines, that of the older run goes first. */
  merge(writer: LineWriter, count: i32 = this.inputs.length): void {
    const inputs = this.inputs.splice(this.inputs.length - count);
    const queue = new Array<Cursor>();
    for (let i = 0; i < inputs.length; i++) this.advance(new Cursor(inputs[i], i), queue);
    while (queue.length > 0) {
      const cursor = queue.pop();
      writer.write(cursor.input.address, cursor.input.length);
      this.advance(cursor, queue);
    }
  }

  /** Reads a run's next line, and puts the run into `queue`, which has the least line last. */
  private advance(cursor: Cursor, queue: Cursor[]): void {
    const input = cursor.input;
    if (!input.nextLine(this.order.delimiter)) return closeOrExit(input);
    cursor.summary = this.order.keys[0].summarize(input.address, input.address + input.length);
    let place = queue.push(cursor) - 1;
    for (; place > 0 && this.precedes(queue[place - 1], cursor); place--) queue[place] = queue[place - 1];
    queue[place] = cursor;
  }

  private precedes(left: Cursor, right: Cursor): bool {
    if (left.summary != right.summary) return left.summary < right.summary;
    const order = this.order.compare(
      left.input.address,
      left.input.length,
      right.input.address,
      right.input.length,
    );
    return order != 0 ? order < 0 : left.rank < right.rank;
  }
}

/** A run that is being merged, at its current line. */
class Cursor {
  summary: u64 = 0;

  constructor(
    readonly input: Input,
    readonly rank: i32,
  ) {}
}
