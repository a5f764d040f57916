/** The tests in [[ ]]. */
import { EXIT_SUCCESS } from "../../../lib/libc/crt/exit";
import { countValue, NOT_DECIMAL } from "../../../lib/libc/stdlib/digits";
import { NOWHERE, REG_EXTENDED, Regex, regexError } from "../../../lib/libregex/regex";
import {
  binaryTest,
  compareIntegers,
  integerComparison,
  unaryTest,
} from "../../../lib/libutil/builtins/primaries";
import { calculateText } from "../expand/arithmetic";
import { matchesWord } from "../expand/pattern";
import { expandPattern, expandString } from "../expand/word";
import { isOnByName } from "../options";
import { EXIT_ERROR, report, shell } from "../state";
import { MATCH_ARRAY } from "../syntax/parameter";
import { AndOr, Command, Conditional, Kind, Wrapper } from "../syntax/tree";
import { Word } from "../syntax/word";
import { variable } from "../variables";

const REGEX_CHARACTERS = "\\.[*+?(){|^$";

/** Returns the status. The tests are not evaluated as commands, since each must see $? as it was before them all. */
export function runTests(command: Command): i32 {
  if (command.line) shell.line = command.line;
  shell.depth++;
  let status: i32;
  if (command.kind == Kind.Conditional) status = runTest(command as Conditional);
  else if (command.kind == Kind.Not) status = i32(runTests((command as Wrapper).body) == EXIT_SUCCESS);
  else status = runChain(command as AndOr);
  shell.depth--;
  return shell.unwinding ? EXIT_ERROR : status;
}

function runChain(chain: AndOr): i32 {
  let status = runTests(chain.commands[0]);
  for (let i = 1; i < chain.commands.length && !shell.unwinding; i++) {
    if ((status == EXIT_SUCCESS) == chain.needsSuccess[i - 1]) status = runTests(chain.commands[i]);
  }
  return status;
}

function runTest(test: Conditional): i32 {
  const left = expandString(test.left);
  const right = test.right;
  if (test.operator == "=~") return matchRegex(left, expandPattern(right!, REGEX_CHARACTERS));
  return i32(!(right ? binary(test.operator, left, right) : unary(test.operator, left)));
}

/** -v, of a variable or a positional parameter. */
export function isSet(name: string): bool {
  const position = countValue(name);
  return position == NOT_DECIMAL ? variable(name).value !== null : position <= shell.positional.length;
}

function unary(operator: string, operand: string): bool {
  if (operator == "-v") return isSet(operand);
  return operator == "-o" ? isOnByName(operand) : unaryTest(operator, operand);
}

function binary(operator: string, left: string, right: Word): bool {
  if (operator.endsWith("=")) return matchesWord(right, left) != (operator == "!=");
  const comparison = integerComparison(operator);
  if (!comparison) return binaryTest(operator, left, expandString(right));
  return compareIntegers(comparison, calculateText(left), calculateText(expandString(right)));
}

/** The latest expression is kept, since a loop tends to use the same one each time. */
let lastPattern = "";
let lastRegex: Regex | null = null;
let groupsSet = 0;

function matchRegex(text: string, pattern: string): i32 {
  if (!lastRegex || pattern != lastPattern) lastRegex = Regex.compile(pattern, REG_EXTENDED);
  lastPattern = pattern;
  const regex = lastRegex;
  if (!regex) {
    report(`${pattern}: ${regexError}`);
    return EXIT_ERROR;
  }
  const matches = regex.matchString(text);
  const groups = matches ? regex.groups + 1 : 0;
  for (let group = 0; group < max(groups, groupsSet); group++) {
    const value: string | null = group < groups ? groupText(regex, text, group) : null;
    variable(`${MATCH_ARRAY}[${group}]`).store(value);
    if (group == 0) variable(MATCH_ARRAY).store(value);
  }
  groupsSet = groups;
  return i32(!matches);
}

function groupText(regex: Regex, text: string, group: i32): string {
  return regex.groupStart(group) == NOWHERE
    ? ""
    : text.substring(regex.groupStart(group), regex.groupEnd(group));
}
