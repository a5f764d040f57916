/** The syntaxes that -regextype can choose for -regex. */
import { diex, quoted } from "../../lib/libc/stdio/err";
import { REG_EXTENDED, REG_ICASE, REG_WHOLE, Regex, regexError } from "../../lib/libregex/regex";

/** `type` is without any "posix-". Exits if it or the pattern is wrong. */
export function compileRegex(pattern: string, type: string, foldsCase: bool): Regex {
  const isExtended = ["extended", "egrep", "awk", "gnu-awk"].includes(type);
  const isEmacs = type == "emacs" || type == "findutils-default";
  if (!isExtended && !isEmacs && !["basic", "grep", "sed", "ed"].includes(type))
    diex(`unknown regular expression type ${quoted(type)}`);
  const flags = REG_WHOLE | (isExtended ? REG_EXTENDED : 0) | (foldsCase ? REG_ICASE : 0);
  const regex = Regex.compile(isEmacs ? fromEmacs(pattern) : pattern, flags);
  if (!regex) diex(regexError);
  return regex!;
}

/** Emacs's syntax is the basic one, except that + and ? are special without a backslash. */
function fromEmacs(pattern: string): string {
  const pieces = new Array<string>();
  for (let i = 0; i < pattern.length;) {
    const bracket =
      pattern.charAt(i) == "[" ? pattern.indexOf("]", i + (pattern.charAt(i + 1) == "^" ? 3 : 2)) : -1;
    const end = bracket >= 0 ? bracket + 1 : i + (pattern.charAt(i) == "\\" ? 2 : 1);
    const piece = pattern.substring(i, end);
    i = end;
    if (piece == "+" || piece == "?") pieces.push("\\" + piece);
    else pieces.push(piece == "\\+" || piece == "\\?" ? piece.charAt(1) : piece);
  }
  return pieces.join("");
}
