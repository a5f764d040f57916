/**
 * Bringing targets up to date. A pass over the graph starts every recipe whose prerequisites are
 * done. With one job at a time, one pass does everything; with more, passes alternate with waiting.
 */
import { FAILED } from "../../lib/libc/crt/errno";
import { warnx } from "../../lib/libc/stdio/err";
import { stdout } from "../../lib/libc/stdio/output";
import { unlink } from "../../lib/libc/sys/names";
import { inferRecipe, locate, timeOf, withoutKnownSuffix } from "./implicit";
import { Jobs, Settings } from "./jobs";
import { ascend, descend } from "./report";
import { MISSING, NEWEST, patternAssignments, State, Target, targetNamed, WAIT } from "./rules";
import { Assignment, globalScope, Origin, Scope } from "./variables";
import { stemOf, withoutRepeats } from "./words";

const AUTOMATIC_NAMES = "@<^+?*";

export class Updater {
  readonly jobs: Jobs;
  private pass: i32 = 0;
  private readonly intermediates: Target[] = [];

  constructor(
    private readonly settings: Settings,
    /** Whether to say nothing of a target for which there is no rule. */
    private readonly isLenient: bool = false,
  ) {
    this.jobs = new Jobs(settings);
  }

  /** Returns whether it succeeded. */
  updateGoal(goal: Target): bool {
    do this.pass++;
    while (this.update(goal, null) < State.Done && !this.jobs.mustStop && this.jobs.awaitOne());
    while (this.jobs.awaitOne());
    return goal.state == State.Done;
  }

  removeIntermediates(): void {
    const removed = new Array<Target>();
    for (let i = 0; i < this.intermediates.length; i++) {
      const target = this.intermediates[i];
      if (target.isListedIn(".SECONDARY") || target.isListedIn(".PRECIOUS")) continue;
      if (this.settings.pretends ? this.settings.isDryRun : unlink(target.name) != FAILED)
        removed.push(target);
    }
    if (removed.length > 0 && !this.settings.isSilent) stdout.putLine(`rm ${pathsOf(removed).join(" ")}`);
  }

  private update(target: Target, parent: Target | null): State {
    if (target.state >= State.Running || (target.state == State.Waiting && target.pass == this.pass))
      return target.state;
    examine(target, parent);
    target.state = State.Visiting;
    descend();
    // A missing intermediate file is made only if the target proves to need remaking without it.
    let state = this.updatePrerequisites(target, false);
    const isStale = state == State.Done && this.isStale(target);
    if (isStale) state = this.updatePrerequisites(target, true);
    ascend();
    target.pass = this.pass;
    // Unless the recipe of a sibling has made it meanwhile.
    if (target.state != State.Visiting) return target.state;
    target.state = this.jobs.mustStop ? State.Failed : state;
    if (isStale && target.state == State.Done) this.remake(target, parent);
    return target.state;
  }

  /** Returns Done, Failed or Waiting. */
  private updatePrerequisites(target: Target, withIntermediates: bool): State {
    const all = target.prerequisites.concat(target.orderOnly);
    let isWaiting = false;
    let hasFailed = false;
    for (let i = 0; i < all.length && !this.jobs.mustStop; i++) {
      const prerequisite = all[i];
      if (prerequisite.name == WAIT && isWaiting) break;
      if (prerequisite.name == WAIT) continue;
      if (prerequisite.state == State.Visiting) {
        dropCircular(target, prerequisite);
        continue;
      }
      examine(prerequisite, target);
      const state =
        !withIntermediates && isDeferred(prerequisite)
          ? this.lookThrough(prerequisite)
          : this.update(prerequisite, target);
      hasFailed = hasFailed || state == State.Failed;
      isWaiting = isWaiting || state < State.Done;
    }
    return isWaiting ? State.Waiting : hasFailed ? State.Failed : State.Done;
  }

  private lookThrough(intermediate: Target): State {
    const state = intermediate.state;
    intermediate.state = State.Visiting;
    descend();
    const result = this.updatePrerequisites(intermediate, false);
    ascend();
    intermediate.state = state;
    return result;
  }

  private isStale(target: Target): bool {
    if (target.time == MISSING || (target.isDoubleColonRule && target.prerequisites.length == 0)) return true;
    return (this.settings.remakesAll && target.recipe != null) || newerThan(target, target.time).length > 0;
  }

