import { spawnSync } from "node:child_process";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { bootForTest } from "../support/machines";
import { prepared, runInKwasi, runOnHost, testWith, treeOf } from "../support/reference";

const gawkTest = testWith(spawnSync("gawk", ["--version"]).status === 0);
const raw = String.raw;

const FILES = raw`printf 'ann 30 x\nbob  4.5\ty z\n\n  cy 1e2 \n' > people; printf '1,2,,4\n"a",b\n' > csv; seq 6 > six
printf '\n\na b\nc\n\n\n\nd:e\nf\n' > paragraphs; printf 'é日本 caf\351\r\nlast' > mixed; mkdir d`;

/** `args` are awk's arguments. A lone program is run over the file "people". */
async function expectSameAsGawk(args, stdin = "") {
  const argv = typeof args === "string" ? [args, "people"] : args;
  const [theirs, ours] = [prepared(FILES), prepared(FILES)];
  const expected = runOnHost(["gawk", ...argv], theirs, stdin);
  const actual = await runInKwasi(["awk", ...argv], ours, stdin);
  expect([actual.status, actual.stdout, treeOf(ours)], actual.stderr).toEqual([
    expected.status,
    expected.stdout,
    treeOf(theirs),
  ]);
  expect(actual.stderr === "", actual.stderr + expected.stderr).toBe(expected.stderr === "");
}

function likeGawk(subject, cases) {
  describe(subject, () => {
    for (const [behaviour, args] of Object.entries(cases)) gawkTest(behaviour, () => expectSameAsGawk(args));
  });
}

async function awk(...args) {
  return (await bootForTest()).run(["awk", ...args], { timeoutMs: 60_000 });
}

likeGawk("syntax", {
  "operators bind as POSIX says": `BEGIN { print -2^2, 2^3^2, 2**-1, 1-1-1, 7%4*2, -7%4, !0+1, 1 2+3, 1 -1, 1 " " -1, 2<10 "" }`,
  "an assignment binds to the target before it": `BEGIN { a = b = 2; 1 && c = 3; a += b *= 2; a ^= 2; a %= 7; print a, b, c, 1 ? d = 4 : 5, d }`,
  "$ binds more tightly than all but ++ before it": `NR == 1 { i = 1; print $i++, i, $++i, $NF-1, $(NF-1), -$2, $$1 }`,
  "a slash divides or begins a pattern": raw`{ a = 8; print a /2/ 2, /=/, /[/]|b\/?o/; a /= 4; print a }`,
  "newlines may follow some tokens": `function f(a,\nb)\n{ return a &&\nb }\nBEGIN { if (f(1,\n2)) # note\n\nprint \\\n1\n\nelse\nprint 2 }`,
  "a semicolon may come before else": `{ if (NF > 2) print "many"; else if (NF) { print "few" } else print "none";; };`,
  "print takes a list in parentheses": `BEGIN { print(1, 2); print(1)(2); print (1 > 2), 3; printf("%s\\n", 4) > "out" }`,
  "strings have escapes": raw`BEGIN { print "a\tb\101\x41\"\\", 0x1F, 1e3, .5, 1.e1 }`,
  "loops break and continue": `BEGIN { for (;;) { if (++i > 5) break; if (i % 2) continue; do print i; while (0) }
    while (j < 3) j++; for (k = 0; k < 2; k++); print j, k }`,
  "ranges open and close": [`$1 == 2, $1 == 3\n/5/, /5/ { print "one", $0 }\n/6/, 0`, "six"],
  "an empty program reads nothing": ["", "missing"],
  "a syntax error is reported": `BEGIN { print 1 +* 2 }`,
  "break needs a loop": `BEGIN { break }`,
  "a string must end": `BEGIN { print "a }`,
  "a pattern must be valid": `/(/`,
});

