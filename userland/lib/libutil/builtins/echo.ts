/** echo, for the program and for the shell. */
import { stdout } from "../../libc/stdio/output";
import { ByteBuffer, NEWLINE, SPACE } from "../../libc/string/bytes";
import { Dialect, putUnescaped } from "../../libc/string/escape";

/** `replacesEscapes` is what happens with neither -e nor -E. */
export function echo(args: string[], replacesEscapes: bool): void {
  let endsLine = true;
  let first = 0;
  for (; first < args.length && isOptions(args[first]); first++) {
    for (let i = 1; i < args[first].length; i++) {
      const letter = args[first].charAt(i);
      if (letter == "n") endsLine = false;
      else replacesEscapes = letter == "e";
    }
  }

  const line = new ByteBuffer();
  let isStopped = false;
  for (let i = first; i < args.length && !isStopped; i++) {
    if (i > first) line.push(SPACE);
    if (replacesEscapes) isStopped = !putUnescaped(line, args[i], Dialect.Echo);
    else line.put(args[i]);
  }
  if (endsLine && !isStopped) line.push(NEWLINE);
  stdout.write(line.address, line.length);
}

/** Anything else that starts with a dash is printed, as POSIX requires. */
function isOptions(arg: string): bool {
  if (arg.length < 2 || !arg.startsWith("-")) return false;
  for (let i = 1; i < arg.length; i++) if (!"neE".includes(arg.charAt(i))) return false;
  return true;
}
