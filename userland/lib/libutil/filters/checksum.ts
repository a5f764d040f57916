/** The one driver of md5sum, sha256sum and their kin. An algorithm is known by its tag, such as "SHA256". */
import { Errno } from "../../../../abi/errno";
import { F_OK } from "../../../../abi/fcntl";
import { errno, FAILED } from "../../libc/crt/errno";
import { EXIT_FAILURE, EXIT_SUCCESS } from "../../libc/crt/exit";
import { shown, warnx } from "../../libc/stdio/err";
import { Input } from "../../libc/stdio/input";
import { stdout } from "../../libc/stdio/output";
import { Options } from "../../libc/stdlib/getopt";
import { digitValue } from "../../libc/stdlib/number";
import { NEWLINE } from "../../libc/string/bytes";
import { trimEnd, trimStart } from "../../libc/string/trim";
import { access } from "../../libc/sys/stat";
import { Digest } from "../../libmd/digest";
import { Md5 } from "../../libmd/md5";
import { Sha1 } from "../../libmd/sha1";
import { Sha256, Sha512 } from "../../libmd/sha2";

/** The end of each such utility's help. */
export const CHECKSUM_OPTIONS = `
  -b, --binary          marks each name with *
  -t, --text            marks it with a space, which is the default
      --tag             prints ALGORITHM (FILE) = SUM
  -z, --zero            ends lines with NUL, and does not escape names
  -c, --check           reads lists of sums, and checks the files that they name
      --ignore-missing  passes over files that do not exist
      --quiet           does not print OK
      --status          prints no results
      --strict          fails if a line is improperly formatted
  -w, --warn            names each such line
`;

const CHECKING_OPTIONS: StaticArray<string> = ["ignore-missing", "quiet", "status", "strict", "w"];

export function newDigest(algorithm: string): Digest | null {
  if (algorithm == "MD5") return new Md5();
  if (algorithm == "SHA1") return new Sha1();
  if (algorithm == "SHA224") return new Sha256(224);
  if (algorithm == "SHA256") return new Sha256(256);
  if (algorithm == "SHA384") return new Sha512(384);
  if (algorithm == "SHA512") return new Sha512(512);
  if (algorithm == "SHA512/224") return new Sha512(224);
  if (algorithm == "SHA512/256") return new Sha512(256);
  return null;
}

export function checksumMain(args: string[], help: string, algorithm: string): i32 {
  const options = new Options(args, help + CHECKSUM_OPTIONS);
  return sumOrCheck(options, algorithm, options.has("tag"));
}

/** Under -c, `algorithm` may be "", for whichever each line's tag names. */
export function sumOrCheck(options: Options, algorithm: string, tagged: bool): i32 {
  const checks = options.has("c");
  if (checks && (options.has("tag") || options.last("btz") != "")) {
    options.usageError("-b, -t, -z and --tag are meaningless when verifying checksums");
  }
  for (let i = 0; i < CHECKING_OPTIONS.length && !checks; i++) {
    if (options.has(CHECKING_OPTIONS[i]))
      options.usageError("an option is meaningful only when verifying checksums");
  }
  const files = options.files;
  let status = EXIT_SUCCESS;
  for (let i = 0; i < files.length; i++) {
    const succeeded = checks
      ? new Checker(options, algorithm).checkList(files[i])
      : printSum(files[i], algorithm, tagged, options);
    if (!succeeded) status = EXIT_FAILURE;
  }
  return status;
}

/** Null, after a diagnostic, unless the whole file could be read. */
function sumOf(path: string, digest: Digest): string | null {
  const input = Input.open(path);
  if (!input) return null;
  while (input.nextChunk()) digest.update(input.address, input.length);
  if (!input.close()) return null;
  return digest.finish();
}

function printSum(path: string, algorithm: string, tagged: bool, options: Options): bool {
  const sum = sumOf(path, newDigest(algorithm)!);
  if (sum === null) return false;
  const name = options.has("z") ? path : escapeName(path);
  if (name != path) stdout.put("\\");
  stdout.put(
    tagged ? `${algorithm} (${name}) = ${sum}` : sum + (options.last("bt") == "b" ? " *" : "  ") + name,
  );
  stdout.putByte(options.has("z") ? 0 : NEWLINE);
  return true;
}

function escapeName(name: string): string {
  return name.replaceAll("\\", "\\\\").replaceAll("\n", "\\n").replaceAll("\r", "\\r");
}