likeGawk("values", {
  "an unset variable is both 0 and empty": `BEGIN { print x == 0, x == "", x + 1, length(x), !x, x < "a" }`,
  "input that looks numeric compares as a number": `{ print $2 < 5, $2 "" < 5, $2 == 100, $1 < 5, $9 == 0, $2 < "5" }`,
  "only input is numeric by its looks": `BEGIN { n = split("0| 0 |+0.0e1|0x|.||1e|-", a, "|"); for (i = 1; i <= n; i++) print !a[i], a[i] == 0; print !"0" }`,
  "a string's number is its prefix": `BEGIN { print "3x"+0, " -.5e1z"+0, "0x1A"+0, "nancy"+0, "inf"+0, "-inf"+0, +"" }`,
  "integers print in full": `BEGIN { print 2^31, 2^53, -2^63, 1e30, 100000 * 100000, -0, 1/3, 1e-7, 1234567.8, 2^1024 }`,
  "OFMT and CONVFMT apply to other numbers": `BEGIN { OFMT = "%.2f"; CONVFMT = "%.1e"; x = 1/3; print x, x "", 17 ""; a[x]; for (k in a) print k }`,
  "strings made by appending stay distinct": `BEGIN { s = sprintf("%300s", "") "a"; t = s "b"; u = s "c"; v = t t; print s, t, u, v }`,
  "division by zero is fatal": `{ print NR; print 1 % (2 - NR) }`,
});

likeGawk("fields", {
  "blanks separate them by default": `{ print NF, $1 "|" $2 "|" $NF }`,
  "one character separates them literally": [
    "-F,",
    `{ print NF, $3, $4; FS = "." } END { print split("a|b", x, "|") }`,
    "csv",
  ],
  "a longer FS is a pattern": ["-F", "[ .]+|x*", `{ print NF, $1, $2, $3 }`, "people"],
  "-F has escapes": ["-F\\t", `{ print $2 }`, "people"],
  "an empty FS separates characters": ["-vFS=", `{ print NF, $2 }`, "mixed"],
  "a new FS waits for the next record": [`{ FS = ","; print $1; $0 = $0; print $1 }`, "csv"],
  "assigning one rebuilds the record": `BEGIN { OFS = "-" } { $2 = NR / 2; print; $6 = "f"; OFS = "+"; print; print NF }`,
  "assigning NF cuts or pads": `NF { NF--; print; NF += 3; print $0 "|"; NF = 0; print }`,
  "they can be updated": `{ $2 *= 2; $(i++ + 3)++; print $2--, i; print }`,
  "END still has the last record": `END { print NR, NF, $0 }`,
  "a negative one is fatal": `{ print $-1 }`,
});

likeGawk("records", {
  "an empty RS reads paragraphs": ["-vRS=", "-F:", `{ print NR, NF, $1 "|" $NF, length(RT) }`, "paragraphs"],
  "RS may be a character": ["-vRS=,", "-vORS=;", `1`, "csv"],
  "RS may be a pattern": ["-vRS=[0-9]+", `{ print "<" $0 ">" RT }`, "people"],
  "RS may change on the way": [`{ print "<" $0 ">"; RS = NR == 1 ? " +" : "." }`, "people"],
  "a pattern that never matches reads a whole file": ["-vRS=^$", `{ print length() }`, "people", "six"],
  "nextfile moves on": [`FNR == 2 { nextfile } { print FILENAME, FNR, NR }`, "six", "csv"],
  "assignments come between files": [
    `{ print x, FNR } END { print x }`,
    "x=1",
    "csv",
    "x=a\\tb",
    "",
    "csv",
    "x=3",
  ],
  "ARGV can be changed": [`BEGIN { delete ARGV[1]; ARGV[ARGC++] = "csv" } 1`, "missing"],
  "a missing file is reported": [`1`, "missing"],
  "a directory is skipped": [`1`, "d", "csv"],
  "exit runs the END actions once": `NR == 2 { exit 3 } END { print NR; exit; print "no" } END { print "no" }`,
  "ENVIRON and -v are numeric by their looks": ["-v", "n=010", `BEGIN { print ENVIRON["TZ"], n == 10, n }`],
});