  private remake(target: Target, parent: Target | null): void {
    if (target.recipe) {
      if (target.isIntermediate && target.time == MISSING) this.intermediates.push(target);
      target.path = target.name;
      this.jobs.start(target, this.automaticVariables(target));
    } else if (target.hasRule || target.isPhony) {
      if (target.time == MISSING || target.hasDoubleColons) target.time = NEWEST;
    } else {
      const reason = `No rule to make target '${target.name}'${parent ? `, needed by '${parent.name}'` : ""}`;
      if (!this.isLenient) warnx(`*** ${reason}.${this.settings.keepsGoing ? "" : "  Stop."}`);
      target.state = State.Failed;
      this.jobs.hasFailed = !this.isLenient;
    }
  }

  private automaticVariables(target: Target): Scope {
    const scope = new Scope(target.scope);
    const all = pathsOf(target.prerequisites);
    const isDefault = target.recipe == targetNamed(".DEFAULT").recipe;
    const changed =
      this.settings.remakesAll || target.time == MISSING ? all : pathsOf(newerThan(target, target.time));
    scope.define("@", target.name);
    scope.define("<", isDefault ? target.name : all.length > 0 ? all[0] : "");
    scope.define("^", withoutRepeats(all).join(" "));
    scope.define("+", all.join(" "));
    scope.define("?", withoutRepeats(changed).join(" "));
    scope.define("*", target.stem != "" ? target.stem : withoutKnownSuffix(target.name));
    scope.define("|", withoutRepeats(pathsOf(target.orderOnly)).join(" "));
    return scope;
  }
}

/** $(@D), $(@F) and the like. */
export function defineNameParts(): void {
  for (let i = 0; i < AUTOMATIC_NAMES.length; i++) {
    const name = AUTOMATIC_NAMES.charAt(i);
    globalScope.define(name + "D", `$(patsubst %/,%,$(dir $${name}))`, Origin.Default, false);
    globalScope.define(name + "F", `$(notdir $${name})`, Origin.Default, false);
  }
}

/** The first time that a target is needed: finds its variables, its file and its recipe. */
function examine(target: Target, parent: Target | null): void {
  if (target.scope) return;
  target.scope = scopeFor(target, parent ? parent.scope! : globalScope);
  if (target.isDoubleColonRule) {
    target.isPhony = parent!.isPhony;
    target.time = parent!.time;
  }
  if (target.isPhony || target.isDoubleColonRule) return;
  const path = locate(target.name);
  if (path !== null) target.time = timeOf((target.path = path));
  if (!target.recipe && !target.hasDoubleColons) inferRecipe(target);
  if (!target.recipe && !target.hasRule) target.recipe = targetNamed(".DEFAULT").recipe;
}

function scopeFor(target: Target, outer: Scope): Scope {
  const matching = new Array<Assignment>();
  for (let i = 0; i < patternAssignments.length && !target.isDoubleColonRule; i++) {
    if (stemOf(patternAssignments[i].pattern, target.name) !== null)
      matching.push(patternAssignments[i].item);
  }
  const assignments = matching.concat(target.assignments);
  const scope = assignments.length > 0 ? new Scope(outer) : outer;
  for (let i = 0; i < assignments.length; i++) assignments[i].applyTo(scope);
  return scope;
}

function isDeferred(target: Target): bool {
  return target.isIntermediate && !target.isPhony && target.time == MISSING && target.state < State.Running;
}

/** An intermediate file that has not been made is as new as what it would be made from. */
function newerThan(target: Target, time: i64): Target[] {
  const newer = new Array<Target>();
  for (let i = 0; i < target.prerequisites.length; i++) {
    const prerequisite = target.prerequisites[i];
    if (isDeferred(prerequisite) ? newerThan(prerequisite, time).length > 0 : prerequisite.time > time)
      newer.push(prerequisite);
  }
  return newer;
}

export function pathsOf(list: Target[]): string[] {
  const paths = new Array<string>();
  for (let i = 0; i < list.length; i++) if (list[i].name != WAIT) paths.push(list[i].path);
  return paths;
}

function dropCircular(target: Target, prerequisite: Target): void {
  warnx(`Circular ${target.name} <- ${prerequisite.name} dependency dropped.`);
  const list = target.prerequisites.includes(prerequisite) ? target.prerequisites : target.orderOnly;
  list.splice(list.indexOf(prerequisite), 1);
}
