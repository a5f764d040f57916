/** Parameter expansion. */
import { decimalValue, NOT_DECIMAL } from "../../../lib/libc/stdlib/digits";
import { characterLength } from "../../../lib/libc/string/utf8";
import { Char, isName, isOneOf } from "../characters";
import { isOn, Option, optionLetters } from "../options";
import { raiseError, report, shell, unsupported } from "../state";
import { newParameter, SPECIAL_PARAMETERS } from "../syntax/parameter";
import { Operation, Parameter, Word } from "../syntax/word";
import { DEFAULT_IFS, IFS } from "../variables";
import { calculateText } from "./arithmetic";
import { Fields } from "./fields";
import { characterCount, characterOffset, edit } from "./strings";
import { addParts, expandString } from "./word";

/** What bash would have set. Expanding one to nothing in silence would hide why a script goes wrong. */
// prettier-ignore
const BASH_VARIABLES: StaticArray<string> = [
  "BASH_SOURCE", "BASH_LINENO", "BASH_COMMAND", "BASH_SUBSHELL", "PIPESTATUS", "FUNCNAME", "EPOCHSECONDS",
  "EPOCHREALTIME", "SRANDOM", "SHELLOPTS", "DIRSTACK", "GROUPS", "BASH_VERSINFO",
];
/** The same, except that a script for sh may look at these too, in case they are set. */
const SYSTEM_VARIABLES: StaticArray<string> = ["OSTYPE", "HOSTTYPE", "MACHTYPE", "HOSTNAME"];

/** Expands to one string. */
export function expandParameter(parameter: Parameter): string {
  const operation = parameter.operation;
  if (parameter.isConditional) return expandConditional(parameter);
  if (parameter.isList) {
    return operation == Operation.Length
      ? shell.positional.length.toString()
      : joinList(parameter, listOf(parameter));
  }
  const value = lookUp(parameter);
  if (value === null) return missing(parameter);
  if (operation == Operation.Value) return value;
  if (operation == Operation.Length) return characterCount(value).toString();
  if (operation != Operation.Slice) return edit(value, parameter);
  const range = sliceRange(parameter, characterCount(value));
  return value.substring(characterOffset(value, range.start), characterOffset(value, range.end));
}

/** Expands to fields. */
export function addParameter(parameter: Parameter, fields: Fields): void {
  const operand = chosenOperand(parameter);
  if (operand) {
    if (parameter.isQuoted) fields.addQuoted("");
    addParts(operand.parts, fields, true);
  } else if (isSeveralFields(parameter)) {
    const list = listOf(parameter);
    for (let i = 0; i < list.length; i++) {
      if (i > 0) fields.finish();
      fields.add(list[i], parameter.isQuoted);
    }
  } else {
    fields.add(expandParameter(parameter), parameter.isQuoted);
  }
}

function isSeveralFields(parameter: Parameter): bool {
  if (!parameter.isList || (parameter.isQuoted && parameter.text == "*")) return false;
  if (!parameter.isConditional) return parameter.operation != Operation.Length;
  // In bash "${@+word}" is then no field at all, just as "$@" is.
  if (shell.positional.length == 0) return shell.isBash && parameter.operation == Operation.Alternative;
  return parameter.operation != Operation.Alternative && hasValue(parameter);
}

/** The word that takes the parameter's place in ${v-word} or ${v+word}, if it does. */
export function chosenOperand(parameter: Parameter): Word | null {
  const isAlternative = parameter.operation == Operation.Alternative;
  if (!isAlternative && parameter.operation != Operation.Default) return null;
  return hasValue(parameter) == isAlternative ? parameter.operand : null;
}

function hasValue(parameter: Parameter): bool {
  if (shell.isBash && parameter.isList && shell.positional.length == 0) return false;
  const value = lookUp(parameter);
  return value !== null && !(parameter.hasColon && value.length == 0);
}

