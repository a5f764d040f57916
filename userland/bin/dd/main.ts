import { Errno } from "../../../abi/errno";
import {
  O_CREAT,
  O_EXCL,
  O_RDONLY,
  O_TRUNC,
  O_WRONLY,
  SEEK_CUR,
  STDIN_FILENO,
  STDOUT_FILENO,
} from "../../../abi/fcntl";
import { Disposition, Signal } from "../../../abi/signal";
import { errno, FAILED } from "../../lib/libc/crt/errno";
import { exit, EXIT_FAILURE, EXIT_SUCCESS } from "../../lib/libc/crt/exit";
import { die, quoted, warn, warnx } from "../../lib/libc/stdio/err";
import { Options } from "../../lib/libc/stdlib/getopt";
import { ByteBuffer, SPACE } from "../../lib/libc/string/bytes";
import { close, fsync, ftruncate, lseek, open, read, write } from "../../lib/libc/sys/files";
import { defaultSignal, dispositionOf, raise, sigaction } from "../../lib/libc/sys/signal";
import { fstat } from "../../lib/libc/sys/stat";
import { isAllZero } from "../../lib/libutil/files/copy";
import { Converter } from "./convert";
import { Flag, Plan } from "./plan";
import { Tally } from "./tally";

const HELP = `usage: dd [NAME=VALUE...]

Copies a file in blocks, and can convert it.

  if=FILE, of=FILE   reads and writes these instead of standard input and output
  ibs=N, obs=N       reads and writes N bytes at a time, instead of 512
  bs=N               sets both, and writes each block as it is read
  count=N            copies only N blocks
  skip=N, seek=N     starts N blocks into the input, or the output; also iseek and oseek
  cbs=N              the length of a record, for block and unblock
  conv=LIST          notrunc, nocreat, excl, sparse, fsync, fdatasync, noerror, sync, swab,
                     lcase, ucase, block, unblock
  iflag=LIST         fullblock, count_bytes, skip_bytes, nonblock, nofollow
  oflag=LIST         append, seek_bytes, sync, dsync, nonblock, nofollow
  status=LEVEL       none, noxfer or progress

N may have a suffix such as K, MB or b, and may be a product such as 2x4K. A count that ends in B is of bytes.

Lacks: conv=ascii, ebcdic and ibm.
`;

/** For the signal handler. */
let tally: Tally | null = null;

function onSignal(signal: i32): void {
  tally!.report();
  if (signal == Signal.SIGUSR1) return;
  defaultSignal(signal);
  raise(signal);
}

export function main(args: string[]): i32 {
  const copier = new Copier(new Plan(new Options(args, HELP)));
  tally = copier.tally;
  sigaction(Signal.SIGUSR1, onSignal);
  if (dispositionOf(Signal.SIGINT) != Disposition.Ignore) sigaction(Signal.SIGINT, onSignal);
  copier.run();
  copier.tally.report();
  return EXIT_SUCCESS;
}

function openOrDie(path: string, flags: i32): i32 {
  const fd = open(path, flags);
  if (fd == FAILED) die(`failed to open ${quoted(path)}`);
  return fd;
}

class Copier {
  readonly tally: Tally;
  private readonly block: ByteBuffer;
  /** Converted bytes that do not yet fill an output block. */
  private readonly pending: ByteBuffer = new ByteBuffer();
  private input: i32 = STDIN_FILENO;
  private output: i32 = STDOUT_FILENO;
  private endsInHole: bool = false;

  constructor(private readonly plan: Plan) {
    this.tally = new Tally(plan.status);
    this.block = new ByteBuffer(plan.inputBlock);
  }

  run(): void {
    const plan = this.plan;
    if (plan.inputPath != "") this.input = openOrDie(plan.inputPath, O_RDONLY | plan.inputFlags);
    this.openOutput();
    this.skipInput();
    const converter = new Converter(plan, this.tally, this.pending);
    // A block that comes short counts as one all the same.
    for (
      let left = plan.limit;
      left > 0 && this.readBlock(i32(min<i64>(left, plan.inputBlock)));
      left -= plan.inputBlock
    ) {
      if (plan.keepsBlocks) this.writeBlock(this.block.address, this.block.length);
      else {
        converter.convert(this.block);
        this.writePending(plan.outputBlock);
      }
      this.tally.showProgress();
    }
    converter.finish();
    this.writePending(1);
    this.closeOutput();
  }

  /** Even a failure is followed by the counts. */
  private abort(message: string): void {
    warn(message);
    this.tally.report();
    exit(EXIT_FAILURE);
  }

