/** Compound commands and function definitions. */
import { isName } from "../characters";
import { commandName } from "../run/names";
import { shell, unsupported } from "../state";
import { variable } from "../variables";
import { parseConditional } from "./conditional";
import { acceptArithmetic, readArithmetic } from "./dollar";
import { TokenKind } from "./lexer";
import { Parser } from "./parser";
import { asFields, asString, parseRedirection, parseSimple } from "./simple";
import {
  Calculation,
  Case,
  CaseEnding,
  CaseItem,
  Command,
  CountingFor,
  For,
  FunctionDefinition,
  If,
  Kind,
  List,
  While,
  Wrapper,
} from "./tree";
import { Word } from "./word";

/** With its redirections. Null if none begins here. */
export function parseCompound(parser: Parser): Command | null {
  const first = parser.peek();
  const command = parseConstruct(parser);
  if (!command) return null;
  while (parseRedirection(parser, command));
  return parser.located(command, first);
}

function parseConstruct(parser: Parser): Command | null {
  if (parser.accept("{")) return parseGroup(parser);
  if (parser.accept("(")) return parseParenthesized(parser);
  if (parser.accept("if")) return parseIf(parser);
  if (parser.accept("while")) return new While(parser.parseBody(), parseDoGroup(parser), false);
  if (parser.accept("until")) return new While(parser.parseBody(), parseDoGroup(parser), true);
  if (parser.accept("for")) return parseFor(parser);
  if (parser.accept("case")) return parseCase(parser);
  if (parser.accept("[[")) return parseConditional(parser);
  if (!parser.accept("function")) return null;
  const name = parser.expectWord().bareText;
  if (parser.accept("(")) parser.expect(")");
  return parseFunctionBody(parser, name);
}

export function parseFunctionBody(parser: Parser, name: string): Command {
  if (name == "" || name.includes("/") || commandName(name).isSpecial) parser.fail("bad function name");
  const first = parser.skipToCommand();
  parser.source.descend();
  let body = parseCompound(parser);
  if (!body) body = parser.located(parseSimple(parser), first);
  parser.source.ascend();
  return new FunctionDefinition(commandName(name), withoutBraces(body), shell.file);
}

/** Braces around one command would cost every call time and stack. */
function withoutBraces(body: Command): Command {
  if (body.kind != Kind.Sequence || body.redirections) return body;
  const commands = (body as List).commands;
  return commands.length == 1 ? commands[0] : body;
}

function parseGroup(parser: Parser): Command {
  const list = parser.parseList();
  parser.expect("}");
  return list;
}

function parseParenthesized(parser: Parser): Command {
  if (acceptArithmetic(parser.source)) return new Calculation(readArithmetic(parser.source, true, "))"));
  const body = parser.parseBody();
  parser.expect(")");
  return new Wrapper(Kind.Subshell, body);
}

function parseIf(parser: Parser): Command {
  const command = new If(Kind.If);
  do {
    command.conditions.push(parser.parseBody());
    parser.expect("then");
    command.branches.push(parser.parseBody());
  } while (parser.accept("elif"));
  if (parser.accept("else")) command.branches.push(parser.parseBody());
  parser.expect("fi");
  return command;
}

function parseDoGroup(parser: Parser): Command {
  parser.skipToCommand();
  parser.expect("do");
  const body = parser.parseBody();
  parser.expect("done");
  return body;
}

function parseFor(parser: Parser): Command {
  if (parser.accept("(")) return parseCountingFor(parser);
  const name = parser.expectWord().bareText;
  if (!isName(name)) parser.fail("bad variable name after for");
  let words: Word[] | null = null;
  parser.skipToIn();
  if (parser.accept("in")) {
    words = new Array<Word>();
    while (parser.peek().kind == TokenKind.Word) words.push(asFields(parser.expectWord()));
  }
  parser.accept(";");
  return new For(variable(name), words, parseDoGroup(parser));
}

function parseCountingFor(parser: Parser): Command {
  const source = parser.source;
  if (!acceptArithmetic(source)) parser.unexpected();
  const first = readArithmetic(source, true, ";");
  const condition = readArithmetic(source, true, ";");
  const step = readArithmetic(source, true, "))");
  parser.accept(";");
  return new CountingFor(first, condition, step, parseDoGroup(parser));
}

function parseCase(parser: Parser): Command {
  const command = new Case(asString(parser.expectWord()));
  parser.skipToIn();
  parser.expect("in");
  parser.skipNewlines();
  while (!parser.isAt("esac") && parser.peek().kind != TokenKind.End) {
    const patterns = parsePatterns(parser);
    const body = parser.parseBody(true);
    const ending = parser.isAt(";&")
      ? CaseEnding.FallThrough
      : parser.isAt(";;&")
        ? CaseEnding.KeepMatching
        : CaseEnding.Stop;
    command.items.push(new CaseItem(patterns, body, ending));
    if (ending != CaseEnding.Stop) parser.take();
    else if (!parser.isAt("esac")) parser.expect(";;");
    parser.skipNewlines();
  }
  parser.expect("esac");
  return command;
}

function parsePatterns(parser: Parser): Word[] {
  const patterns = new Array<Word>();
  parser.accept("(");
  do patterns.push(asString(parser.expectWord()));
  while (parser.accept("|"));
  if (parser.isAt("(")) parser.fail(unsupported("extglob"));
  parser.expect(")");
  return patterns;
}
