import fc from "fast-check";
import { expect, test } from "vitest";
import { bootForTest } from "../support/machines";
import { runScript } from "../support/shell";

const runFile = (text) => runScript("sh script", { files: { script: text } });

test("a syntax error names the file and the line, and gives 2", async () => {
  expect(await runFile("echo a\n\nif true; then\n  done\nfi\n")).toMatchObject({
    exitCode: 2,
    stdout: "a\n",
    stderr: 'script: line 4: syntax error: unexpected "done"\n',
  });
});

test("an open quote is reported at the line where it opened", async () => {
  expect((await runFile("true\necho 'a\nb\nc\n")).stderr).toBe(
    "script: line 2: syntax error: no closing '\n",
  );
});

test("an error in a function names the file that defined it", async () => {
  const { stderr } = await runScript(". ./library; f", { files: { library: "\nf() {\n  missing\n}\n" } });
  expect(stderr).toBe("./library: line 3: missing: not found\n");
});

const nested = (open, middle, close) => open.repeat(5000) + middle + close.repeat(5000);

test.each([
  ["functions", "f() { f; }; f"],
  ["functions in loops", "f() { for i in 1; do while :; do case a in a) x=1 f 2>&2;; esac; done; done; }; f"],
  ["eval", `x='eval "$x"'; eval "$x"`],
  ["command eval", `x='command eval "$x"'; eval "$x"`],
  ["dot scripts", ". ./script"],
  ["traps", "trap 'kill -USR1 $$' USR1; kill -USR1 $$"],
  ["groups", nested("{ ", ":", "; }")],
  ["subshells", nested("( ", ":", " )")],
  ["negations", nested("! ", ":", "")],
  ["definitions", nested("f() ", "{ :; }", "")],
  ["substitutions", nested('echo "$(', ":", ')"')],
  ["defaults", "echo " + nested("${x-", "a", "}")],
  ["braces", "echo " + nested("{a,", "b", "}")],
  ["double brackets", `[[ ${nested("( ", "a", " )")} ]]`],
  ["arithmetic parentheses", `echo $((${nested("(", "1", ")")}))`],
  ["arithmetic signs", `echo $((${nested("~", "1", "")}))`],
  ["arithmetic chains", `echo $((${nested("1+", "1", "")}))`],
  ["arithmetic assignments", `echo $((${nested("x=", "1", "")}))`],
  ["test's parentheses", `test ${nested("\\( ", "a", " \\)")}`],
])("runaway %s meet a stated limit", async (_, script) => {
  const { exitCode, stderr } = await runFile(script);
  expect(stderr).toMatch(/line 1: .*more than \d+/);
  expect(exitCode).toBe(2);
});

test.each([
  ["eval", `y='eval "$deep"; eval "$y"'; eval "$y"`],
  ["call", 'f() { eval "$deep"; f; }; f'],
  ["call from a substitution", 'f() { eval "$deep"; : "${x-"$(f)"}"; }; f; exit 2'],
])("the stack holds the deepest parse and calculation at the deepest %s", async (_, recursion) => {
  const sum = `$((${"1+".repeat(490)}1))`;
  const deep = `: ${'"${x-'.repeat(95)}${sum}${'}"'.repeat(95)}`;
  const { exitCode, stderr } = await runFile(`deep='${deep}'; ${recursion}`);
  expect(stderr).toMatch(/^(.*function calls nested more than \d+ deep\n)+$/);
  expect(exitCode).toBe(2);
});

test("braces that would make too many words meet a stated limit", async () => {
  expect((await runScript(": {1..9999999999}")).stderr).toMatch(/more than \d+ words/);
});

const CLEAN = "#!/bin/sh\nx=1\nif [ $x = 1 ]; then\n  cat <<E\nbody $x\nE\nfi\necho a \\\n  b\n";

test.each([
  ["CRLF", CLEAN.replaceAll("\n", "\r\n")],
  ["a byte-order mark", "\ufeff" + CLEAN],
  ["both", "\ufeff" + CLEAN.replaceAll("\n", "\r\n")],
])("a script with %s runs as the clean one does", async (_, script) => {
  const ways = 'sh script; sh <script; cat script | sh; . ./script; sh -c "$(cat script; echo "#")"';
  const result = await runScript(ways, { files: { script } });
  expect(result).toMatchObject({ stdout: "body 1\na b\n".repeat(5), stderr: "" });
});

test("a CR on only some lines is named as the cause", async () => {
  expect((await runFile("true\nls\r\n")).stderr).toContain("CRLF");
  expect((await runFile("true\nfor i in a; do\r\n:; done\n")).stderr).toContain("CRLF");
});

test("a CR inside quotes is data", async () => {
  expect((await runScript("printf 'a\r\nb\r\n'")).stdout).toBe("a\r\nb\r\n");
});

test("a UTF-16 script is refused by name", async () => {
  expect((await runFile(Buffer.from("\ufeffecho a\n", "utf16le"))).stderr).toContain("UTF-16");
});