function unescapeName(name: string): string {
  const parts = name.split("\\\\");
  for (let i = 0; i < parts.length; i++) parts[i] = parts[i].replaceAll("\\n", "\n").replaceAll("\\r", "\r");
  return parts.join("\\");
}

/** Compares hexadecimal numbers of one length, in either case. */
function isSameSum(left: string, right: string): bool {
  let i = 0;
  while (i < left.length && digitValue(left.charCodeAt(i)) == digitValue(right.charCodeAt(i))) i++;
  return i == left.length;
}

function hexadecimalPrefix(text: string): i32 {
  let length = 0;
  while (digitValue(text.charCodeAt(length)) < 16) length++;
  return length;
}

/** Checks one list. */
class Checker {
  private malformed: i32 = 0;
  private unreadable: i32 = 0;
  private mismatched: i32 = 0;
  private matched: i32 = 0;
  private missing: i32 = 0;

  constructor(
    private readonly options: Options,
    private readonly algorithm: string,
  ) {}

  checkList(path: string): bool {
    const input = Input.open(path);
    if (!input) return false;
    for (let number = 1; input.nextLine(); number++) {
      const text = input.text;
      const line = text.endsWith("\r") ? text.slice(0, -1) : text;
      if (line == "" || line.startsWith("#") || this.checkLine(trimStart(line))) continue;
      this.malformed++;
      if (this.options.has("w")) warnx(`${shown(path)}: ${number}: improperly formatted checksum line`);
    }
    return input.close() && this.summarize(path);
  }

  /** False if the line is neither "SUM  NAME" nor "TAG (NAME) = SUM". */
  private checkLine(line: string): bool {
    const isEscaped = line.startsWith("\\");
    if (isEscaped) line = line.substring(1);
    let algorithm = this.algorithm;
    let sum = line.substring(0, hexadecimalPrefix(line));
    let name: string;
    if (sum != "" && (line.charAt(sum.length) == " " || line.charAt(sum.length) == "\t")) {
      name = line.substring(sum.length + 1);
      if (name.startsWith(" ") || name.startsWith("*")) name = name.substring(1);
    } else {
      const opening = line.indexOf("(");
      const closing = line.lastIndexOf(")");
      const rest = trimStart(line.substring(closing + 1));
      if (opening < 0 || closing < opening || !rest.startsWith("=")) return false;
      algorithm = trimEnd(line.substring(0, opening));
      name = line.substring(opening + 1, closing);
      sum = trimStart(rest.substring(1));
    }
    const digest = newDigest(algorithm);
    if (!digest || (this.algorithm != "" && algorithm != this.algorithm) || name == "") return false;
    if (sum.length != 2 * digest.size || hexadecimalPrefix(sum) != sum.length) return false;
    this.checkFile(isEscaped ? unescapeName(name) : name, digest, sum);
    return true;
  }

  private checkFile(path: string, digest: Digest, expected: string): void {
    if (
      this.options.has("ignore-missing") &&
      path != "-" &&
      access(path, F_OK) == FAILED &&
      errno == Errno.ENOENT
    ) {
      this.missing++;
      return;
    }
    const actual = sumOf(path, digest);
    if (actual === null) {
      this.unreadable++;
      this.printResult(path, "FAILED open or read");
    } else if (!isSameSum(actual, expected)) {
      this.mismatched++;
      this.printResult(path, "FAILED");
    } else {
      this.matched++;
      if (!this.options.has("quiet")) this.printResult(path, "OK");
    }
  }

  private printResult(path: string, result: string): void {
    if (!this.options.has("status"))
      stdout.putLine(`${path.includes("\n") ? "\\" + escapeName(path) : path}: ${result}`);
  }

  private summarize(path: string): bool {
    const failed = this.unreadable + this.mismatched;
    if (failed + this.matched + this.missing == 0)
      return warnx(`${shown(path)}: no properly formatted checksum lines found`);
    if (!this.options.has("status")) {
      warnOfCount(this.malformed, "line is", "lines are", "improperly formatted");
      warnOfCount(this.unreadable, "listed file", "listed files", "could not be read");
      warnOfCount(this.mismatched, "computed checksum", "computed checksums", "did NOT match");
      if (this.matched == 0 && this.missing > 0) warnx(`${shown(path)}: no file was verified`);
    }
    return failed == 0 && this.matched > 0 && !(this.malformed > 0 && this.options.has("strict"));
  }
}

function warnOfCount(count: i32, one: string, several: string, predicate: string): void {
  if (count > 0) warnx(`WARNING: ${count} ${count == 1 ? one : several} ${predicate}`);
}
