/** The machine's devices: their names, numbers and drivers. */
import { STDERR_FILENO, STDIN_FILENO, STDOUT_FILENO } from "../../abi/fcntl";
import { DevfsMount } from "../../vfs/fs/devfs/devfs";
import { makedev } from "../../vfs/special";
import { ControllingTerminal, PtsDirectory, PtyFactory } from "../tty/pty";
import { DescriptorAlias, DescriptorDirectory } from "./fd";
import { FullDevice, NullDevice, RandomDevice, ZeroDevice } from "./memory";

/** Memory and terminal devices have the numbers that Linux gives them. */
const MEMORY_MAJOR = 1;
const TERMINAL_MAJOR = 5;
const ALIAS_MAJOR = 22;

export function makeDevfs(flags: i32): DevfsMount {
  const mount = new DevfsMount(flags);
  const top = mount.top;
  top.addDevice("null", makedev(MEMORY_MAJOR, 3), new NullDevice());
  top.addDevice("zero", makedev(MEMORY_MAJOR, 5), new ZeroDevice());
  top.addDevice("full", makedev(MEMORY_MAJOR, 7), new FullDevice());
  top.addDevice("random", makedev(MEMORY_MAJOR, 8), new RandomDevice());
  top.addDevice("urandom", makedev(MEMORY_MAJOR, 9), new RandomDevice());
  top.addDevice("stdin", makedev(ALIAS_MAJOR, STDIN_FILENO), new DescriptorAlias(STDIN_FILENO));
  top.addDevice("stdout", makedev(ALIAS_MAJOR, STDOUT_FILENO), new DescriptorAlias(STDOUT_FILENO));
  top.addDevice("stderr", makedev(ALIAS_MAJOR, STDERR_FILENO), new DescriptorAlias(STDERR_FILENO));
  top.addDevice("tty", makedev(TERMINAL_MAJOR, 0), new ControllingTerminal());
  top.addDevice("ptmx", makedev(TERMINAL_MAJOR, 2), new PtyFactory());
  top.add("pts", new PtsDirectory(mount));
  top.add("fd", new DescriptorDirectory(mount));
  return mount;
}
