import { strerror } from "../../abi/errno";
import { getenv } from "../lib/libc/crt/environment";
import { EXIT_FAILURE, EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { joinPath } from "../lib/libc/fs/path";
import { die, diex, quoted } from "../lib/libc/stdio/err";
import { stdout } from "../lib/libc/stdio/output";
import { mkdtemp, mkstemp, randomName, temporaryDirectory } from "../lib/libc/stdio/temporary";
import { Options } from "../lib/libc/stdlib/getopt";
import { remove } from "../lib/libc/sys/names";

const HELP = `usage: mktemp [-dqtu] [-p DIRECTORY] [TEMPLATE]

Makes a file with a name that nobody else has, and prints the name.

  -d, --directory           makes a directory
  -u, --dry-run             makes nothing
  -q, --quiet               does not report a failure to make it
  -p DIRECTORY              puts TEMPLATE in DIRECTORY
      --tmpdir[=DIRECTORY]  the same, or in $TMPDIR, or in /tmp
  -t                        puts TEMPLATE in $TMPDIR, or the directory of -p, or /tmp
      --suffix=SUFFIX       adds SUFFIX to TEMPLATE

The last run of Xs in TEMPLATE, at least three, is made random. The default is --tmpdir tmp.XXXXXXXXXX.
`;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  const operands = options.expectOperands(0, 1);
  const template = operands.length > 0 ? operands[0] : "tmp.XXXXXXXXXX";
  const end = template.lastIndexOf("X") + 1;
  const suffix = options.value("suffix", template.substring(end));
  if (options.has("suffix") && end < template.length)
    diex(`with --suffix, template ${quoted(template)} must end in X`);
  if (!template.substring(0, end).endsWith("XXX")) diex(`too few X's in template ${quoted(template)}`);
  if (suffix.includes("/")) diex(`invalid suffix ${quoted(suffix)}, contains directory separator`);

  const stem = placed(template.substring(0, end), options);
  const path = make(stem, suffix, options);
  if (path === null) {
    if (!options.has("q"))
      die(
        `failed to create ${options.has("d") ? "directory" : "file"} via template ${quoted(stem + suffix)}`,
      );
    return EXIT_FAILURE;
  }
  // A file whose name nobody has been told is of no use.
  stdout.diesOnError = false;
  stdout.putLine(path);
  if (stdout.flush()) return EXIT_SUCCESS;
  if (!options.has("u")) remove(path);
  diex(`write error: ${strerror(stdout.error)}`);
  return EXIT_FAILURE;
}

function placed(template: string, options: Options): string {
  if (options.operands.length > 0 && options.last("pt") == "" && !options.has("tmpdir")) return template;
  if (options.has("t") ? template.includes("/") : template.startsWith("/")) {
    diex(`invalid template ${quoted(template)}: it names a directory of its own`);
  }
  const chosen = options.value("p", options.value("tmpdir"));
  const isOverridden = options.has("t") && getenv("TMPDIR") !== null;
  return joinPath(chosen == "" || isOverridden ? temporaryDirectory() : chosen, template);
}

function make(template: string, suffix: string, options: Options): string | null {
  if (options.has("u")) return randomName(template, suffix);
  if (options.has("d")) return mkdtemp(template, suffix);
  const file = mkstemp(template, suffix);
  if (!file) return null;
  return file.path;
}
