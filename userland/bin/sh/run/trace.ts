/** `set -x`. */
import { STDERR_FILENO } from "../../../../abi/fcntl";
import { writeString } from "../../../lib/libc/sys/files";
import { quotedIfNeeded } from "../characters";
import { expandPrompt } from "../interactive/prompt";
import { Assignment } from "../syntax/tree";
import { valueOf } from "../variables";
import { CommandName } from "./names";
import { descriptorBefore } from "./redirect";

/** Writes to standard error as it was at `mark`, before the command's own redirections. */
export function trace(assignments: Assignment[], name: CommandName | null, args: string[], mark: i32): void {
  const words = new Array<string>();
  for (let i = 0; i < assignments.length; i++) {
    const variable = assignments[i].variable;
    words.push(`${variable.name}=${quotedIfNeeded(variable.valueOr(""))}`);
  }
  if (name) words.push(quotedIfNeeded(name.text));
  for (let i = 0; i < args.length; i++) words.push(quotedIfNeeded(args[i]));
  writeString(descriptorBefore(STDERR_FILENO, mark), `${expandPrompt(valueOf("PS4"))}${words.join(" ")}\n`);
}