  private openOutput(): void {
    const plan = this.plan;
    const truncates = plan.outputPath != "" && !plan.has(Flag.Notrunc);
    if (plan.outputPath != "") {
      const creation = (plan.has(Flag.Nocreat) ? 0 : O_CREAT) | (plan.has(Flag.Excl) ? O_EXCL : 0);
      const flags = O_WRONLY | creation | plan.outputFlags | (truncates && plan.seek == 0 ? O_TRUNC : 0);
      this.output = openOrDie(plan.outputPath, flags);
    }
    if (plan.seek == 0) return;
    if (truncates && fstat(this.output)!.isRegular && ftruncate(this.output, plan.seek) == FAILED) {
      die(`failed to truncate to ${plan.seek} bytes in output file ${plan.outputName}`);
    }
    if (lseek(this.output, plan.seek, SEEK_CUR) == FAILED) this.abort(`${plan.outputName}: cannot seek`);
  }

  private closeOutput(): void {
    if (this.endsInHole) {
      const end = lseek(this.output, 0, SEEK_CUR);
      const file = fstat(this.output)!;
      if (file.isRegular && file.size < end && ftruncate(this.output, end) == FAILED) this.failToWrite();
    }
    if (this.plan.has(Flag.Fsync | Flag.Fdatasync) && fsync(this.output) == FAILED) this.failToWrite();
    if (close(this.output) == FAILED) this.failToWrite();
  }

  private failToWrite(): void {
    this.abort(`error writing ${this.plan.outputName}`);
  }

  private skipInput(): void {
    const plan = this.plan;
    if (plan.skip == 0) return;
    const position = lseek(this.input, plan.skip, SEEK_CUR);
    const file = fstat(this.input)!;
    let isShort = file.isRegular && file.size > 0 && position > file.size;
    for (let left = plan.skip; position == FAILED && left > 0 && !isShort; left -= plan.inputBlock) {
      const count = this.readSome(i32(min<i64>(left, plan.inputBlock)));
      if (count == FAILED) this.abort(`error reading ${plan.inputName}`);
      isShort = count == 0;
    }
    if (isShort && plan.status != "none") warnx(`${plan.inputName}: cannot skip to specified offset`);
  }

  /** One read; or under iflag=fullblock, as many as it takes. */
  private readSome(size: i32): i32 {
    let length = 0;
    while (length < size) {
      const count = read(this.input, this.block.address + length, size - length);
      if (count == FAILED && errno == Errno.EINTR) continue;
      if (count == FAILED) return length > 0 ? length : FAILED;
      length += count;
      if (count == 0 || !this.plan.has(Flag.Fullblock)) break;
    }
    return length;
  }

  /** False at the end. */
  private readBlock(size: i32): bool {
    const plan = this.plan;
    const count = this.readSome(size);
    if (count == 0) return false;
    if (count == FAILED) {
      if (!plan.has(Flag.Noerror)) this.abort(`error reading ${plan.inputName}`);
      warn(`error reading ${plan.inputName}`);
      this.tally.report();
      lseek(this.input, size, SEEK_CUR);
    }
    const block = this.block;
    block.length = max(count, 0);
    if (count != FAILED || plan.has(Flag.Sync)) this.tally.input.count(count == plan.inputBlock);
    if (plan.has(Flag.Sync)) {
      memory.fill(
        block.address + block.length,
        plan.has(Flag.Block | Flag.Unblock) ? SPACE : 0,
        plan.inputBlock - block.length,
      );
      block.length = plan.inputBlock;
    }
    return true;
  }

  /** Writes output blocks while at least `least` bytes are pending. */
  private writePending(least: i32): void {
    const pending = this.pending;
    let done = 0;
    while (pending.length - done >= least) {
      const length = min(pending.length - done, this.plan.outputBlock);
      this.writeBlock(pending.address + done, length);
      done += length;
    }
    pending.length -= done;
    if (done > 0) memory.copy(pending.address, pending.address + done, pending.length);
  }

  private writeBlock(address: usize, length: i32): void {
    if (length == 0) return;
    this.endsInHole =
      this.plan.has(Flag.Sparse) &&
      isAllZero(address, length) &&
      lseek(this.output, length, SEEK_CUR) != FAILED;
    let done = this.endsInHole ? length : 0;
    while (done < length) {
      const count = write(this.output, address + done, length - done);
      if (count == FAILED && errno != Errno.EINTR) break;
      done += max(count, 0);
    }
    this.tally.bytes += done;
    if (done > 0) this.tally.output.count(done == this.plan.outputBlock);
    if (done < length) this.failToWrite();
  }
}
