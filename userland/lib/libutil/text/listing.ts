/** The unambiguous form in which the l command of sed and of ed shows a line. */
import { DELETE, SPACE } from "../../libc/string/bytes";

const NAMED_BYTES = "\\\x07\b\f\n\r\t\v$";
const THEIR_LETTERS = "\\abfnrtv$";

/** How `byte` is shown. Only ed puts a backslash before $. */
export function listedByte(byte: i32, quotesDollar: bool): string {
  const character = String.fromCharCode(byte);
  const named = character == "$" && !quotesDollar ? -1 : NAMED_BYTES.indexOf(character);
  if (named >= 0) return "\\" + THEIR_LETTERS.charAt(named);
  return byte >= i32(SPACE) && byte < DELETE ? character : "\\" + byte.toString(8).padStart(3, "0");
}
