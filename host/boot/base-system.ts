/** The files that every machine starts with. */
import { O_CREAT, O_WRONLY } from "../../abi/fcntl.js";
import { DEFFILEMODE } from "../../abi/stat.js";
import { USERS } from "../base/users.js";
import type { Calls } from "../binding/calls.js";
import type { Routine } from "../binding/routine.js";
import { addFile } from "../fs/operations.js";

export const LOCAL_BIN = "/usr/local/bin";
export const DEFAULT_PATH = `${LOCAL_BIN}:/usr/bin:/bin`;

export const SHELL = "/bin/sh";

/** The arguments that run `script`, with `operands` as its $0 and its parameters. */
export function shellCommand(script: string, operands: readonly string[] = []): string[] {
  return [SHELL, "-c", "--", script, ...(operands.length > 0 ? operands : ["sh"])];
}

const PUBLIC = 0o755;
const PRIVATE = 0o700;
const SHARED = 0o1777;

const DIRECTORIES: readonly [string, number][] = [
  ["/bin", PUBLIC],
  ["/dev", PUBLIC],
  ["/etc", PUBLIC],
  ["/home", PUBLIC],
  [USERS.user.home, PUBLIC],
  [USERS.root.home, PRIVATE],
  ["/mnt", PUBLIC],
  ["/proc", PUBLIC],
  ["/tmp", SHARED],
  ["/usr", PUBLIC],
  ["/usr/local", PUBLIC],
  [LOCAL_BIN, PUBLIC],
  ["/var", PUBLIC],
  ["/var/log", PUBLIC],
  ["/var/tmp", SHARED],
];

/** `root` must be a process of the root user. */
export function* installBaseSystem(root: Calls): Routine {
  root.umask(0);
  for (const [path, mode] of DIRECTORIES) yield* root.mkdir(path, mode);
  root.close(yield* root.open("/var/log/messages", O_WRONLY | O_CREAT, DEFFILEMODE));
  root.umask(0o022);
  yield* root.chown(USERS.user.home, USERS.user.uid, USERS.user.gid);
  yield* root.symlink("../bin", "/usr/bin");
  yield* root.mount("devfs", "/dev");
  yield* root.mount("procfs", "/proc");

  const users = Object.values(USERS);
  yield* addFile(
    root,
    "/etc/passwd",
    users.map((u) => `${u.name}:x:${u.uid}:${u.gid}:${u.name}:${u.home}:/bin/sh\n`).join(""),
  );
  yield* addFile(root, "/etc/group", users.map((u) => `${u.name}:x:${u.gid}:\n`).join(""));
  yield* addFile(root, "/etc/hostname", "kwasi\n");
  yield* addFile(root, "/etc/os-release", "NAME=kwasi\nID=kwasi\nPRETTY_NAME=kwasi\n");
}
