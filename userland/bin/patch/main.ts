import { FAILED } from "../../lib/libc/crt/errno";
import { EXIT_FAILURE, EXIT_SUCCESS, setFailureStatus } from "../../lib/libc/crt/exit";
import { die, diex, shown } from "../../lib/libc/stdio/err";
import { Input, readRest } from "../../lib/libc/stdio/input";
import { Options } from "../../lib/libc/stdlib/getopt";
import { integerArgument } from "../../lib/libc/stdlib/number";
import { chdir } from "../../lib/libc/sys/names";
import { Patch } from "./hunk";
import { PatchReader, STRIP_ALL } from "./read";
import { Session } from "./session";

const HELP = `usage: patch [-bEflNRst] [-p COUNT] [-d DIR] [-i PATCH] [-o OUT] [-r REJECTS] [FILE [PATCH]]

Applies unified, context, normal and git diffs to files.

  -p, --strip=COUNT            takes COUNT components off each name, and not all but the last
  -d, --directory=DIR          works in DIR
  -i, --input=PATCH            reads PATCH, and not standard input
  -o, --output=OUT             writes the results to OUT
  -r, --reject-file=REJECTS    saves hunks that fail in REJECTS, and not in FILE.rej
  -R, --reverse                undoes the patch
  -N, --forward                skips a patch that seems to be applied already
  -t, --batch                  undoes such a patch, without asking
  -f, --force                  tries such a patch anyway, without asking
  -F, --fuzz=LINES             lets LINES of context at each end of a hunk differ, and not 2
  -l, --ignore-whitespace      lets any run of blanks match any other
  -b, --backup                 keeps each original as FILE.orig
  -z, --suffix=SUFFIX          ends such names with SUFFIX instead
      --no-backup-if-mismatch  keeps none just because the patch did not fit exactly
  -E, --remove-empty-files     removes a file that is left empty
  -s, --silent, --quiet        tells only of trouble
      --dry-run                changes nothing
      --binary                 keeps the carriage returns of a patch saved with CRLF
  -u, --unified                is not needed, since the format is recognized
  -c, --context                likewise
  -n, --normal                 likewise

Lacks: ed scripts, -D, indented patches, git's binary diffs and links. Rejects are always unified.
`;

const TROUBLE = 2;

export function main(args: string[]): i32 {
  setFailureStatus(TROUBLE);
  const options = new Options(args, HELP);
  const operands = options.expectOperands(0, 2);
  const strip = options.has("p")
    ? i32(integerArgument(options.value("p"), "strip count", 0, i32.MAX_VALUE))
    : STRIP_ALL;
  if (options.has("d") && chdir(options.value("d")) == FAILED) die(shown(options.value("d")));
  const input = Input.open(operands.length > 1 ? operands[1] : options.value("i", "-"));
  if (!input) return TROUBLE;
  const text = readRest(input);
  if (!input.close()) return TROUBLE;

  // All of it is read first, so that a malformed patch changes nothing.
  const reader = new PatchReader(text.toString(), strip, options.has("binary"));
  const patches = new Array<Patch>();
  for (let patch = reader.next(); patch; patch = reader.next()) patches.push(patch);
  if (patches.length == 0 && text.length > 0) diex("only garbage was found in the patch input");

  const session = new Session(options);
  let status = EXIT_SUCCESS;
  for (let i = 0; i < patches.length; i++) if (!session.apply(patches[i])) status = EXIT_FAILURE;
  return status;
}
