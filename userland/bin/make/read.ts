/** Reading makefiles. */
import { Errno } from "../../../abi/errno";
import { errno } from "../../lib/libc/crt/errno";
import { hasWildcards } from "../../lib/libc/fs/fnmatch";
import { glob } from "../../lib/libc/fs/glob";
import { code } from "../../lib/libc/string/bytes";
import { isEscaped } from "../../lib/libc/string/escape";
import { trim, trimEnd, trimStart } from "../../lib/libc/string/trim";
import { readScript } from "../../lib/libutil/text/script";
import { expand, splitArguments } from "./expand";
import { BUILT_IN } from "./implicit";
import { ascend, descend, place, setPlace, stop } from "./report";
import { addRule, patternAssignments, Rule, Scoped, searchPaths, targetNamed } from "./rules";
import { Assignment, globalScope, Origin, Scope, setExported } from "./variables";
import { escapedWords, findOutside, firstWord, NOT_FOUND, unfolded, withoutComment, words } from "./words";

/** A makefile that was named, whether or not it could be read. */
export class Inclusion {
  constructor(
    readonly path: string,
    readonly place: string,
    readonly isOptional: bool,
    readonly error: Errno,
  ) {}
}

export const inclusions: Inclusion[] = [];

export function readMakefile(path: string, isOptional: bool): void {
  const text = readScript(path);
  inclusions.push(new Inclusion(path, place, isOptional, text === null ? errno : Errno.OK));
  if (text === null) return;
  new Assignment("MAKEFILE_LIST", "+=", path).applyTo(globalScope);
  new MakefileReader(text, path, globalScope).read();
}

enum Branch {
  Taken,
  /** No branch of this conditional has been taken yet. */
  Pending,
  Passed,
}

const CONDITIONALS: StaticArray<string> = ["ifeq", "ifneq", "ifdef", "ifndef"];

export class MakefileReader {
  private readonly lines: string[];
  private index: i32 = 0;
  /** For each conditional that is open. */
  private readonly branches: Branch[] = [];
  /** The rule whose recipe may follow, and where it was written. */
  private rule: Rule | null = null;
  private rulePlace: string = "";

  constructor(
    text: string,
    /** "" for the text of an eval, which is reported at the line of the call. */
    private readonly name: string,
    private readonly scope: Scope,
  ) {
    this.lines = text.split("\n");
  }

  read(): void {
    const outerPlace = place;
    descend();
    while (this.index < this.lines.length) {
      if (this.name != "") setPlace(this.name == BUILT_IN ? BUILT_IN : `${this.name}:${this.index + 1}`);
      const line = this.nextLine();
      if (!this.rule || !line.startsWith(recipePrefix())) this.statement(line);
      else if (this.isActive) this.addRecipeLine(line.substring(1));
    }
    this.finishRule();
    if (this.branches.length > 0) stop("missing 'endif'");
    ascend();
    setPlace(outerPlace);
  }

  private get isActive(): bool {
    return this.branches.length == 0 || this.branches[this.branches.length - 1] == Branch.Taken;
  }

  /** With the lines that backslashes join to it. */
  private nextLine(): string {
    const start = this.index;
    while (
      isEscaped(this.lines[this.index], this.lines[this.index++].length) &&
      this.index < this.lines.length
    );
    return this.lines.slice(start, this.index).join("\n");
  }

  private addRecipeLine(line: string): void {
    const recipe = this.rule!.recipe;
    recipe.lines.push(line.replaceAll("\n" + recipePrefix(), "\n"));
    recipe.places.push(place);
  }

  private finishRule(): void {
    const rule = this.rule;
    const current = place;
    this.rule = null;
    setPlace(this.rulePlace);
    if (rule) addRule(rule);
    setPlace(current);
  }