likeGawk("arrays", {
  "mentioning an element makes it": `BEGIN { print 1 in a, length(a); a[1]; print "1" in a, "01" in a, 1.0 in a, length(a) }`,
  "subscripts are joined by SUBSEP": `BEGIN { a[1, "x"] = 2; SUBSEP = ":"; a[1, 2]; print (1, 2) in a, "1\\034x" in a; delete a[1, 2]; print length(a) }`,
  "natural subscripts come in order": `BEGIN { a[10]; a["9"]; a[0]; a[100]; for (k in a) print k }`,
  "a loop may delete, break and nest": `BEGIN { split("a b c", a); for (i in a) { for (j in a) break; delete a[3]; print i, j }; delete a; print length(a) }`,
  "they survive many insertions and deletions": `BEGIN { for (i = 0; i < 50000; i++) { a["k" i] = "v" i; a[i * 4096]; if (i % 3) delete a["k" (i - 7)] }
    for (k in a) n += length(k a[k]); print n, length(a) }`,
  "an array is no scalar": `BEGIN { a[1]; print a + 1 }`,
  "a scalar is no array": `function f(p) { p[1] } BEGIN { x = 1; f(x) }`,
});

likeGawk("functions", {
  "they recurse": `function fib(n) { return n < 2 ? n : fib(n - 1) + fib(n - 2) } BEGIN { print fib(20) }`,
  "scalars are copied and arrays shared": `function f(s, a) { s++; g(a) } func g(b) { b["k"] = 1 } BEGIN { f(x, y); print x, length(y) }`,
  "each call has its own local arrays": `function f(n, a, k) { a[n] = n "x"; if (n) f(n - 1); for (k in a) return a[k] length(a) }
    BEGIN { for (i = 0; i < 300; i++) s = f(i % 40) s; print s }`,
  "next and exit leave them": `function f(a) { a[1]; for (k in a) if (NR == 1) next; else exit 1 } { print 1 + f() } END { print NR }`,
  "one must be defined": `BEGIN { f() }`,
  "the arithmetic ones agree": `BEGIN { print int(-3.9), int("4x"), sqrt(2), exp(1), log(10), sin(1), cos(1), atan2(1, -1), 5.5 % 2, 2^0.5 }`,
  "a seed repeats a sequence": `BEGIN { print srand(5); a = rand(); print srand(5), a == rand(), a != rand(), a >= 0 && a < 1 }`,
  "substr keeps within the string": `BEGIN { for (i = -1; i < 7; i += 1.5) print substr("héllo", i), substr("héllo", i, 2), substr("héllo", 2, i) }`,
  "positions count characters": [
    `BEGIN { $0 = "é日本 x"; print length, index($1, "本"), match($1, /日./), RSTART, RLENGTH, toupper($1), tolower("ÀB"), match($1, "z"), RLENGTH }`,
  ],
  "split takes a string or a pattern": `BEGIN { print split(" a  b ", x), x[1], split("a.b", x, "."), split("a.b", x, /./), split("", x), length(x), split("a:", x, ":") }`,
  "sub and gsub count their changes": `{ print sub(/[a-z]/, "<&>"), gsub("b*", "-", $1), NF; a[1] = $0; gsub(/^ |$/, "|", a[1]); print a[1] }`,
  "a failed sub leaves the record alone": `{ sub(/q/, "", $2); print }`,
  "backslashes quote in a replacement": raw`BEGIN { r = "&"; for (i = 0; i < 6; i++) { s = t = "x"; sub(/x/, r, s); sub(/x/, substr(r, 1, i) "q", t); print s, t; r = "\\" r } }`,
  "patterns can be computed": `BEGIN { for (i = 0; i < 1200; i++) n += "a" i % 700 ~ "^a" i "$"; print n, "a.c" ~ "a\\\\.c", "b" !~ /a{0,1}b/ }`,
  "gensub and match know groups": raw`{ print gensub(/(.)(.)/, "\\2\\1&", "g"), gensub(/ /, "_", 2, $0); if (match($0, /([a-z]+) +([0-9])/, m)) print m[1], m[2, "start"] }`,
  "asort and asorti sort": `{ a[$1] = $2 } END { n = asort(a, b); asorti(a); for (i = 1; i <= n; i++) print a[i], b[i] }`,
  "strftime can be told to use UTC": `BEGIN { print strftime("%F %T %Z", 0, 1), strftime("%Z", 0, 0) }`,
  "times and bits can be worked on": `BEGIN { print strftime("%F %T", mktime("2020 02 30 01 02 03")), and(12, 10), or(1, 2, 4), xor(3, 1), lshift(1, 40), rshift(9, 1), strtonum("0x1f"), strtonum("017") }`,
});

