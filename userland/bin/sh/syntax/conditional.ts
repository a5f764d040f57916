/** The inside of [[ ]]. */
import { isBinaryOperator, isUnaryOperator } from "../../../lib/libutil/builtins/primaries";
import { unsupported } from "../state";
import { TokenKind } from "./lexer";
import { Parser } from "./parser";
import { asString } from "./simple";
import { AndOr, Command, Conditional, Kind, Wrapper } from "./tree";
import { Word } from "./word";
import { WordReader } from "./word-reader";

/** The "[[" has been taken. */
export function parseConditional(parser: Parser): Command {
  const expression = parseChain(parser, "||");
  parser.expect("]]");
  // Unlike other lists, this one as a whole counts as one command for `set -e`.
  return new Wrapper(Kind.Brackets, expression);
}

/** Operands joined by `operator`. Here && binds tighter than ||. */
function parseChain(parser: Parser, operator: string): Command {
  const chain = new AndOr(Kind.AndOr);
  while (true) {
    chain.commands.push(operator == "||" ? parseChain(parser, "&&") : parseFactor(parser));
    parser.skipNewlines();
    if (!parser.accept(operator)) return chain.commands.length == 1 ? chain.commands[0] : chain;
    chain.needsSuccess.push(operator == "&&");
  }
}

function parseFactor(parser: Parser): Command {
  parser.skipNewlines();
  const first = parser.peek();
  let factor: Command;
  parser.source.descend();
  if (parser.accept("!")) {
    factor = new Wrapper(Kind.Not, parseFactor(parser));
  } else if (parser.accept("(")) {
    factor = parseChain(parser, "||");
    parser.expect(")");
  } else {
    factor = parseTest(parser);
  }
  parser.source.ascend();
  return parser.located(factor, first);
}

function parseTest(parser: Parser): Command {
  const left = parseOperand(parser);
  const unary = left.bareText;
  const operator = parser.peek().symbol;
  if (parser.accept("=~")) {
    parser.skipBlanks();
    const regex = new WordReader(parser.source).readBalanced(" \t\n;&()", false).finish();
    return new Conditional(operator, left, new Word(regex));
  }
  if (isBinaryOperator(operator)) {
    parser.take();
    const right = parseOperand(parser);
    if (parser.isAt("(")) parser.fail(unsupported("extglob"));
    return new Conditional(operator, left, right);
  }
  const hasOperand = parser.peek().kind == TokenKind.Word && operator != "]]";
  if (hasOperand && (isUnaryOperator(unary) || unary == "-v" || unary == "-o" || unary == "-a")) {
    return new Conditional(unary == "-a" ? "-e" : unary, parseOperand(parser), null);
  }
  return new Conditional("-n", left, null);
}

function parseOperand(parser: Parser): Word {
  if (parser.isAt("]]")) parser.unexpected("a word");
  return asString(parser.expectWord());
}
