/** Simple commands and redirections. */
import { STDERR_FILENO, STDIN_FILENO, STDOUT_FILENO } from "../../../../abi/fcntl";
import { countValue } from "../../../lib/libc/stdlib/digits";
import { Char, isName, isOneOf, nameLength } from "../characters";
import { splitAtBraces } from "../expand/braces";
import { commandName } from "../run/names";
import { unsupported } from "../state";
import { variable } from "../variables";
import { parseFunctionBody } from "./compound";
import { HereDocument } from "./here-document";
import { TokenKind } from "./lexer";
import { Parser } from "./parser";
import { Assignment, Command, Redirect, Redirection, Simple } from "./tree";
import { bare, withTildes, Word } from "./word";

/** The first ones are in the order of Redirect. */
// prettier-ignore
const REDIRECTIONS: StaticArray<string> = ["<", ">", ">|", ">>", "<>", "<&", ">&", "<<", "<<<", "<<-", "&>", "&>>"];

/** The built-ins whose operands are expanded as assignments are. */
const DECLARATIONS: StaticArray<string> = ["export", "readonly", "local"];

/** A simple command, or the function definition that it turns out to be. */
export function parseSimple(parser: Parser): Command {
  const command = new Simple();
  const words = command.words;
  while (true) {
    if (words.length == 0) parser.peekCommand();
    if (parseRedirection(parser, command)) continue;
    if (parser.peek().kind != TokenKind.Word) break;
    const word = parser.take().word!;
    refuseBashForms(parser, word, words.length == 0);
    addWord(command, word);
  }
  const hasOnlyWords = command.assignments.length == 0 && !command.redirections;
  if (hasOnlyWords && words.length == 0) parser.unexpected();
  if (hasOnlyWords && words.length == 1 && parser.accept("(")) {
    parser.expect(")");
    return parseFunctionBody(parser, words[0].bareText);
  }
  if (words.length > 0 && words[0].constant !== null) command.name = commandName(words[0].constant!);
  return command;
}

/** Names the forms that would otherwise get a puzzling message, or none. */
function refuseBashForms(parser: Parser, word: Word, isFirst: bool): void {
  if (word.parts.length == 0) return;
  const head = word.parts[0].isBare ? word.parts[0].text : "";
  const last = word.parts[word.parts.length - 1];
  const lastByte = last.isBare ? last.text.charCodeAt(last.text.length - 1) : Char.End;
  const next = parser.source.peek();
  if (next == Char.OpenParen && lastByte == Char.Equals) parser.fail(unsupported("arrays"));
  if (next == Char.OpenParen && !isFirst && isOneOf(lastByte, "?*+@!")) parser.fail(unsupported("extglob"));
  if (isOneOf(next, "<>") && head.startsWith("{") && head.endsWith("}") && isName(head.slice(1, -1))) {
    parser.fail(unsupported(`${head} as a descriptor`));
  }
  if (!isFirst) return;
  if (word.bareText == "select" || word.bareText == "coproc") parser.fail(unsupported(head));
  if (nameLength(head) == 0 || head.charCodeAt(nameLength(head)) != Char.OpenBracket) return;
  for (let i = 0; i < word.parts.length; i++) {
    const text = word.parts[i].text;
    if (text.includes("]=") || text.includes("]+=")) parser.fail(unsupported("arrays"));
  }
}

function addWord(command: Simple, word: Word): void {
  const prefix = assignmentPrefix(word);
  if (prefix == "" || (command.words.length > 0 && !isDeclaring(command.words))) {
    command.words.push(asFields(word));
    return;
  }
  const parts = word.parts.slice(1);
  const rest = word.parts[0].text.substring(prefix.length);
  if (rest != "") parts.unshift(bare(rest));
  const value = withTildes(parts, true);
  if (command.words.length == 0) {
    const name = prefix.substring(0, nameLength(prefix));
    command.assignments.push(new Assignment(variable(name), value, prefix.endsWith("+=")));
  } else {
    const declaration = new Word([bare(prefix)].concat(value.parts));
    declaration.isDeclaration = true;
    command.words.push(declaration);
  }
}

/** The "name=" or "name+=" that `word` starts with, or "". */
function assignmentPrefix(word: Word): string {
  const text = word.parts.length > 0 && word.parts[0].isBare ? word.parts[0].text : "";
  let end = nameLength(text);
  if (end == 0) return "";
  if (text.charCodeAt(end) == Char.Plus) end++;
  return text.charCodeAt(end) == Char.Equals ? text.substring(0, end + 1) : "";
}

function isDeclaring(words: Word[]): bool {
  for (let i = 0; i < words.length; i++) {
    const name = words[i].constant;
    if (name === null) return false;
    if (name != "command") return DECLARATIONS.includes(name);
  }
  return false;
}

/** Readies a word that will be expanded to any number of fields. */
export function asFields(raw: Word): Word {
  const word = asString(raw);
  word.braces = splitAtBraces(word.parts);
  return word;
}

/** Readies a word that will be expanded to one string. */
export function asString(raw: Word): Word {
  const hasTilde = raw.parts.length > 0 && raw.parts[0].text.charCodeAt(0) == Char.Tilde;
  return hasTilde ? withTildes(raw.parts, false) : raw;
}

/** 2>&1 */
export function errorsToOutput(): Redirection {
  return new Redirection(STDERR_FILENO, Redirect.CopyOutput, new Word([bare("1")]));
}

/** Adds a redirection to `command`, if one comes next. */
export function parseRedirection(parser: Parser, command: Command): bool {
  const hasNumber = parser.peek().kind == TokenKind.Descriptor;
  if (
    !hasNumber &&
    (parser.peek().kind != TokenKind.Operator || !REDIRECTIONS.includes(parser.peek().symbol))
  ) {
    return false;
  }
  const number = hasNumber ? countValue(parser.take().symbol) : 0;
  const operator = parser.take().symbol;
  const takesBoth = operator.startsWith("&");
  const how = REDIRECTIONS.indexOf(takesBoth ? operator.substring(1) : operator == "<<-" ? "<<" : operator);
  const fd = hasNumber ? number : operator.startsWith("<") ? STDIN_FILENO : STDOUT_FILENO;

  // In "2>&1>file" the 1 belongs to the first redirection.
  if (parser.peek().kind == TokenKind.Descriptor) parser.peek().kind = TokenKind.Word;
  const start = parser.peek().start;
  const redirection = new Redirection(fd, how, asString(parser.expectWord()));
  if (how == Redirect.HereDocument) {
    const spelling = parser.source.textFrom(start);
    parser.source.hereDocuments.push(new HereDocument(redirection, spelling, operator == "<<-"));
  }
  command.addRedirection(redirection);
  if (takesBoth) command.addRedirection(errorsToOutput());
  return true;
}
