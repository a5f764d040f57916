/** Finding a recipe for a target that has none, and finding files through VPATH. */
import { joinPath } from "../../lib/libc/fs/path";
import { stat } from "../../lib/libc/sys/stat";
import { ascend, descend } from "./report";
import {
  addPatternRule,
  findTarget,
  MISSING,
  patternRules,
  Rule,
  searchPaths,
  Target,
  targetNamed,
  targetsNamed,
} from "./rules";
import { globalScope } from "./variables";
import { directoryPart, stemOf, words } from "./words";

/** The name of the makefiles below. */
export const BUILT_IN = "<builtin>";

export const SHELL_VARIABLES = `SHELL = /bin/sh
.SHELLFLAGS = -c
MAKE = make
`;

export const BUILT_IN_VARIABLES = `AR = ar
ARFLAGS = rv
AS = as
CC = cc
CPP = $(CC) -E
CXX = g++
LEX = lex
YACC = yacc
RM = rm -f
OUTPUT_OPTION = -o $@
COMPILE.c = $(CC) $(CFLAGS) $(CPPFLAGS) $(TARGET_ARCH) -c
COMPILE.cc = $(CXX) $(CXXFLAGS) $(CPPFLAGS) $(TARGET_ARCH) -c
LINK.o = $(CC) $(LDFLAGS) $(TARGET_ARCH)
LINK.c = $(CC) $(CFLAGS) $(CPPFLAGS) $(LDFLAGS) $(TARGET_ARCH)
LINK.cc = $(CXX) $(CXXFLAGS) $(CPPFLAGS) $(LDFLAGS) $(TARGET_ARCH)
`;

export const BUILT_IN_RULES = `.SUFFIXES: .a .o .c .cc .cpp .y .l .h .sh
.o: ; $(LINK.o) $^ $(LOADLIBES) $(LDLIBS) -o $@
.c: ; $(LINK.c) $^ $(LOADLIBES) $(LDLIBS) -o $@
.cc .cpp: ; $(LINK.cc) $^ $(LOADLIBES) $(LDLIBS) -o $@
.c.o: ; $(COMPILE.c) $(OUTPUT_OPTION) $<
.cc.o .cpp.o: ; $(COMPILE.cc) $(OUTPUT_OPTION) $<
.y.c:
\t$(YACC) $(YFLAGS) $<
\tmv -f y.tab.c $@
.l.c: ; $(LEX) $(LFLAGS) -t $< > $@
.sh:
\tcat $< >$@ \n\tchmod a+x $@
`;

function suffixes(): Target[] {
  return targetNamed(".SUFFIXES").prerequisites;
}

/** ".c.o:" is an older way to write "%.o: %.c", and ".c:" to write "%: %.c". */
export function convertSuffixRules(): void {
  const known = suffixes();
  for (let from = 0; from < known.length; from++) {
    for (let to = -1; to < known.length; to++) {
      const suffix = to < 0 ? "" : known[to].name;
      const written = findTarget(known[from].name + suffix);
      if (!written || !written.recipe) continue;
      const rule = new Rule();
      rule.targets = ["%" + suffix];
      rule.prerequisites = ["%" + known[from].name];
      rule.recipe = written.recipe!;
      addPatternRule(rule, false);
    }
  }
}

/** "" if `name` has no suffix that .SUFFIXES lists. */
export function withoutKnownSuffix(name: string): string {
  const known = suffixes();
  for (let i = 0; i < known.length; i++)
    if (name.endsWith(known[i].name)) return name.slice(0, -known[i].name.length);
  return "";
}

export function timeOf(path: string): i64 {
  const found = stat(path);
  return found ? found.mtime : MISSING;
}

/** Where the file `name` is; null if it is nowhere. */
export function locate(name: string): string | null {
  if (stat(name)) return name;
  let list = "";
  for (let i = 0; i < searchPaths.length; i++)
    if (stemOf(searchPaths[i].pattern, name) !== null) list += searchPaths[i].item + " ";
  const directories = words((list + globalScope.valueOf("VPATH")).replaceAll(":", " "));
  for (let i = 0; i < directories.length && !name.startsWith("/"); i++) {
    if (stat(joinPath(directories[i], name))) return joinPath(directories[i], name);
  }
  return null;
}

