import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { prepared, runInKwasi, runOnHost, testWith, treeOf } from "../support/reference";

const makeTest = testWith(spawnSync("make", ["--version"]).stdout?.includes("GNU"));
const raw = String.raw;

/** a.in and b.in are older than old.out, and new.in is newer. */
const FILES = `mkdir sub; for f in a.in b.in new.in old.out sub/c.in; do echo $f > $f; done
touch -d 2001-01-01 a.in b.in sub/c.in; touch -d 2002-01-01 old.out; touch -d 2003-01-01 new.in`;

/** In `makefile`, a line's indentation is dropped, and a leading > stands for a tab. */
function project(makefile, setup = ":") {
  const directory = prepared(`${FILES}; ${setup}`);
  writeFileSync(`${directory}/Makefile`, makefile.replace(/^ +/gm, "").replace(/^>/gm, "\t") + "\n");
  return directory;
}

/** Runs make once for each of `runs`, which are lists of arguments. */
async function outcome(run, makefile, runs, setup) {
  const directory = project(makefile, setup);
  const results = [];
  for (const args of runs) {
    const { status, stdout, stderr } = await run(
      ["make", ...(Array.isArray(args) ? args : args.split(" ").filter(Boolean))],
      directory,
    );
    results.push({ status, stderr, stdout: stdout.replaceAll(directory, "/work") });
  }
  return [results, treeOf(directory)];
}

/** Each case is a makefile, or an array of one, its runs, and more setup. */
function likeGnu(subject, cases) {
  describe(subject, () => {
    for (const [behaviour, entry] of Object.entries(cases)) {
      const [makefile, runs = [""], setup] = typeof entry === "string" ? [entry] : entry;
      makeTest(behaviour, async () => {
        expect(await outcome(runInKwasi, makefile, runs, setup)).toEqual(
          await outcome(runOnHost, makefile, runs, setup),
        );
      });
    }
  });
}

const printing = (...expressions) => expressions.map((text) => `$(info [${text}])`).join("\n") + "\nall:;";

likeGnu("variables", {
  "each operator expands when it should": `A = 1\nB = $A\nC := $(A)\nD ::= \${A}\nA ?= no\nE ?= $A\nB += $A\nC += $A\nF != echo $A; echo x\nA = 2
    ${printing("$B|$C|$D|$E|$F|$$")}`,
  "comments and continuations are removed": `A = a \\\n b\\\n\\\n c # note \\\n more\nB = x\\#y\nC = à\n${printing("$A|$B|$C", "$(strip $C)")}`,
  "names can be computed, and suffixes replaced": `x = y\n$x_list = a.c b.h c.c\n${printing("$($(x)_list:.c=.o)", "$(y_list:%.c=o/%)")}`,
  "the command line beats the makefile, which beats the environment": [
    `A = file\noverride B += more\nTZ = file\nall:; @echo $A $B $(TZ) $$A $$TZ $(origin A) $(origin CC) $(flavor A)`,
    ["", "A=1 B=2", "-e"],
  ],
  "only exported ones reach commands": `export A = $B\nB = 2\nC = 3\nexport C\nunexport TZ\nall:; @echo $$A,$$B,$$C,$$TZ`,
  "what one target exports reaches no other": [
    `V = 2\na: export V = 1\na: c\na b c:; @echo "$@ [$$V]"`,
    ["a b"],
  ],
  "a bare export leaves out the built-in and the withheld": `export\nA = 1\nB = 2\nunexport B\nall:; @echo "$$A,$$B,$$RM"`,
  "a definition can hold several commands": `define two\necho a\n@echo $@\nendef\ndefine X :=\n$(CC)\nendef\nall:\n>$(two)\n>@$(two) $X`,
  "a target's own reach its prerequisites": [
    `F = -a\ndebug: F += -g\n%.x: G := pattern\ndebug: a.x\na.x:; @echo $F $G`,
    ["debug", "a.x"],
  ],
  "make's own are set": [
    printing("$(MAKECMDGOALS) $(CURDIR) $(MAKEFILE_LIST) $(MAKELEVEL) $(SHELL) $(RM)"),
    ["all"],
  ],
});

