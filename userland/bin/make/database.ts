/** For -p: all that has been read, in the syntax of a makefile. */
import { stdout } from "../../lib/libc/stdio/output";
import { allTargets, patternRules, Recipe, Target } from "./rules";
import { pathsOf } from "./update";
import { globalScope } from "./variables";

export function printDatabase(): void {
  const names = globalScope.variables.keys();
  for (let i = 0; i < names.length; i++) {
    const variable = globalScope.variables.get(names[i]);
    stdout.putLine(`${names[i]} ${variable.isSimple ? ":=" : "="} ${variable.value}`);
  }
  for (let i = 0; i < patternRules.length; i++) {
    const rule = patternRules[i];
    printRule(rule.targets.join(" ") + ":", rule.prerequisites, rule.orderOnly, rule.recipe);
  }
  const targets = allTargets();
  for (let i = 0; i < targets.length; i++) if (targets[i].hasRule) printTarget(targets[i]);
}

function printTarget(target: Target): void {
  if (!target.hasDoubleColons) {
    const head = target.name + (target.isDoubleColonRule ? "::" : ":");
    return printRule(head, pathsOf(target.prerequisites), pathsOf(target.orderOnly), target.recipe);
  }
  const parts = target.prerequisites;
  for (let i = 0; i < parts.length; i++) if (parts[i].isDoubleColonRule) printTarget(parts[i]);
}

function printRule(head: string, prerequisites: string[], orderOnly: string[], recipe: Recipe | null): void {
  const tail = orderOnly.length > 0 ? " | " + orderOnly.join(" ") : "";
  stdout.putLine(`\n${[head].concat(prerequisites).join(" ")}${tail}`);
  for (let i = 0; recipe && i < recipe.lines.length; i++) stdout.putLine("\t" + recipe.lines[i]);
}