likeGawk("printf", {
  "it has every conversion": raw`BEGIN { printf "%d %i %o %x %X %u %e %G %f %% %c%c%c %s\n", -3.9, "7x", 8, 255, -1, 3, 1234.5, 1e-10, 2/3, 65, "éa", 26085, 1/4 }`,
  "it has flags, widths and precisions": raw`BEGIN { printf "%-5d|%+d|% d|%05d|%#x|%.3d|%*d|%-*.*f|%5s|%-4.1s|%3c|\n", 1, 2, 3, -4, 5, 6, -3, 7, 6, 1, 8.25, "é", "日本", "x" }`,
  "it prints numbers beyond 64 bits": raw`BEGIN { printf "%d %d %f %ld\n", 1e25, -2^1024, 2^1024, 5 }`,
  "too few arguments are fatal": raw`BEGIN { printf "%s %s\n", 1 }`,
});

likeGawk("getline and redirection", {
  "plain getline counts records": [`{ print getline, NR, $0; print (getline x), NR, x, $0 }`, "six", "csv"],
  "getline reads files": `BEGIN { while ((getline < "csv") > 0) print NF, NR; print getline x < "csv", close("csv"); getline a[1] < "csv"; getline $2 < "six"; print a[1], $0; print getline < "missing", getline < "d", close("no") }`,
  "getline reads commands": `BEGIN { "echo " "a b" | getline; print $2, NR; c = "cat six; exit 3"; while (c | getline n > 0) s += n; print s, close(c) }`,
  "files stay open until closed": `{ print $1 > "out" NR % 2; print NR >> "six" } END { close("out1"); print "again" > "out1"; fflush("out0"); getline x < "out0"; print x }`,
  "commands get what is printed": `{ print $1 | "cat; exit 2" } END { print "first"; print close("cat; exit 2"); print "b" | "cat"; print "c" }`,
  "system comes after pending output": `BEGIN { printf "a"; print "x" > "f"; print system("cat f; exit 4"), system("kill -9 $$") }`,
  "the standard streams have names": `BEGIN { print 1; print 2 > "/dev/stdout"; print 3 > "/dev/stderr"; print 4 }`,
  "a fatal error loses no output": `BEGIN { print "kept" > "out"; print 1 / x }`,
  "a file that cannot be written is fatal": `BEGIN { print > "d" }`,
});

gawkTest("every byte passes through", () =>
  expectSameAsGawk([`{ $1 = $1; print }`], Buffer.from(Array.from({ length: 256 }, (_, i) => i))),
);

gawkTest.each(["", "\\n+", "0\\n"])("records of RS='%s' may span reads", (separator) => {
  const text = Array.from({ length: 60_000 }, (_, i) => (i % 7 || i > 20_000 ? `${i}\n` : "\n\n")).join("");
  return expectSameAsGawk([`-vRS=${separator}`, `{ n += NF * NR + length } END { print n, NR }`], text);
});

gawkTest("numbers are read and printed with the same digits", () => {
  const written = fc.oneof(
    fc.double({ noNaN: true, noDefaultInfinity: true }).map(String),
    fc.tuple(fc.bigInt(0n, 10n ** 30n), fc.integer({ min: -350, max: 270 })).map((parts) => parts.join("e")),
    fc.nat(100_000).map((n) => String(n / 1000)),
  );
  const lines = fc.sample(written, { seed: 1, numRuns: 2000 }).join("\n");
  return expectSameAsGawk(
    [raw`{ printf "%.17g %e %.2f %.0f %#.3g %g %a %.2a\n", $1, $1, $1, $1, $1, $1, $1, $1 }`],
    lines,
  );
});