likeGnu("functions", {
  "on text": printing(
    "$(subst a,b,a,a c)",
    "$(patsubst %.c,o/%.o,a.c  b.h)",
    "$(findstring b,abc)",
    "$(filter %.c b,a.c b c)",
    "$(filter-out %.c,a.c b)",
    "$(sort b a c a)",
  ),
  "on lists": printing(
    "$(word 2,a b)",
    "$(wordlist 2,9,a b c)",
    "$(words a b)",
    "$(firstword a b)$(lastword a b)",
    "$(join a b c,1 2)",
    "$(addprefix p/,a b)",
    "$(addsuffix .o,a b)",
  ),
  "on names": printing(
    "$(dir a/b c)",
    "$(notdir a/b c/ d)",
    "$(suffix a.b/c d.e)",
    "$(basename a.b/c d.e)",
    "$(wildcard *.in */*.in none)",
    "$(abspath x/../y/.)",
    "$(realpath sub/.. none)",
  ),
  "that choose and repeat": printing(
    "$(if ,$(error no),b)",
    "$(if a,(1,2))",
    "$(or ,b,$(error no))",
    "$(and a,,$(error no))",
    "$(foreach x,a b,<$x>)$x",
    "$(shell echo a; echo b; exit 3)$(.SHELLSTATUS)",
  ),
  "call recurses": `rev = $(if $1,$(call rev,$(wordlist 2,99,$1)) $(firstword $1)$2)\n${printing("$(call rev,a b c,!)", "$(value rev)")}`,
  "eval makes rules": `all: a b\ndefine rule\n$1: $1.in\n>@echo $$@ from $$<\nALL += $1\nendef\n$(foreach t,a b,$(eval $(call rule,$t)))\n$(info $(ALL))`,
  "filter takes names and patterns, in long lists too": `L := $(shell seq 20000)
    ${printing("$(filter b %.c 7,a b x.c b 7 77)", "$(filter-out $(wordlist 3,20000,$L) %2,$L)")}`,
  "warning and error name their line": `\n$(warning careful)\nall:\n>@echo $(error no)`,
});

likeGnu("directives", {
  "conditionals nest and chain": [
    `ifeq ($A, 1)\nR = one\nelse ifneq "$A" ''\nifdef B\nR = both\nelse\nR = other\nendif\nelse\ndefine R\nendif\nendef\nendif
    all:\nifndef B\n>@echo no B\nendif\n>@echo $R`,
    ["", "A=1", "A=2", "A=2 B=1"],
  ],
  "an included file is made first if it can be": [
    `-include none\ninclude made.mk\nall:; @echo $X\nmade.mk: a.in; echo X = 1 > $@`,
    ["-n", ""],
  ],
  "VPATH and vpath find prerequisites": [
    `vpath %.in sub\nVPATH = x:y\nall: c.out d\n>@echo $^\n%.out: %.in; cp $< $@`,
    ["", ""],
    "mkdir y; touch y/d",
  ],
});

likeGnu("rules", {
  "only what is out of date is made": [
    `all: x old.out\nx: a.in b.in\n>cat $^ > $@\nold.out: a.in new.in\n>echo $? > $@`,
    ["", "", "x", "-B", "a.in"],
  ],
  "automatic variables name the files": `sub/x.o: b.in\nsub/x.o: sub/c.in a.in a.in | sub\n>@echo '$@,$<,$^,$+,$*,$|,$(@D),$(@F),$(^D),$(<F)'`,
  "order-only prerequisites may be newer": `old.out: a.in | new.in d\n>echo no\nd:; mkdir $@`,
  "phony and missing prerequisites force a target": [
    `.PHONY: a.in\nold.out: a.in; @echo 1\nb.in: FORCE; @echo 2\nFORCE:`,
    ["old.out b.in a.in"],
  ],
  "the pattern with the shortest stem wins": [
    `%.out: %.in; @echo any $*\nsub/%.out: sub/%.in; @echo sub $*\nx%.y: %.in; @echo $* $<`,
    ["a.out sub/c.out sub/xc.y z.out"],
  ],
  "static patterns apply to their targets": [`a.x b.x: %.x: %.in\n>cp $< $*.x`, ["a.x b.x"]],
  "suffix rules infer": [`.SUFFIXES:\n.SUFFIXES: .in .x\n.in.x:\n>cp $< $@\n.in:; @echo $* $@`, ["a.x b"]],
  "the built-in rules are there unless cancelled": [
    `p: p.o q.o\n%.o: %.cc`,
    ["-n", "-n q.o CFLAGS=-O", "-n r.o", "-r q.o", "s"],
    "touch p.c q.c r.cc s.sh",
  ],
  "an intermediate file is removed, and not missed": [
    `%.mid: %.in; cp $< $@\n%.end: %.mid; cp $< $@\n.PRECIOUS: b.mid`,
    ["a.end", "a.end", "b.end"],
  ],
  "one recipe can make several targets": `all: a.x a.y p q\n%.x %.y: %.in; touch $*.x $*.y\np q &:; touch p q`,
  "double-colon rules are independent": `old.out:: a.in; @echo 1\nold.out:: new.in; @echo 2 $^\nold.out::; @echo 3`,
  "wildcards and quoted spaces name files": [raw`all: *.in ./x\ y; @echo $^`, [""], "touch 'x y'"],
  ".DEFAULT and .DEFAULT_GOAL fill in": `a:;\n.DEFAULT_GOAL := b\nb: c\n.DEFAULT:; @echo default $@`,
  "a circle is broken": `a: b; @echo a\nb: a; @echo b`,
});

