/** The files that sed reads and writes. */
import { O_CLOEXEC, O_RDONLY, STDERR_FILENO, STDIN_FILENO } from "../../../abi/fcntl";
import { errno, fail, FAILED } from "../../lib/libc/crt/errno";
import { exit, EXIT_SUCCESS } from "../../lib/libc/crt/exit";
import { shown, warn } from "../../lib/libc/stdio/err";
import { Input } from "../../lib/libc/stdio/input";
import { Output, stdout } from "../../lib/libc/stdio/output";
import { ByteBuffer } from "../../lib/libc/string/bytes";
import { creat, open, read } from "../../lib/libc/sys/files";
import { InPlace } from "./inplace";

const EXIT_BAD_INPUT = 2;
export const EXIT_IO_ERROR = 4;

/** The pattern space, or the hold space. */
export class Space {
  text: ByteBuffer = new ByteBuffer();
  /** False for a last line that had no delimiter, and so is printed without one. */
  terminated: bool = true;

  add(other: Space): void {
    this.text.append(other.text.address, other.text.length);
    this.terminated = other.terminated;
  }
}

/** Somewhere that lines go. */
export class Sink {
  /** A line went out with no delimiter, which must be made up for if anything follows. */
  private owesDelimiter: bool = false;

  constructor(
    readonly output: Output,
    readonly name: string,
    private readonly delimiter: u8,
  ) {}

  /** The output, ready for something that starts a line. */
  begin(): Output {
    if (this.owesDelimiter) this.output.putByte(this.delimiter);
    this.owesDelimiter = false;
    return this.output;
  }

  putLine(address: usize, length: i32, terminated: bool): void {
    const output = this.begin();
    output.write(address, length);
    if (terminated) output.putByte(this.delimiter);
    this.owesDelimiter = !terminated;
  }

  putText(text: string): void {
    this.begin().put(text);
    this.output.putByte(this.delimiter);
  }
}

export class Streams {
  /** Where the edited lines go. */
  sink: Sink;
  /** Of the line last read. */
  lineNumber: i64 = 0;
  fileName: string = "-";

  private status: i32 = EXIT_SUCCESS;
  private nextFile: i32 = 0;
  private input: Input | null = null;
  /** Whether `input` holds a line that was read only to see if there is one. */
  private hasPeeked: bool = false;
  private readonly unbufferedLine: ByteBuffer = new ByteBuffer(0);
  /** Those of the w and R commands. Commands that name the same file share it. */
  private readonly sinks: Sink[] = [];
  private readonly readers: Input[] = [];

  constructor(
    private readonly files: string[],
    readonly delimiter: u8,
    private readonly isSeparate: bool,
    private readonly isUnbuffered: bool,
    private readonly inPlace: InPlace | null,
  ) {
    const sink = new Sink(stdout, "/dev/stdout", delimiter);
    this.sink = sink;
    this.sinks.push(sink);
  }

  /** Adds the next line to `space`. Returns false if there is none. */
  readLine(space: Space): bool {
    if (!this.peek(true)) return false;
    const input = this.input!;
    this.hasPeeked = false;
    this.lineNumber++;
    if (this.fileName !== input.name) this.fileName = input.name;
    space.text.append(input.address, input.length);
    space.terminated = input.terminated;
    return true;
  }

  /** This may have to wait for more input, so it is asked only when the script needs to know. */
  get isAtLastLine(): bool {
    const input = this.input;
    return !(input && !input.drained) && !this.peek(!this.isSeparate && !this.inPlace);
  }

  /** Completes the current file, and returns the exit status. */
  finish(): i32 {
    this.closeFile();
    return this.status;
  }

  /** Exits, and leaves a file that is being edited in place as it was. */
  abort(status: i32 = EXIT_IO_ERROR): void {
    const inPlace = this.inPlace;
    if (inPlace) inPlace.abandon();
    exit(status);
  }

  sinkFor(path: string): Sink {
    for (let i = 0; i < this.sinks.length; i++) if (this.sinks[i].name == path) return this.sinks[i];
    const fd = path == "/dev/stderr" ? STDERR_FILENO : creat(path);
    if (fd == FAILED && !warn(`couldn't open file ${shown(path)}`)) this.abort();
    const sink = new Sink(new Output(fd, false), path, this.delimiter);
    this.sinks.push(sink);
    return sink;
  }

  /** What the w command writes can be read at once. */
  flush(sink: Sink): void {
    if (sink.output.flush()) return;
    fail(sink.output.error);
    warn(`couldn't write ${shown(sink.name)}`);
    this.abort();
  }

  readerOf(path: string): Input | null {
    for (let i = 0; i < this.readers.length; i++) if (this.readers[i].name == path) return this.readers[i];
    const input = openQuietly(path);
    if (input) this.readers.push(input);
    return input;
  }

  private peek(entersNextFile: bool): bool {
    if (this.isUnbuffered) stdout.flush();
    while (!this.hasPeeked) {
      const input = this.input;
      if (input && (this.isUnbuffered ? this.readUnbuffered(input) : input.nextLine(this.delimiter)))
        this.hasPeeked = true;
      else if (!entersNextFile || this.nextFile == this.files.length) return false;
      else this.openFile(this.files[this.nextFile++]);
    }
    return true;
  }

  /** Like `nextLine`, but leaves what follows the line to the next reader, even of a pipe. */
  private readUnbuffered(input: Input): bool {
    const line = this.unbufferedLine.clear();
    let count: i32;
    while (
      (count = read(input.fd, line.reserve(1), 1)) == 1 &&
      load<u8>(line.address + line.length) != this.delimiter
    )
      line.length++;
    if (count == FAILED) input.error = errno;
    input.address = line.address;
    input.length = line.length;
    input.terminated = count == 1;
    return input.terminated || line.length > 0;
  }

  private openFile(path: string): void {
    this.closeFile();
    const inPlace = this.inPlace;
    const input = Input.open(inPlace && path == "-" ? "./-" : path);
    this.input = input;
    if (this.isSeparate || inPlace) this.lineNumber = 0;
    if (!input) {
      this.status = EXIT_BAD_INPUT;
    } else if (inPlace) {
      const output = inPlace.begin(input);
      if (!output) this.abort();
      this.sink = new Sink(output!, path, this.delimiter);
    }
  }

  private closeFile(): void {
    const input = this.input;
    const inPlace = this.inPlace;
    this.input = null;
    if (input && (!input.close() || (inPlace && !inPlace.commit()))) this.abort();
  }
}

/** To the r and R commands, a file that cannot be read is an empty one. */
export function openQuietly(path: string): Input | null {
  const fd = path == "/dev/stdin" ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
  if (fd == FAILED) return null;
  return new Input(fd, path);
}
