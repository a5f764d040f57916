/** Expands words, to fields, to a string or to a pattern. After an error the result is to be ignored. */
import { getpwnam, getpwuid } from "../../../lib/libc/etc/pwd";
import { getuid } from "../../../lib/libc/sys/credentials";
import { escaped } from "../characters";
import { isOn, Option } from "../options";
import { captureOutput, substituteProcess } from "../run/substitution";
import { raiseError, shell } from "../state";
import { Arithmetic, Parameter, Part, PartKind, Substitution, Word } from "../syntax/word";
import { valueOf, variable } from "../variables";
import { expandArithmetic } from "./arithmetic";
import { expandBraces } from "./braces";
import { Fields, joined, PATTERN_CHARACTERS } from "./fields";
import { addParameter, chosenOperand, expandParameter } from "./parameter";

/** With more parts than this, adding each to the string so far would copy too much. */
const FEW_PARTS = 8;

/** The fields of `words`, from the one at `start`. */
export function expandWords(words: Word[], start: i32 = 0): string[] {
  const list = new Array<string>();
  let fields: Fields | null = null;
  for (let i = start; i < words.length && !shell.unwinding; i++) {
    const word = words[i];
    if (isOneField(word)) {
      list.push(expandString(word));
      continue;
    }
    if (!fields) fields = new Fields(list);
    const braces = word.braces;
    if (braces && !isOn(Option.NoBraces)) expandBraces(braces, fields);
    else addParts(word.parts, fields, false);
    fields.finish();
  }
  return list;
}

/** Whether it can be told at a glance that `word` is neither split nor a pattern. */
function isOneField(word: Word): bool {
  if (word.constant !== null || word.isDeclaration) return true;
  const part = word.parts[0];
  if (word.parts.length > 1 || !part.isQuoted) return false;
  return part.kind != PartKind.Parameter || (part as Parameter).isPlain;
}

/** `isOperand` is for the word in ${v:-word}, whose literal text is split too. */
export function addParts(parts: Part[], fields: Fields, isOperand: bool): void {
  shell.depth++;
  for (let i = 0; i < parts.length && !shell.unwinding; i++) {
    const part = parts[i];
    if (part.kind == PartKind.Parameter) addParameter(part as Parameter, fields);
    else if (part.isBare && !isOperand) fields.addBare(part.text);
    else fields.add(expandPart(part), part.isQuoted);
  }
  shell.depth--;
}

export function expandString(word: Word): string {
  const constant = word.constant;
  if (constant !== null) return constant;
  const parts = word.parts;
  if (parts.length > FEW_PARTS) return parts.map<string>((part: Part): string => expandPart(part)).join("");
  let text = expandPart(parts[0]);
  for (let i = 1; i < parts.length; i++) text = joined(text, expandPart(parts[i]));
  return text;
}

/** A string in which each of the `special` characters that was quoted has a backslash. */
export function expandPattern(word: Word, special: string = PATTERN_CHARACTERS): string {
  const known = word.pattern;
  if (known !== null) return known;
  let pattern = "";
  for (let i = 0; i < word.parts.length; i++) pattern = joined(pattern, patternOf(word.parts[i], special));
  if (word.isLiteral) word.pattern = pattern;
  return pattern;
}

function patternOf(part: Part, special: string): string {
  if (part.isQuoted) return escaped(expandPart(part), special);
  const operand = part.kind == PartKind.Parameter ? chosenOperand(part as Parameter) : null;
  return operand ? expandPattern(operand, special) : expandPart(part);
}

/** A substitution's commands run on top of the expansions around it, so those count towards the depth. */
export function expandPart(part: Part): string {
  if (shell.unwinding) return "";
  shell.depth++;
  const value = valueOfPart(part);
  shell.depth--;
  return value;
}

function valueOfPart(part: Part): string {
  // prettier-ignore
  switch (part.kind) {
    case PartKind.Literal: return part.text;
    case PartKind.Tilde: return expandTilde(part.text);
    case PartKind.Parameter: return expandParameter(part as Parameter);
    case PartKind.Arithmetic: return expandArithmetic(part as Arithmetic).toString();
    case PartKind.Substitution: return captureOutput((part as Substitution).command);
    case PartKind.Invalid: raiseError(part.text); return "";
    default: return substituteProcess((part as Substitution).command, part.kind == PartKind.ProcessInput);
  }
}

export function expandTilde(user: string): string {
  if (user == "+" || user == "-") return valueOf(user == "+" ? "PWD" : "OLDPWD", "~" + user);
  if (user == "" && variable("HOME").value !== null) return valueOf("HOME");
  const entry = user == "" ? getpwuid(getuid()) : getpwnam(user);
  return entry ? entry.home : "~" + user;
}
