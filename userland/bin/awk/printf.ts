/** printf and sprintf: which values the conversions get. */
import { Conversion, FIELD_MAX, NO_PRECISION } from "../../lib/libc/stdio/format";
import { ByteBuffer, code } from "../../lib/libc/string/bytes";
import { encode } from "../../lib/libc/string/utf8";
import { Cache } from "./cache";
import { fault } from "./fault";
import { Text } from "./text";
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

/** The kinds of conversion. The last two are their letters. */
const NOTHING = 0;
const NUMBER = 1;
const STRING = 0x73;
const CHARACTER = 0x63;

const LAST_CODE_POINT: u32 = 0x10ffff;

/** Plain text, and then a conversion, unless the format ends first. */
class Piece {
  readonly conversion: Conversion = new Conversion();
  kind: i32 = NOTHING;

  constructor(public literal: string) {}
}

const formats = new Cache<Piece[]>();

function parse(format: string): Piece[] {
  const pieces = new Array<Piece>();
  for (let start = 0; start < format.length;) {
    const percent = format.indexOf("%", start);
    const piece = new Piece(format.substring(start, percent < 0 ? format.length : percent));
    pieces.push(piece);
    if (percent < 0) break;
    const conversion = piece.conversion;
    start = conversion.parse(format, percent + 1);
    if (conversion.isInteger || conversion.isFloat) piece.kind = NUMBER;
    else if (conversion.letter == STRING || conversion.letter == CHARACTER) piece.kind = conversion.letter;
    else piece.literal += conversion.letter == code("%") ? "%" : format.substring(percent, start);
  }
  return pieces;
}

function piecesOf(format: Value): Piece[] {
  const pieces = formats.find(format);
  return pieces ? pieces : formats.add(format, parse(toString(format)));
}

const result = new ByteBuffer(0);
let nextArgument = 0;

function take(args: Arguments): Value {
  if (nextArgument < args.length) return args.get(nextArgument++);
  fault("not enough arguments to satisfy the format");
  return UNSET;
}

/** The first of `args` is the format. */
export function sprintf(args: Arguments): Text {
  nextArgument = 0;
  const pieces = piecesOf(take(args));
  const out = result.clear();
  for (let i = 0; i < pieces.length; i++) {
    const piece = pieces[i];
    out.put(piece.literal);
    if (piece.kind != NOTHING) convert(out, piece.kind, piece.conversion, args);
  }
  return Text.fromBuffer(out);
}

function convert(out: ByteBuffer, kind: i32, conversion: Conversion, args: Arguments): void {
  const flags = conversion.flags;
  if (conversion.takesWidth) conversion.setWidth(i64(toNumber(take(args))));
  if (conversion.takesPrecision) conversion.setPrecision(i64(toNumber(take(args))));
  if (conversion.isTooLarge) fault(`a width or precision is more than ${FIELD_MAX}`);
  else if (kind == STRING) putText(out, conversion, toText(take(args)));
  else if (kind == NUMBER) putNumber(out, conversion, toNumber(take(args)));
  else conversion.putCharacter(out, characterFor(take(args)));
  // A negative width changes them.
  conversion.flags = flags;
}

function putText(out: ByteBuffer, conversion: Conversion, text: Text): void {
  if (conversion.precision != NO_PRECISION) text = text.slice(0, text.advance(0, conversion.precision));
  conversion.putBytes(out, text.address, text.length, conversion.width > 0 ? text.characterCount : 0);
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
    const wide = new Conversion();
    wide.parse(how.isSigned ? ".0f" : "g", 0);
    wide.flags = how.flags;
    wide.width = how.width;
    wide.putFloat(out, value);
  }
}

const numberConversion = new Conversion();

/** `format` should have one numeric conversion. */
export function putNumberAs(out: ByteBuffer, format: string, value: f64): void {
  const percent = format.indexOf("%");
  const end = numberConversion.parse(format, percent + 1);
  if (percent < 0 || !(numberConversion.isFloat || numberConversion.isInteger))
    return putNumberAs(out, "%.6g", value);
  putNumber(out.put(format.substring(0, percent)), numberConversion, value);
  out.put(format.substring(end));
}