  private statement(line: string): void {
    const text = trimStart(withoutComment(unfolded(line)));
    if (text == "") return;
    const assignment = Assignment.parse(text);
    const keyword = firstWord(text);
    const rest = trim(text.substring(keyword.length));
    if (!assignment && (this.conditional(keyword, rest) || this.definition(text))) return;
    if (!this.isActive) return;
    this.finishRule();
    if (assignment) this.assign(assignment);
    else if (!this.directive(keyword, rest)) this.ruleLine(line, text);
  }

  private assign(assignment: Assignment): void {
    if (this.name == BUILT_IN) assignment.origin = Origin.Default;
    assignment.prepare(this.scope).applyTo(globalScope);
  }

  /** These three return whether the line was theirs. */
  private conditional(keyword: string, rest: string): bool {
    const branches = this.branches;
    if (CONDITIONALS.includes(keyword)) {
      branches.push(
        !this.isActive ? Branch.Passed : this.holds(keyword, rest) ? Branch.Taken : Branch.Pending,
      );
      return true;
    }
    if (keyword != "else" && keyword != "endif") return false;
    if (branches.length == 0) stop(`extraneous '${keyword}'`);
    const previous = branches.pop();
    if (keyword == "endif") return true;
    const test = firstWord(rest);
    if (previous != Branch.Pending) branches.push(Branch.Passed);
    else
      branches.push(
        rest == "" || this.holds(test, trim(rest.substring(test.length))) ? Branch.Taken : Branch.Pending,
      );
    return true;
  }

  private holds(keyword: string, operands: string): bool {
    const isNegated = keyword.startsWith("ifn");
    if (keyword.endsWith("def")) {
      const variable = this.scope.find(trim(expand(operands, this.scope)));
      return (variable != null && variable.value != "") != isNegated;
    }
    const pair = comparands(operands);
    if (pair.length != 2 || !CONDITIONALS.includes(keyword)) stop("invalid syntax in conditional");
    return (expand(pair[0], this.scope) == expand(pair[1], this.scope)) != isNegated;
  }

  private definition(text: string): bool {
    const header = new Assignment(text, "=", "");
    header.takeModifiers();
    if (firstWord(header.name) != "define") return false;
    const name = header.name.substring("define".length);
    const parsed = Assignment.parse(name);
    header.name = parsed ? parsed.name : name;
    if (parsed) header.operator = parsed.operator;
    header.value = this.definitionBody();
    if (!this.isActive) return true;
    this.finishRule();
    this.assign(header);
    return true;
  }

  private definitionBody(): string {
    const body = new Array<string>();
    for (let depth = 1; this.index < this.lines.length;) {
      const line = unfolded(this.nextLine());
      const keyword = line.startsWith(recipePrefix()) ? "" : firstWord(withoutComment(line));
      if (keyword == "define") depth++;
      if (keyword == "endef" && --depth == 0) return body.join("\n");
      body.push(line);
    }
    stop("missing 'endef', unterminated 'define'");
    return "";
  }

  private directive(keyword: string, rest: string): bool {
    if (keyword == "private" || keyword == "load") stop(`'${keyword}' is not supported`);
    const isInclusion = keyword == "include" || keyword == "-include" || keyword == "sinclude";
    const isExport = keyword == "export" || keyword == "unexport";
    if (!isInclusion && !isExport && keyword != "undefine" && keyword != "vpath") return false;
    const names = isInclusion ? fileNames(expand(rest, this.scope)) : words(expand(rest, this.scope));
    if (isExport && rest == "") names.push("");
    if (keyword == "vpath") setSearchPath(names);
    for (let i = 0; i < names.length; i++) {
      if (isInclusion) readMakefile(names[i], keyword != "include");
      else if (isExport) setExported(names[i], keyword == "export");
      else if (keyword == "undefine") globalScope.variables.delete(names[i]);
    }
    return true;
  }

