import { Errno } from "../../abi/errno";
import { O_CREAT, O_NONBLOCK, O_WRONLY } from "../../abi/fcntl";
import { errno, FAILED } from "../lib/libc/crt/errno";
import { EXIT_FAILURE, EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { diex, quoted, warn, warnx } from "../lib/libc/stdio/err";
import { Options } from "../lib/libc/stdlib/getopt";
import { sizeArgument } from "../lib/libc/stdlib/number";
import { trimStart } from "../lib/libc/string/trim";
import { close, ftruncate, open } from "../lib/libc/sys/files";
import { fstat } from "../lib/libc/sys/stat";
import { referenceFile } from "../lib/libutil/files/owner";

const HELP = `usage: truncate [-c] [-r FILE] [-s [+-<>/%]SIZE] FILE...

Shrinks or extends files.

  -s, --size=SIZE       sets the size; or adds (+), takes away (-), makes it at most (<) or at
                        least (>) SIZE, or rounds it down (/) or up (%) to a multiple of SIZE
  -r, --reference=FILE  starts from the size of FILE
  -c, --no-create       makes no file

Lacks: -o.
`;

/** In place of a size to start from: each file's own. */
const OWN_SIZE: i64 = -1;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  if (options.last("sr") == "") options.usageError("you must specify either '--size' or '--reference'");
  const text = trimStart(options.value("s", "+0"));
  const operator = "+-<>/%".includes(text.charAt(0)) ? text.charAt(0) : "";
  const amount = sizeArgument(text.substring(operator.length), "number");
  if (amount == 0 && (operator == "/" || operator == "%")) diex("division by zero");
  if (options.has("r") && operator == "")
    options.usageError("you must specify a relative '--size' with '--reference'");
  const base = options.has("r") ? referenceFile(options, "r").size : OWN_SIZE;

  const paths = options.expectOperands(1);
  let status = EXIT_SUCCESS;
  for (let i = 0; i < paths.length; i++) {
    if (!resize(paths[i], !options.has("c"), base, operator, amount)) status = EXIT_FAILURE;
  }
  return status;
}

function resize(path: string, creates: bool, base: i64, operator: string, amount: i64): bool {
  const fd = open(path, O_WRONLY | O_NONBLOCK | (creates ? O_CREAT : 0));
  if (fd == FAILED)
    return (errno == Errno.ENOENT && !creates) || warn(`cannot open ${quoted(path)} for writing`);
  const file = fstat(fd);
  const size = newSize(base == OWN_SIZE && file ? file.size : base, operator, amount);
  const resized =
    size < 0
      ? warnx(`overflow extending size of file ${quoted(path)}`)
      : (file != null && ftruncate(fd, size) != FAILED) ||
        warn(`failed to truncate ${quoted(path)} at ${size} bytes`);
  close(fd);
  return resized;
}

/** Negative if it overflows. */
function newSize(size: i64, operator: string, amount: i64): i64 {
  if (operator == "+") return size + amount;
  if (operator == "-") return max(0, size - amount);
  if (operator == "<") return min(size, amount);
  if (operator == ">") return max(size, amount);
  if (operator == "/") return size - (size % amount);
  if (operator == "%") return size + ((amount - (size % amount)) % amount);
  return amount;
}
