/** What the makefiles say: the graph of targets, and the rules that can add to it. */
import { BUILT_IN } from "./implicit";
import { complain, stop } from "./report";
import { Assignment, globalScope, Origin, Scope, setExported } from "./variables";
import { stemOf } from "./words";

export class Recipe {
  readonly lines: string[] = [];
  /** Where each line was written. */
  readonly places: string[] = [];
}

/** Among prerequisites: those after it wait for those before it. */
export const WAIT = ".WAIT";

/** As it was written, with names or patterns. */
export class Rule {
  targets: string[] = [];
  /** In a static pattern rule, the pattern that each target is matched against. */
  targetPattern: string = "";
  prerequisites: string[] = [];
  /** Those after a |, which must exist but may be newer. */
  orderOnly: string[] = [];
  isDoubleColon: bool = false;
  /** Whether one run of the recipe makes all the targets. */
  isGrouped: bool = false;
  recipe: Recipe = new Recipe();

  get hasRecipe(): bool {
    return this.recipe.lines.length > 0;
  }
}

export enum State {
  Unseen,
  /** Its prerequisites are being visited, so to meet it again is to have gone in a circle. */
  Visiting,
  /** For a prerequisite whose recipe is running. */
  Waiting,
  Running,
  Done,
  Failed,
}

/** As times: of a file that does not exist, and of one that counts as just made. */
export const MISSING: i64 = i64.MIN_VALUE;
export const NEWEST: i64 = i64.MAX_VALUE;

export class Target {
  prerequisites: Target[] = [];
  orderOnly: Target[] = [];
  recipe: Recipe | null = null;
  stem: string = "";
  /** The others that its recipe makes. */
  siblings: Target[] = [];
  /** Whether any rule has it as a target. */
  hasRule: bool = false;
  /** Its prerequisites are then its double-colon rules, each as a target of the same name. */
  hasDoubleColons: bool = false;
  isDoubleColonRule: bool = false;
  isPhony: bool = false;
  /** Made only on the way to another, and removed afterwards. */
  isIntermediate: bool = false;
  readonly assignments: Assignment[] = [];

  // While it is being brought up to date.
  state: State = State.Unseen;
  /** The pass over the graph that last found it Waiting. */
  pass: i32 = 0;
  /** Set when it is first examined. */
  scope: Scope | null = null;
  time: i64 = MISSING;
  /** Where it was found, which VPATH can make other than its name. */
  path: string;

  constructor(readonly name: string) {
    this.path = name;
  }

  /** Whether it is a prerequisite of a special target such as .SILENT. */
  isListedIn(special: string): bool {
    const list = findTarget(special);
    for (let i = 0; list && i < list.prerequisites.length; i++)
      if (stemOf(list.prerequisites[i].name, this.name) !== null) return true;
    return list != null && list.hasRule && list.prerequisites.length == 0;
  }
}

/** A pattern, and something that applies to the names that match it. */
export class Scoped<T> {
  constructor(
    readonly pattern: string,
    readonly item: T,
  ) {}
}

const targets = new Map<string, Target>();
export const patternRules: Rule[] = [];
export const patternAssignments: Scoped<Assignment>[] = [];
/** From vpath directives. */
export const searchPaths: Scoped<string>[] = [];

function normalized(name: string): string {
  while (name.startsWith("./") && name.length > 2) name = name.substring(2);
  return name;
}

export function findTarget(name: string): Target | null {
  name = normalized(name);
  return targets.has(name) ? targets.get(name) : null;
}

export function targetNamed(name: string): Target {
  name = normalized(name);
  if (!targets.has(name)) targets.set(name, new Target(name));
  return targets.get(name);
}

export function allTargets(): Target[] {
  return targets.values();
}

/** So that a target that failed in silence is tried again, and reported, if a goal needs it. */
export function forgetFailures(): void {
  const all = allTargets();
  for (let i = 0; i < all.length; i++) if (all[i].state == State.Failed) all[i].state = State.Unseen;
}