  /** `text` is `line` without its comment. A recipe after a semicolon keeps its own. */
  private ruleLine(line: string, text: string): void {
    if (findOutside(text, ":") == NOT_FOUND) text = trim(expand(text, this.scope)).replaceAll("$", "$$");
    if (text == "") return;
    const colon = findOutside(text, ":");
    if (colon == NOT_FOUND) stop(separatorComplaint(line));
    const rule = new Rule();
    rule.isGrouped = text.charAt(colon - 1) == "&";
    rule.isDoubleColon = text.charAt(colon + 1) == ":";
    rule.targets = fileNames(expand(text.substring(0, colon - i32(rule.isGrouped)), this.scope));
    const rest = text.substring(colon + 1 + i32(rule.isDoubleColon));
    const semicolon = findOutside(rest, ";");
    const assignment = Assignment.parse(rest);
    if (assignment && !assignment.name.includes(";"))
      return addTargetAssignment(rule.targets, assignment.prepare(this.scope));

    setPrerequisites(rule, expand(semicolon == NOT_FOUND ? rest : rest.substring(0, semicolon), this.scope));
    this.rule = rule;
    this.rulePlace = place;
    const written = findOutside(line, ";");
    if (semicolon != NOT_FOUND)
      this.addRecipeLine(written == NOT_FOUND ? rest.substring(semicolon + 1) : line.substring(written + 1));
  }
}

function recipePrefix(): string {
  const variable = globalScope.find(".RECIPEPREFIX");
  return variable && variable.value != "" ? variable.value.charAt(0) : "\t";
}

function separatorComplaint(line: string): string {
  if (line.startsWith(recipePrefix())) return "recipe commences before first target";
  return line.startsWith(" ")
    ? "missing separator (a recipe starts with a tab, not with spaces)"
    : "missing separator";
}

/** From (A,B), or from two quoted strings. */
function comparands(text: string): string[] {
  if (text.startsWith("(") && text.endsWith(")")) {
    const pair = splitArguments(text.slice(1, -1), code("("), 2);
    return pair.length == 2 ? [trimEnd(pair[0]), trimStart(pair[1])] : pair;
  }
  const pair = new Array<string>();
  while (text.startsWith('"') || text.startsWith("'")) {
    const end = text.indexOf(text.charAt(0), 1);
    if (end < 0) break;
    pair.push(text.substring(1, end));
    text = trimStart(text.substring(end + 1));
  }
  return pair;
}

/** A backslash quotes a space or a colon, and a wildcard that matches is replaced by what it matches. */
function fileNames(text: string): string[] {
  const list = escapedWords(text);
  const names = new Array<string>();
  for (let i = 0; i < list.length; i++) {
    const name = list[i];
    if (name.endsWith(")") && name.indexOf("(") > 0) stop("archive members are not supported");
    const matches = hasWildcards(name) ? glob(name) : new Array<string>();
    for (let j = 0; j < matches.length; j++) names.push(matches[j]);
    if (matches.length == 0) names.push(name.replaceAll("\\:", ":"));
  }
  return names;
}

function setPrerequisites(rule: Rule, text: string): void {
  const colon = findOutside(text, ":");
  if (colon != NOT_FOUND) rule.targetPattern = trim(text.substring(0, colon));
  if (colon != NOT_FOUND && !rule.targetPattern.includes("%")) stop("target pattern contains no '%'");
  const bar = text.includes("|") ? text.indexOf("|") : text.length;
  rule.prerequisites = fileNames(text.substring(colon + 1, bar));
  rule.orderOnly = fileNames(text.substring(bar + 1));
}

function addTargetAssignment(names: string[], assignment: Assignment): void {
  for (let i = 0; i < names.length; i++) {
    if (names[i].includes("%")) patternAssignments.push(new Scoped<Assignment>(names[i], assignment));
    else targetNamed(names[i]).assignments.push(assignment);
  }
}

/** A pattern and some directories. Without the directories, or without either, it forgets earlier ones. */
function setSearchPath(operands: string[]): void {
  if (operands.length > 1) searchPaths.push(new Scoped<string>(operands[0], operands.slice(1).join(" ")));
  for (let i = searchPaths.length - 1; i >= 0 && operands.length <= 1; i--) {
    if (operands.length == 0 || searchPaths[i].pattern == operands[0]) searchPaths.splice(i, 1);
  }
}
