/** The system's log. There is no daemon: everyone appends to one file, a whole line to a write. */
import { O_APPEND, O_CLOEXEC, O_CREAT, O_WRONLY } from "../../../../abi/fcntl";
import { FAILED } from "../crt/errno";
import { open } from "../sys/files";
import { die } from "./err";

export const LOG_PATH = "/var/log/messages";

/** Exits if it cannot. */
export function openLog(): i32 {
  const fd = open(LOG_PATH, O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC);
  if (fd == FAILED) die(LOG_PATH);
  return fd;
}
