/** Variables, which POSIX calls macros, and assignments to them. */
import { getenv } from "../../lib/libc/crt/environment";
import { trim, trimStart } from "../../lib/libc/string/trim";
import { expand, valueOfVariable } from "./expand";
import { shellOutput } from "./functions";
import { stop } from "./report";
import { findOutside, NOT_FOUND, withoutRepeats, words } from "./words";

/** A variable is not changed by an assignment from an origin that comes before its own. */
export enum Origin {
  Default,
  Environment,
  File,
  EnvironmentOverride,
  CommandLine,
  Override,
  Automatic,
}

export const ORIGIN_NAMES = "default,environment,file,environment override,command line,override,automatic";

export class Variable {
  isExpanding: bool = false;

  constructor(
    readonly value: string,
    readonly origin: Origin,
    /** Whether the value has been expanded already. Otherwise it is expanded at each use. */
    readonly isSimple: bool,
  ) {}
}

/** Variables that hide those of an outer scope: a target's, or those of a call. */
export class Scope {
  readonly variables: Map<string, Variable> = new Map();
  /** The names that are exported for the sake of this target alone. */
  readonly exports: string[] = [];

  constructor(readonly outer: Scope | null) {}

  find(name: string): Variable | null {
    for (let scope: Scope | null = this; scope; scope = scope.outer) {
      if (scope.variables.has(name)) return scope.variables.get(name);
    }
    return null;
  }

  define(name: string, value: string, origin: Origin = Origin.Automatic, isSimple: bool = true): void {
    const old = this.find(name);
    if (!old || old.origin <= origin || old.origin == Origin.Automatic)
      this.variables.set(name, new Variable(value, origin, isSimple));
  }

  valueOf(name: string): string {
    return expand(`$(${name})`, this);
  }
}

export const globalScope = new Scope(null);

/** The names that commands get in their environment, and those that they are not to get. */
const exported = new Set<string>();
const withheld = new Set<string>();
let exportsAll = false;

/** A name of "" stands for all. */
export function setExported(name: string, isExported: bool): void {
  if (name == "") exportsAll = isExported;
  (isExported ? exported : withheld).add(name);
  (isExported ? withheld : exported).delete(name);
}

/** Those that may go into the environment of a command. Under a bare "export", built-in variables stay out. */
function exportedNames(scope: Scope): string[] {
  let names = exported.values();
  const others = exportsAll ? globalScope.variables.keys() : new Array<string>();
  for (let i = 0; i < others.length; i++)
    if (!withheld.has(others[i]) && scope.find(others[i])!.origin != Origin.Default) names.push(others[i]);
  for (let inner = scope; inner != globalScope; inner = inner.outer!) names = names.concat(inner.exports);
  return withoutRepeats(names);
}

export function environmentFor(scope: Scope): string[] {
  const names = exportedNames(scope);
  const entries = [`MAKELEVEL=${i32.parse(scope.valueOf("MAKELEVEL")) + 1}`];
  const shell = getenv("SHELL");
  if (shell !== null && !names.includes("SHELL")) entries.push(`SHELL=${shell}`);
  for (let i = 0; i < names.length; i++) {
    const name = names[i];
    const variable = scope.find(name);
    if (!variable || name == "MAKELEVEL") continue;
    const isInherited =
      variable.origin == Origin.Environment || variable.origin == Origin.EnvironmentOverride;
    entries.push(`${name}=${isInherited ? variable.value : valueOfVariable(name, scope)}`);
  }
  return entries;
}

export class Assignment {
  origin: Origin = Origin.File;
  isExported: bool = false;

  constructor(
    public name: string,
    public operator: string,
    public value: string,
  ) {}

  /** Null if `text` is no assignment. It may start with "export" and "override". */
  static parse(text: string): Assignment | null {
    let start = findOutside(text, ":=");
    if (start == NOT_FOUND) return null;
    let equals = start;
    while (text.charAt(equals) == ":") equals++;
    if (text.charAt(equals) != "=") return null;
    if (equals == start && start > 0 && "+?!".includes(text.charAt(start - 1))) start--;
    const assignment = new Assignment(
      trim(text.substring(0, start)),
      text.substring(start, equals + 1),
      trimStart(text.substring(equals + 1)),
    );
    assignment.takeModifiers();
    return findOutside(assignment.name, " \t") == NOT_FOUND ? assignment : null;
  }

  /** Takes "export" and "override" off the front of the name. */
  takeModifiers(): void {
    for (let list = words(this.name); list.length > 1; list.shift()) {
      if (list[0] == "export") this.isExported = true;
      else if (list[0] == "override") this.origin = Origin.Override;
      else break;
      this.name = trimStart(this.name.substring(list[0].length));
    }
  }

  /** Does the expansion that is due when the line is read. */
  prepare(scope: Scope): Assignment {
    this.name = trim(expand(this.name, scope));
    if (this.name == "") stop("empty variable name");
    if (this.operator.startsWith(":") || this.operator == "!=") this.value = expand(this.value, scope);
    if (this.operator == "!=") this.value = shellOutput(this.value, scope);
    if (this.operator == ":::=") this.value = this.value.replaceAll("$", "$$");
    return this;
  }

  applyTo(scope: Scope): void {
    if (this.isExported && scope == globalScope) setExported(this.name, true);
    else if (this.isExported) scope.exports.push(this.name);
    const old = scope.find(this.name);
    if (old && this.operator == "+=") {
      const addition = old.isSimple ? expand(this.value, scope) : this.value;
      scope.define(
        this.name,
        old.value + (old.value == "" || addition == "" ? "" : " ") + addition,
        this.origin,
        old.isSimple,
      );
    } else if (!old || this.operator != "?=") {
      scope.define(this.name, this.value, this.origin, this.operator == ":=" || this.operator == "::=");
    }
  }
}