function expandConditional(parameter: Parameter): string {
  const operation = parameter.operation;
  if (hasValue(parameter))
    return operation == Operation.Alternative ? expandString(parameter.operand!) : lookUp(parameter)!;
  if (operation == Operation.Alternative) return "";
  const operand = expandString(parameter.operand!);
  if (operation == Operation.Require) {
    const standard = parameter.hasColon ? "parameter not set or null" : "parameter not set";
    raiseError(`${parameter.text}: ${operand != "" ? operand : standard}`);
  } else if (operation == Operation.Assign && !shell.unwinding) {
    const variable = (parameter.isIndirect ? referent(parameter) : parameter).variable;
    if (variable) variable.assign(operand);
    else raiseError(`${parameter.text}: cannot be assigned to`);
  }
  return operand;
}

function missing(parameter: Parameter): string {
  const name = parameter.text;
  if (BASH_VARIABLES.includes(name) || (shell.isBash && SYSTEM_VARIABLES.includes(name)))
    report(unsupported("$" + name));
  if (isOn(Option.NoUnset)) raiseError(`${name}: parameter not set`);
  return parameter.operation == Operation.Length ? "0" : "";
}

/** Null if it is unset. */
function lookUp(parameter: Parameter): string | null {
  return directValue(parameter.isIndirect ? referent(parameter) : parameter);
}

/** The parameter that ${!v} refers to. */
function referent(parameter: Parameter): Parameter {
  const value = directValue(parameter);
  const name = value !== null ? value : "";
  const isSpecial = name.length == 1 && isOneOf(name.charCodeAt(0), SPECIAL_PARAMETERS);
  if (!isName(name) && !isSpecial && decimalValue(name) == NOT_DECIMAL) {
    raiseError(`${parameter.text}: does not hold the name of a parameter`);
  }
  return newParameter(name, parameter.isQuoted);
}

function directValue(parameter: Parameter): string | null {
  const variable = parameter.variable;
  if (variable) return variable.value;
  const position = parameter.position;
  if (position > shell.positional.length) return null;
  if (position >= 0) return position == 0 ? shell.name : shell.positional[position - 1];
  // prettier-ignore
  switch (parameter.text.charCodeAt(0)) {
    case Char.Hash: return shell.positional.length.toString();
    case Char.Question: return shell.status.toString();
    case Char.Minus: return optionLetters();
    case Char.Dollar: return shell.pid.toString();
    case Char.Bang: return shell.lastBackgroundPid ? shell.lastBackgroundPid.toString() : null;
    default: return parameter.isList ? joinList(parameter, shell.positional) : null;
  }
}

function joinList(parameter: Parameter, list: string[]): string {
  const separators = parameter.text == "*" ? IFS.valueOr(DEFAULT_IFS) : " ";
  return list.join(separators.substring(0, characterLength(separators, 0)));
}

/** The positional parameters, with the operation applied to each. */
function listOf(parameter: Parameter): string[] {
  const list = shell.positional;
  if (parameter.operation == Operation.Value || parameter.isConditional) return list;
  if (parameter.operation == Operation.Slice) {
    const range = sliceRange(parameter, list.length + 1);
    return [shell.name].concat(list).slice(range.start, range.end);
  }
  const edited = new Array<string>();
  for (let i = 0; i < list.length; i++) edited.push(edit(list[i], parameter));
  return edited;
}

class Range {
  constructor(
    readonly start: i32,
    readonly end: i32,
  ) {}
}

/** Which of `count` items ${v:offset:length} selects. Either number, if negative, counts from the end. */
function sliceRange(parameter: Parameter, count: i32): Range {
  let start = calculateText(expandString(parameter.operand!));
  if (start < 0) start += count;
  if (start < 0 || start > count) return new Range(0, 0);
  const lengthWord = parameter.secondOperand;
  const length: i64 = lengthWord ? calculateText(expandString(lengthWord)) : count;
  const end = length < 0 ? count + length : start + min(length, count - start);
  if (end < start) raiseError(`${parameter.text}: the substring ends before it starts`);
  return new Range(i32(start), i32(max(start, end)));
}