/** A pattern rule, as it would apply to one name. */
class Match {
  /** For those of its prerequisites that would themselves have to be made by a pattern rule. */
  readonly chained: Match[] = [];

  constructor(
    readonly name: string,
    readonly rule: Rule,
    /** A pattern with no slash is matched against the last component alone. This is the rest. */
    readonly directory: string,
    readonly stem: string,
    readonly matchesAnything: bool,
  ) {}

  /** What $* stands for. */
  get fullStem(): string {
    return this.directory + this.stem;
  }

  instantiate(patterns: string[]): string[] {
    const names = patterns.slice(0);
    for (let i = 0; i < names.length; i++)
      if (names[i].includes("%")) names[i] = this.directory + names[i].replace("%", this.stem);
    return names;
  }

  apply(target: Target): void {
    for (let i = 0; i < this.chained.length; i++) {
      const link = targetNamed(this.chained[i].name);
      link.isIntermediate = true;
      if (!link.recipe) this.chained[i].apply(link);
    }
    target.recipe = this.rule.recipe;
    target.stem = this.fullStem;
    target.prerequisites = targetsNamed(this.instantiate(this.rule.prerequisites)).concat(
      target.prerequisites,
    );
    target.orderOnly = targetsNamed(this.instantiate(this.rule.orderOnly)).concat(target.orderOnly);
    target.siblings = targetsNamed(this.instantiate(this.rule.targets));
  }
}

export function inferRecipe(target: Target): void {
  const match = search(target.name, []);
  if (match) match.apply(target);
}

/** A rule whose prerequisites are all at hand beats one that needs a chain. No rule comes twice in a chain. */
function search(name: string, chain: Rule[]): Match | null {
  const matches = candidates(name, chain);
  for (let i = 0; i < matches.length; i++) if (isFeasible(matches[i], null)) return matches[i];
  for (let i = 0; i < matches.length; i++) {
    if (!matches[i].rule.isDoubleColon && isFeasible(matches[i], chain.concat([matches[i].rule])))
      return matches[i];
  }
  return null;
}

/** Shortest stem first. "%" itself is tried only for a name of no known type, and never within a chain. */
function candidates(name: string, chain: Rule[]): Match[] {
  const matches = new Array<Match>();
  let hasType = chain.length > 0 || withoutKnownSuffix(name) != "";
  for (let i = 0; i < patternRules.length; i++) {
    const rule = patternRules[i];
    for (let j = 0; j < rule.targets.length && rule.hasRecipe && !chain.includes(rule); j++) {
      const pattern = rule.targets[j];
      const directory = pattern.includes("/") ? "" : directoryPart(name);
      const stem = stemOf(pattern, name.substring(directory.length));
      if (stem === null || stem == "") continue;
      hasType = hasType || pattern != "%";
      const match = new Match(name, rule, directory, stem, pattern == "%" && !rule.isDoubleColon);
      let at = matches.length;
      for (; at > 0 && matches[at - 1].fullStem.length > match.fullStem.length; at--)
        matches[at] = matches[at - 1];
      matches[at] = match;
    }
  }
  for (let i = matches.length - 1; i >= 0 && hasType; i--)
    if (matches[i].matchesAnything) matches.splice(i, 1);
  return matches;
}

/** With a `chain`, it may be made longer. */
function isFeasible(match: Match, chain: Rule[] | null): bool {
  const names = match.instantiate(match.rule.prerequisites.concat(match.rule.orderOnly));
  for (let i = 0; i < names.length; i++) {
    if (findTarget(names[i]) || locate(names[i]) !== null) continue;
    if (!chain) return false;
    descend();
    const link = search(names[i], chain);
    ascend();
    if (!link) return false;
    match.chained.push(link);
  }
  return true;
}