test("a script whose lines end in CR alone is not taken for one comment", async () => {
  const { exitCode, stderr } = await runFile("#!/bin/sh\recho a\r");
  expect([exitCode, stderr]).toEqual([2, expect.stringContaining("carriage return")]);
});

test("a script for sh may look for $OSTYPE, which one for bash is told is missing", async () => {
  expect(await runFile('echo "[$OSTYPE]"')).toMatchObject({ stdout: "[]\n", stderr: "" });
  expect((await runScript("bash -c 'echo $OSTYPE'")).stderr).toContain("lacks that feature of bash");
});

test("arithmetic may have 500 operators in a row, and no more", async () => {
  const sum = (operators) => runScript(`echo $((1${"+1".repeat(operators)}))`);
  expect((await sum(500)).stdout).toBe("501\n");
  expect((await sum(501)).stderr).toContain("more than 500 operators");
});

test("a binary file is not run as a script", async () => {
  const { exitCode } = await runScript("printf 'a\\0b' >f; chmod +x f; ./f");
  expect(exitCode).toBe(126);
});

test.each([
  "a=(1 2)",
  "a+=(1)",
  "a[0]=1",
  "a[$i]=1",
  "f() { local a=(1); }",
  "echo ${a[0]}",
  'echo "${#a[@]}"',
  "echo $((a[1]))",
  "declare -i n",
  "typeset n",
  "shopt -s extglob",
  "let n=1",
  "mapfile a",
  "select x in a; do :; done",
  "coproc cat",
  "echo $[1+2]",
  "ls !(a)",
  "case a in @(a|b)) ;; esac",
  "[[ a == +(a) ]]",
  "echo $BASH_SOURCE",
  "echo $PIPESTATUS",
  "echo $FUNCNAME",
  "trap : ERR",
  "exec {fd}>f",
  "echo $BASH_VERSINFO",
])("%s is named as a feature of bash, with its line", async (line) => {
  expect((await runFile(`true\n${line}\n`)).stderr).toMatch(/^script: line 2: .*lacks that feature of bash/);
});

test.each([
  "echo ${x@Q}",
  "echo ${!x*}",
  "read -a x",
  "f() { local -a x; }; f",
  "export -f f",
  "f() { local -i n; }; f",
  "f() { local -; }; f",
  "read -N 1 x",
  "read -re x",
  "type -a cat",
  "printf '%(%Y)T'",
  "printf -v x '%(%Y)T' -1",
  "wait -p x",
  "set -H",
])("%s is refused as a feature of bash, with its line", async (line) => {
  const { exitCode, stderr } = await runFile(`true\n${line}\n`);
  expect(stderr).toMatch(/^script: line 2: .*lacks that feature of bash/);
  expect(exitCode).toBe(2);
});

test("a script that asks for bash gets its echo", async () => {
  expect((await runFile("#!/usr/bin/env bash\necho 'a\\tb'\n")).stdout).toBe("a\\tb\n");
  expect((await runFile("#!/bin/sh\necho 'a\\tb'\n")).stdout).toBe("a\tb\n");
});

test("a here-document needs no room in any file system", async () => {
  const script = "yes 2>/dev/null >/tmp/fill; x=$(seq 50000); TMPDIR=/none; wc -l <<E\n$x\nE";
  expect((await runScript(script, { limits: { diskBytes: 1 << 20 } })).stdout).toBe("50000\n");
});

test("a loop of built-ins can be interrupted, and its trap runs", async () => {
  const script = "trap 'echo stopped; exit' TERM; (sleep 0.05; kill $$) & while :; do :; done";
  expect((await runScript(script)).stdout).toBe("stopped\n");
});

test("a fork that fails is reported, and ends the script", async () => {
  const script = "for i in 1 2 3 4 5 6 7 8 9; do sleep 9 >&- 2>&- & done; echo after";
  const { exitCode, stdout, stderr } = await runScript(script, { limits: { processes: 5 } });
  expect(stderr).toMatch(/^sh: line 1: cannot fork: /);
  expect([exitCode, stdout]).toEqual([2, ""]);
});

test("no jumble of tokens crashes the parser", async () => {
  const tokens =
    "a x= 1 $ ${ } $( ) (( )) $(( ` ' \" \\ \n ; ;; & | < << > # ! { [[ ]] =~ if then fi for in do done case esac f() : % / ~ $' function";
  const token = fc.constantFrom(...tokens.split(" "), " ", " ", " ");
  const machine = await bootForTest();
  const property = fc.asyncProperty(fc.array(token, { maxLength: 14, size: "max" }), async (parts) => {
    const { exitCode } = await machine.run(["sh", "-n"], { stdin: parts.join(""), timeoutMs: 20_000 });
    expect([0, 2]).toContain(exitCode);
  });
  await fc.assert(property, { seed: 1, numRuns: 500 });
});