test("scripts are joined, and may have CRLF and a byte-order mark", async () => {
  const directory = prepared(
    raw`printf '\357\273\277function f() {\r\n return \\\r\n 7 }' > a; echo 'BEGIN { print f() }' > b`,
  );
  expect((await runInKwasi(["awk", "-f", "a", "-f", "b"], directory)).stdout).toBe("7\n");
});

test("a script's lines may end in a carriage return alone", async () => {
  const directory = prepared(raw`printf '# note\rBEGIN {\r print 7\r}\r' > a`);
  expect((await runInKwasi(["awk", "-f", "a"], directory)).stdout).toBe("7\n");
});

test("substr counts characters in whatever order it is asked", async () => {
  const [letters, order] = [[..."aé日b本c"], [1, 2, 3, 9, 6, 2, 2, 5]];
  const program = `BEGIN { s = "${letters.join("")}"; ${order.map((i) => `print substr(s, ${i}, 1)`).join("; ")} }`;
  const expected = order.map((i) => `${letters[i - 1] ?? ""}\n`).join("");
  const { stdout } = await runInKwasi(["awk", program], prepared(":"));
  expect(Buffer.from(stdout, "latin1").toString()).toBe(expected);
});

test("an error names its file and line", async () => {
  const directory = prepared(raw`printf '# one\n# two\n' > a; printf 'BEGIN {\n print 1 / x\n}\n' > b`);
  expect((await runInKwasi(["awk", "-f", "a", "-f", "b"], directory)).stderr).toBe(
    "awk: b:2: division by zero\n",
  );
  expect((await awk("BEGIN {\n x = ]\n}")).stderr).toBe("awk: program:2: syntax error at ']'\n");
});

test("recursion goes as deep as the stated limit", async () => {
  const program = (depth) => `function f(n) { return n > 1 ? 1 + f(n - 1) : 1 } BEGIN { print f(${depth}) }`;
  expect((await awk(program(200_000))).stdout).toBe("200000\n");
  expect((await awk(program(200_001))).stderr).toBe(
    "awk: program:1: function calls nested more than 200000 deep\n",
  );
});

test.each([
  ["(", "1", ")"],
  ["int(", "1", ")"],
  ["a[", "1", "]"],
  ["$", "1", ""],
  ["!", "1", ""],
  ["", "1", "+1"],
  ["x = ", "1", ""],
  ["if (1) {", "1", "}"],
  ["for (;0;) ", "1", ""],
])("nesting %s%s%s ends in a message", async (before, middle, after) => {
  const program = (depth) => `BEGIN { ${before.repeat(depth)}${middle}${after.repeat(depth)} }`;
  expect((await awk(program(490))).exitCode).toBe(0);
  expect((await awk(program(5000))).stderr).toBe("awk: program:1: the program nests more than 1000 deep\n");
});

test("strings and arrays that are done with are freed", async () => {
  const machine = await bootForTest({ limits: { memoryBytes: 16 << 20 } });
  const program = `function f(s, a) { split(s, a); a[s] = s; return a[2] }
    BEGIN { pad = sprintf("%2000s", ""); for (i = 0; i < 30000; i++) { $0 = pad i " x"; $3 = f($0); n += length } print n }`;
  expect((await machine.run(["awk", program])).stdout).toBe("258890\n");
});

test("standard input is left just after the last record that was read", async () => {
  const { stdout } = await runInKwasi(
    ["sh", "-c", "{ awk 'NR == 4 { exit }'; cat; } < six"],
    prepared(FILES),
  );
  expect(stdout).toBe("5\n6\n");
});

test("an endless loop can be interrupted", async () => {
  const result = await (await bootForTest()).run(["awk", "BEGIN { while (1); }"], { timeoutMs: 100 });
  expect(result.exitCode).toBe(124);
});
