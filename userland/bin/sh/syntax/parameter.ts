/** Reads $name and ${...}. */
import { countValue } from "../../../lib/libc/stdlib/digits";
import { isDigit } from "../../../lib/libc/string/bytes";
import { Char, isNameByte, isNameStart, isOneOf } from "../characters";
import { unsupported } from "../state";
import { variable } from "../variables";
import { Source } from "./source";
import { Operation, Parameter, Part, PartKind, withTildes, Word } from "./word";
import { IN_QUOTED_BRACES, WordReader } from "./word-reader";

export const SPECIAL_PARAMETERS = "@*#?-$!";
/** The one array: what =~ matched. Each element is a variable with the subscript in its name. */
export const MATCH_ARRAY = "BASH_REMATCH";

export function newParameter(name: string, isQuoted: bool): Parameter {
  const parameter = new Parameter(name, isQuoted);
  if (isNameStart(name.charCodeAt(0))) parameter.variable = variable(name);
  else parameter.position = countValue(name);
  return parameter;
}

/** "" if there is none. Outside braces, a number has only one digit. */
export function readParameterName(source: Source, isBraced: bool): string {
  const first = source.peek();
  if (!isNameByte(first) && !isOneOf(first, SPECIAL_PARAMETERS)) return "";
  let name = String.fromCharCode(source.take());
  while (
    isNameStart(first) ? isNameByte(source.peek()) : isBraced && isDigit(first) && isDigit(source.peek())
  ) {
    name += String.fromCharCode(source.take());
  }
  return name;
}

/** The "${" has been taken. */
export function readBraced(source: Source, isQuoted: bool): Part {
  const start = source.position;
  const line = source.line;
  const isLength = acceptPrefix(source, Char.Hash);
  const isIndirect = !isLength && acceptPrefix(source, Char.Bang);
  const parameter = newParameter(withSubscript(source, readParameterName(source, true)), isQuoted);
  parameter.isIndirect = isIndirect;
  if (isLength) parameter.operation = Operation.Length;
  const feature = lackedFeature(source.peek(), parameter);
  const isValid = parameter.text != "" && (isLength || readOperation(source, parameter));
  if (isValid && source.accept(Char.CloseBrace)) return parameter;

  new WordReader(source).readUnquoted("}");
  if (source.take() == Char.End) source.fail("no closing }", line);
  const spelling = "${" + source.textFrom(start);
  const message = feature != "" ? unsupported(`${spelling}: ${feature}`) : `${spelling}: bad substitution`;
  return new Part(PartKind.Invalid, isQuoted, message);
}

/** What bash would make of `next` after the parameter's name, if this shell lacks it; otherwise "". */
function lackedFeature(next: i32, parameter: Parameter): string {
  if (next == Char.OpenBracket) return "arrays";
  if (parameter.isIndirect && isOneOf(next, "*@")) return "listing names";
  return isOneOf(next, "@") ? "transformations" : "";
}

/** Takes a # or a ! that applies to a parameter, but not one that is the parameter, as in ${#} and ${#-1}. */
function acceptPrefix(source: Source, prefix: Char): bool {
  const start = source.position;
  const line = source.line;
  if (!source.accept(prefix)) return false;
  if (isNameByte(source.peek())) return true;
  const isPrefix = isOneOf(source.take(), SPECIAL_PARAMETERS) && source.peek() == Char.CloseBrace;
  source.rewind(start, line);
  return isPrefix && source.accept(prefix);
}

function withSubscript(source: Source, name: string): string {
  if (name != MATCH_ARRAY || !isDigit(source.peekSecond()) || !source.accept(Char.OpenBracket)) return name;
  const index = readParameterName(source, true);
  return source.accept(Char.CloseBracket) ? `${name}[${index}]` : "";
}

/** Returns false if what follows the name is no operator. */
function readOperation(source: Source, parameter: Parameter): bool {
  parameter.hasColon = source.accept(Char.Colon);
  const operator = source.peek();
  if (operator == Char.CloseBrace) return !parameter.hasColon;
  if (isOneOf(operator, "-=?+")) {
    parameter.operation = Operation.Default + "-=?+".indexOf(String.fromCharCode(source.take()));
    parameter.operand = parameter.isQuoted
      ? new Word(new WordReader(source).readQuoted("}", IN_QUOTED_BRACES).finish())
      : readOperand(source, "}");
  } else if (parameter.hasColon) {
    parameter.operation = Operation.Slice;
    parameter.operand = new Word(new WordReader(source).readBalanced("():}", true).finish());
    if (source.accept(Char.Colon))
      parameter.secondOperand = new Word(new WordReader(source).readUnquoted("}").finish());
  } else if (isOneOf(operator, "#%^,/")) {
    source.take();
    parameter.isDoubled = source.accept(operator);
    readPatternOperation(source, parameter, operator);
  } else {
    return false;
  }
  return true;
}

function readPatternOperation(source: Source, parameter: Parameter, operator: i32): void {
  if (operator != Char.Slash) {
    if (operator == Char.Hash) parameter.operation = Operation.TrimPrefix;
    else if (operator == Char.Percent) parameter.operation = Operation.TrimSuffix;
    else parameter.operation = operator == Char.Caret ? Operation.Upper : Operation.Lower;
    parameter.operand = readOperand(source, "}");
    return;
  }
  const reader = new WordReader(source);
  parameter.operation = Operation.Replace;
  if (parameter.isDoubled) {
    if (source.accept(Char.Slash)) reader.addByte(Char.Slash, true);
  } else if (source.accept(Char.Hash)) {
    parameter.operation = Operation.ReplacePrefix;
  } else if (source.accept(Char.Percent)) {
    parameter.operation = Operation.ReplaceSuffix;
  }
  parameter.operand = withTildes(reader.readUnquoted("/}").finish(), false);
  if (source.accept(Char.Slash)) parameter.secondOperand = readOperand(source, "}");
}

function readOperand(source: Source, closers: string): Word {
  return withTildes(new WordReader(source).readUnquoted(closers).finish(), false);
}