/** With a `stem`, the names are patterns. */
export function targetsNamed(names: string[], stem: string | null = null): Target[] {
  const list = new Array<Target>();
  for (let i = 0; i < names.length; i++)
    list.push(targetNamed(stem !== null ? names[i].replace("%", stem) : names[i]));
  return list;
}

export function addRule(rule: Rule): void {
  if (rule.targetPattern == "" && rule.targets.join("").includes("%")) return addPatternRule(rule, true);
  for (let i = 0; i < rule.targets.length; i++) {
    const target = targetNamed(rule.targets[i]);
    if (target.hasRule && target.hasDoubleColons != rule.isDoubleColon)
      stop(`target file '${target.name}' has both : and :: entries`);
    target.hasRule = true;
    target.hasDoubleColons = rule.isDoubleColon;
    addToTarget(rule, rule.isDoubleColon ? addDoubleColonRule(target) : target);
    applySpecial(target, rule);
  }
}

function addDoubleColonRule(target: Target): Target {
  const part = new Target(target.name);
  part.hasRule = part.isDoubleColonRule = true;
  target.prerequisites.push(part);
  target.prerequisites.push(targetNamed(WAIT));
  return part;
}

function addToTarget(rule: Rule, target: Target): void {
  const stem: string | null = rule.targetPattern == "" ? null : stemOf(rule.targetPattern, target.name);
  if (stem !== null) target.stem = stem;
  else if (rule.targetPattern != "") stop(`target '${target.name}' doesn't match the target pattern`);
  const prerequisites = targetsNamed(rule.prerequisites, stem);
  // Those of the rule with the recipe come first, so that $< is one of them.
  target.prerequisites = rule.hasRecipe
    ? prerequisites.concat(target.prerequisites)
    : target.prerequisites.concat(prerequisites);
  target.orderOnly = target.orderOnly.concat(targetsNamed(rule.orderOnly, stem));
  if (!rule.hasRecipe) return;
  const old = target.recipe;
  if (old && !old.places[0].startsWith(BUILT_IN))
    complain(`warning: overriding recipe for target '${target.name}'`);
  target.recipe = rule.recipe;
  if (rule.isGrouped) target.siblings = targetsNamed(rule.targets);
}

/** The special targets that take effect as they are read. The others are looked up when they matter. */
function applySpecial(target: Target, rule: Rule): void {
  const name = target.name;
  if (name == ".SECONDEXPANSION") stop(`${name} is not supported`);
  if (name == ".SUFFIXES" && rule.prerequisites.length == 0) target.prerequisites = [];
  if (name == ".POSIX") globalScope.define(".SHELLFLAGS", "-ec", Origin.Default);
  if (name == ".EXPORT_ALL_VARIABLES") setExported("", true);
  for (let i = 0; i < rule.prerequisites.length; i++) {
    if (name == ".PHONY") targetNamed(rule.prerequisites[i]).isPhony = true;
    if (name == ".INTERMEDIATE" || name == ".SECONDARY")
      targetNamed(rule.prerequisites[i]).isIntermediate = true;
  }
  const isOrdinary = !name.startsWith(".") || name.includes("/");
  if (isOrdinary && globalScope.valueOf(".DEFAULT_GOAL") == "")
    globalScope.define(".DEFAULT_GOAL", name, Origin.File);
}

/** Of two rules with the same patterns only one is kept, so one without a recipe cancels the other. */
export function addPatternRule(rule: Rule, replaces: bool): void {
  for (let i = 0; i < patternRules.length; i++) {
    const other = patternRules[i];
    if (
      other.targets.join(" ") != rule.targets.join(" ") ||
      other.prerequisites.join(" ") != rule.prerequisites.join(" ")
    )
      continue;
    if (!replaces) return;
    patternRules.splice(i--, 1);
  }
  patternRules.push(rule);
}