const FAILING = `all: bad good\nbad:\n>-exit 1\n>touch $@; exit 3\n>echo after\ngood:; @echo good`;

likeGnu("recipes", {
  "each line has its own shell": `all:\n>cd sub\n\n# note\n>ls a.in # comment\n>echo a \\\n>b 'c\\\n>d'`,
  ".ONESHELL joins them": `.ONESHELL:\nall:\n>@cd sub\n>ls`,
  "a failure stops everything unless options say otherwise": [FAILING, ["", "-kB", "-iB"]],
  ".DELETE_ON_ERROR removes what failed": `${FAILING}\n.DELETE_ON_ERROR:`,
  ".SILENT, .IGNORE and .POSIX apply": `.POSIX:\n.SILENT: a\n.IGNORE: b\nb: a; false; echo no\na:; echo a`,
  "-n, -q and -t run only what is marked": [
    `x: y; @echo x > x\ny:\n>+@echo plus\n>echo y > y`,
    ["-n", "-s", "-q"],
  ],
  "-t touches and -q asks": [`x: a.in; echo x > x`, ["-q", "-t", "-q"]],
  "a second make inherits options and variables": [
    `all:; @$(MAKE) -C sub -f ../Makefile inner\ninner:; echo $A $(MAKELEVEL)`,
    [["A=x y"], "-s", "--no-print-directory"],
  ],
  "-j runs them together": [
    `all: r w; @rm sent\nr:; @until [ -s sent ]; do sleep 0.01; done; cat sent\nw:; @echo met > sent`,
    ["-j 2", "-j", "-sj 2", "--jobs 2"],
  ],
});

likeGnu("errors", {
  "a missing rule": [`all: none`, ["", "other"]],
  "a missing separator": `all:\n\nnonsense`,
  "a recipe before any rule": `>echo`,
  "an unterminated reference": `A := $(B`,
  "a stray endif": `endif`,
  "no targets": [``, ["", "-sC sub"]],
});

async function make(makefile, ...args) {
  return runInKwasi(["make", ...args], project(makefile));
}

test(":::= expands at once, and what is appended to it later", async () => {
  expect((await make(`A = 1\nB :::= $A $$x\nB += $A\nA = 2\nall:; @echo '$B'`)).stdout).toBe("1 $x 2\n");
});

test(".WAIT holds back the prerequisites after it", async () => {
  expect((await make(`all: a .WAIT b; @echo $^\na:; @sleep 0.1; echo a\nb:; @echo b`, "-j4")).stdout).toBe(
    "a\nb\na b\n",
  );
});

test("-p prints the variables and the rules", async () => {
  const { stdout } = await make("A = $B\nx: a.in | sub\n>echo $A", "-pq");
  expect(stdout).toContain("\nA = $B\n");
  expect(stdout).toContain("\nx: a.in | sub\n\techo $A\n");
});

test("a makefile's lines may end in a carriage return alone", async () => {
  const directory = prepared(raw`printf '# note\rA = 1\rall:\r\t@echo $A.\r' > Makefile`);
  expect((await runInKwasi(["make"], directory)).stdout).toBe("1.\n");
});

test("a makefile may have CRLF and a byte-order mark", async () => {
  expect((await make("\ufeffA = 1 \\\r\n2\r\nall:\r\n>@echo $A.\r")).stdout).toBe("1 2.\n");
});

test("a signal removes the target that was being made", async () => {
  const directory = project("x:; @touch x; kill $$PPID; exec sleep 5");
  const { status, stderr } = await runInKwasi(["make"], directory);
  expect([status, stderr]).toEqual([128 + 15, "make: *** Deleting file 'x'\n"]);
  expect(treeOf(directory).map(([name]) => name)).not.toContain("x");
});

const chain = (length) => Array.from({ length }, (_, i) => `t${i}: t${i + 1}`).join("\n") + `\nt${length}:`;

test.each([
  ["\n.SECONDEXPANSION:", "Makefile:2: *** .SECONDEXPANSION is not supported"],
  ["\nlib.a: lib.a(x.o)", "Makefile:2: *** archive members are not supported"],
  ["\n$(file >x,y)", "Makefile:2: *** the function 'file' is not supported"],
  ["\ninclude none", "Makefile:2: *** none: No such file or directory"],
  ["A = $A\nB := $A", "Makefile:2: *** Recursive variable 'A' references itself"],
  ["f = $(call f)\n$(call f)", "nest more than 1000 deep"],
  ["f = $(eval $(value f))\n$f", "nest more than 1000 deep"],
  ["include Makefile", "nest more than 1000 deep"],
  [chain(1100), "nest more than 1000 deep"],
])("what cannot be done ends in a message (%#)", async (makefile, message) => {
  const { status, stderr } = await make(makefile);
  expect(stderr).toContain(message);
  expect(status).toBe(2);
});
