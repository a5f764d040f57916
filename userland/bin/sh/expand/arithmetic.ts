/**
 * $((...)). Its text is expanded first and parsed afterwards, so in general it must be parsed each
 * time. But an expansion nearly always gives a plain number, which can only be an operand. So the
 * text is parsed once with holes in it, and again only when something else turns up.
 */
import { NOT_DECIMAL } from "../../../lib/libc/stdlib/digits";
import { trim } from "../../../lib/libc/string/trim";
import { calculate, Expression, plainValue } from "../arithmetic/expression";
import { ExpressionParser, FIRST_HOLE } from "../arithmetic/parser";
import { raiseError, shell } from "../state";
import { Arithmetic, Part, PartKind } from "../syntax/word";
import { expandPart } from "./word";

const MOST_HOLES = 0x10000 - FIRST_HOLE;
const LONGEST_EXCERPT = 60;

export function expandArithmetic(arithmetic: Arithmetic): i64 {
  const parts = arithmetic.word.parts;
  if (!arithmetic.pieces) {
    arithmetic.pieces = parts.map<string>((part: Part): string => part.text);
    arithmetic.template = compileTemplate(parts);
  }
  const pieces = arithmetic.pieces!;
  let template = arithmetic.template;
  for (let i = 0; i < parts.length; i++) {
    if (parts[i].kind == PartKind.Literal) continue;
    const piece = expandPart(parts[i]);
    pieces[i] = piece;
    if (plainValue(piece) == NOT_DECIMAL) template = null;
  }
  if (shell.unwinding) return 0;
  return template ? calculate(template, pieces) : calculateText(pieces.join(""));
}

function compileTemplate(parts: Part[]): Expression | null {
  if (parts.length > MOST_HOLES) return null;
  const pieces = parts.map<string>((part: Part, index: i32): string =>
    part.kind == PartKind.Literal ? part.text : String.fromCharCode(FIRST_HOLE + index),
  );
  const parser = new ExpressionParser(pieces.join(""));
  const template = parser.parse();
  return parser.error == "" ? template : null;
}

export function calculateText(text: string): i64 {
  const plain = plainValue(text);
  if (plain != NOT_DECIMAL) return plain;
  const parser = new ExpressionParser(text);
  const expression = parser.parse();
  if (parser.error == "") return calculate(expression, null);
  return raiseError(`arithmetic: ${trim(text).substring(0, LONGEST_EXCERPT)}: ${parser.error}`);
}
