/** The machine's devices: their names, numbers and drivers. */
import { STDERR_FILENO, STDIN_FILENO, STDOUT_FILENO } from "../../abi/fcntl";
import { DevfsMount } from "../../vfs/devfs/devfs";
import { makedev } from "../../vfs/device";
import { DescriptorAlias, DescriptorDirectory } from "./fd";
import { FullDevice, NullDevice, RandomDevice, ZeroDevice } from "./memory";

/** The memory devices have the numbers that Linux gives them. */
const MEMORY_MAJOR = 1;
const ALIAS_MAJOR = 22;

export function makeDevfs(): DevfsMount {
  const mount = new DevfsMount();
  const top = mount.top;
  top.addDevice("null", makedev(MEMORY_MAJOR, 3), new NullDevice());
  top.addDevice("zero", makedev(MEMORY_MAJOR, 5), new ZeroDevice());
  top.addDevice("full", makedev(MEMORY_MAJOR, 7), new FullDevice());
  top.addDevice("random", makedev(MEMORY_MAJOR, 8), new RandomDevice());
  top.addDevice("urandom", makedev(MEMORY_MAJOR, 9), new RandomDevice());
  top.addDevice("stdin", makedev(ALIAS_MAJOR, STDIN_FILENO), new DescriptorAlias(STDIN_FILENO));
  top.addDevice("stdout", makedev(ALIAS_MAJOR, STDOUT_FILENO), new DescriptorAlias(STDOUT_FILENO));
  top.addDevice("stderr", makedev(ALIAS_MAJOR, STDERR_FILENO), new DescriptorAlias(STDERR_FILENO));
  top.add("fd", new DescriptorDirectory(mount));
  return mount;
}
