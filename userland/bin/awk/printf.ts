/** printf and sprintf: which values the conversions get. */
import { ByteBuffer, code } from "../../libc/bytes";
import { Conversion, FIELD_MAX, NO_PRECISION } from "../../libc/format";
import { encode } from "../../libc/utf8";
import { fault } from "./fault";
import {
  INTEGER_LIMIT,
  isNumber,
  numericIfPossible,
  toNumber,
  toString,
  toText,
  UNSET,
  Value,
} from "./value";
import { Arguments } from "./variables";

const PERCENT = 0x25;
const LAST_CODE_POINT: u32 = 0x10ffff;

/** The second is for CONVFMT and OFMT, which may be needed while the first is in use. */
const conversion = new Conversion();
const numberConversion = new Conversion();
let nextArgument = 0;

function take(args: Arguments): Value {
  if (nextArgument < args.length) return args.get(nextArgument++);
  fault("not enough arguments to satisfy the format");
  return UNSET;
}

/** The first of `args` is the format. */
export function putFormatted(out: ByteBuffer, args: Arguments): void {
  nextArgument = 0;
  const format = toString(take(args));
  for (let i = 0; i < format.length;) {
    const start = i++;
    if (format.charCodeAt(start) != PERCENT) {
      out.push(format.charCodeAt(start));
      continue;
    }
    i = conversion.parse(format, i);
    if (conversion.takesWidth) conversion.setWidth(i64(toNumber(take(args))));
    if (conversion.takesPrecision) conversion.setPrecision(i64(toNumber(take(args))));
    if (conversion.isTooLarge) fault(`a width or precision is more than ${FIELD_MAX}`);
    else if (conversion.letter == code("s")) conversion.putString(out, toString(take(args)), true);
    else if (conversion.isInteger || conversion.isFloat) putNumber(out, conversion, toNumber(take(args)));
    else if (conversion.letter == code("c")) conversion.putCharacter(out, characterFor(take(args)));
    else out.put(conversion.letter == PERCENT ? "%" : format.substring(start, i));
  }
}

function characterFor(value: Value): string {
  if (isNumber(numericIfPossible(value))) {
    const point = i32(toNumber(value));
    return u32(point) <= LAST_CODE_POINT ? encode(point) : String.fromCharCode(point & 0xff);
  }
  const text = toText(value);
  return text.length == 0 ? "\0" : text.slice(0, text.advance(0, 1)).toString();
}

function putNumber(out: ByteBuffer, how: Conversion, value: f64): void {
  if (!isFinite(value)) {
    how.putCharacter(out, (reinterpret<i64>(value) < 0 ? "-" : "+") + (isNaN(value) ? "nan" : "inf"));
  } else if (how.isFloat) how.putFloat(out, value);
  else if (abs(value) < INTEGER_LIMIT) how.putInteger(out, i64(value));
  else if (!how.isSigned && value > 0 && value < 2 * INTEGER_LIMIT) how.putInteger(out, u64(value));
  else {
    how.precision = how.isSigned ? 0 : NO_PRECISION;
    how.letter = code(how.isSigned ? "f" : "g");
    how.putFloat(out, value);
  }
}

/** `format` should have one numeric conversion. */
export function putNumberAs(out: ByteBuffer, format: string, value: f64): void {
  const percent = format.indexOf("%");
  const end = numberConversion.parse(format, percent + 1);
  if (percent < 0 || !(numberConversion.isFloat || numberConversion.isInteger))
    return putNumberAs(out, "%.6g", value);
  putNumber(out.put(format.substring(0, percent)), numberConversion, value);
  out.put(format.substring(end));
}
