/** Files and directories with names that nobody else has. */
import { Errno } from "../../../../abi/errno";
import { O_CREAT, O_EXCL, O_RDWR } from "../../../../abi/fcntl";
import { S_IRWXU } from "../../../../abi/stat";
import { getenv } from "../crt/environment";
import { errno, fail, FAILED } from "../crt/errno";
import { joinPath } from "../fs/path";
import { open } from "../sys/files";
import { mkdir, unlink } from "../sys/names";
import { getrandom } from "../sys/random";

const LETTERS = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
const ATTEMPTS = 1000;
const PRIVATE_FILE = 0o600;

export class TemporaryFile {
  constructor(
    readonly fd: i32,
    readonly path: string,
  ) {}
}

export function temporaryDirectory(): string {
  const chosen = getenv("TMPDIR");
  return chosen !== null && chosen != "" ? chosen : "/tmp";
}

/** `template` with its trailing Xs made random, and then `suffix`. */
export function randomName(template: string, suffix: string = ""): string {
  let end = template.length;
  while (end > 0 && template.charAt(end - 1) == "X") end--;
  let name = template.substring(0, end);
  const word = memory.data(sizeof<u32>(), 4);
  while (name.length < template.length) {
    getrandom(word, sizeof<u32>());
    name += LETTERS.charAt(load<u32>(word) % LETTERS.length);
  }
  return name + suffix;
}

export function mkstemp(template: string, suffix: string = ""): TemporaryFile | null {
  fail(Errno.EEXIST);
  for (let attempt = 0; attempt < ATTEMPTS && errno == Errno.EEXIST; attempt++) {
    const path = randomName(template, suffix);
    const fd = open(path, O_RDWR | O_CREAT | O_EXCL, PRIVATE_FILE);
    if (fd != FAILED) return new TemporaryFile(fd, path);
  }
  return null;
}

export function mkdtemp(template: string, suffix: string = ""): string | null {
  fail(Errno.EEXIST);
  for (let attempt = 0; attempt < ATTEMPTS && errno == Errno.EEXIST; attempt++) {
    const path = randomName(template, suffix);
    if (mkdir(path, S_IRWXU) != FAILED) return path;
  }
  return null;
}

/** The descriptor of a file with no name, which is gone when it is closed. */
export function tmpfile(): i32 {
  const file = mkstemp(joinPath(temporaryDirectory(), "tmp.XXXXXXXX"));
  if (!file) return FAILED;
  unlink(file.path);
  return file.fd;
}
