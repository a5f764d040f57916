import { expect, test } from "vitest";
import { bootForTest } from "../support/machines";
import { Terminal } from "../support/terminal";

const [UP, DOWN, RIGHT, LEFT, HOME, END] = [..."ABCDHF"].map((letter) => `\x1b[${letter}`);
const control = (letter) => String.fromCharCode(letter.charCodeAt(0) & 0x1f);

async function start({ files = {}, argv = ["sh"], env = {}, cols = 80 } = {}) {
  const terminal = new Terminal(await bootForTest({ files }), argv, { cols, env: { PS1: "$ ", ...env } });
  await terminal.shows(/\$$/);
  return terminal;
}

test("the default prompt shows the directory", async () => {
  const terminal = await start({ env: { PS1: undefined } });
  await terminal.enter("cd /tmp\r", "~ $ cd /tmp", "/tmp $");
});

test("a prompt is expanded, but the directory's name in it is not", async () => {
  const terminal = await start();
  await terminal.enter("mkdir '$(x)'; cd '$(x)'; PS1='\\u \\W $((1+1))>'\r", "user $(x) 2>");
});

test("a ! in the prompt is the command's number", async () => {
  await (await start()).enter("PS1='! !!'\r", "2 !");
});

test("an unfinished command gets the second prompt", async () => {
  await (await start()).enter("if true\rthen echo a\rfi\r", "$ if true", "> then echo a", "> fi", "a", "$");
});

test("errors do not end the shell", async () => {
  const terminal = await start();
  await terminal.enter("fi\r", /syntax error/, "$");
  await terminal.enter("echo ${u?}; echo no\r", /u: parameter not set/, "$");
  await terminal.enter("echo $?\r", "2", "$");
});

test.each([
  ["arrows move", `ac${LEFT}b${RIGHT}d`, "abcd"],
  ["Home and End move", `b${HOME}a${END}c${control("a")}1${control("e")}2`, "1abc2"],
  ["Backspace and Delete remove whole characters", `aé日b${LEFT}\x7f${LEFT}\x1b[3~`, "ab"],
  ["an accent goes with its letter", "ae\u0301\x7f", "a"],
  ["Ctrl-K and Ctrl-Y cut and paste", `abc${LEFT}${control("k")}${HOME}${control("y")}`, "cab"],
  ["Ctrl-U and Ctrl-W cut backwards", `x${control("u")}a b/c ${control("w")}d`, "a d"],
  ["Alt moves and cuts by words", "one two three\x1bb\x1bb\x1bd\x1bf!", "one  three!"],
  ["Ctrl-T swaps", `ab${control("t")}`, "ba"],
  ["Ctrl-V takes a key literally", `a${control("v")}${control("a")}`, "a^A"],
  ["an unknown sequence is dropped", "a\x1b[15~b", "ab"],
])("%s", async (_, keys, line) => {
  await (await start()).enter(keys, `$ ${line}`);
});

test("a line longer than the terminal wraps, and can be edited anywhere", async () => {
  const terminal = await start({ cols: 10 });
  await terminal.enter("echo 123", "$ echo 123", "");
  await terminal.enter(`4567890abcdef${HOME}${RIGHT.repeat(5)}X`, "$ echo X12", "34567890ab", "cdef");
  await terminal.until((screen) => expect([screen.row, screen.column]).toEqual([0, 8]));
  await terminal.enter(control("k"), "$ echo X");
  await terminal.enter("yz\r", "$ echo Xyz", "Xyz", "$");
});

test("a wide character that does not fit goes to the next row", async () => {
  const terminal = await start({ cols: 10 });
  await terminal.enter("echo a日本語", "$ echo a日", "本語");
  await terminal.enter(`${LEFT.repeat(3)}b`, "$ echo ab", "日本語");
  await terminal.enter("\r", "ab日本語", "$");
});

test("colors in the prompt take no room", async () => {
  const terminal = await start({ cols: 10, env: { PS1: "\\[\\e[1;32m\\]$\\e[0m " } });
  await terminal.enter(`123456789${HOME}x`, "$ x1234567", "89");
});

test("the arrows go through the history and back to the new line", async () => {
  const terminal = await start();
  await terminal.enter("echo a\recho b\r", "b", "$");
  await terminal.enter(`new${UP}${UP}`, "$ echo a");
  await terminal.enter(DOWN + DOWN, "$ new");
});

test("Ctrl-R searches the history", async () => {
  await (await start()).enter(`echo one\recho two\r${control("r")}on\r`, "$ echo one", "one", "$");
});

test("fc lists, repeats and edits commands", async () => {
  const terminal = await start();
  await terminal.enter("echo a\recho b\rfc -l\r", "1\techo a", "2\techo b", "$");
  await terminal.enter("fc -s a=c 1\r", "echo c", "c", "$");
  await terminal.enter("fc -e 'sed -i s/c$/d/'\r", "echo d", "d", "$");
});

test("HISTFILE carries the history to the next shell", async () => {
  const terminal = await start();
  await terminal.enter("HISTFILE=h PS1='% ' sh\r", "%");
  await terminal.enter("echo kept\rexit\r", "$");
  await terminal.enter("HISTFILE=h PS1='% ' sh\r", "%");
  await terminal.enter(UP + UP, "% echo kept");
});

test("vi mode has motions, operators and the history", async () => {
  const terminal = await start({ argv: ["sh", "-o", "vi"] });
  await terminal.enter("echo one two three\x1b3bcw1\x1bwdwA!\r", "1 three!", "$");
  await terminal.enter("\x1bk$xrE\r", "1 threE", "$");
});

test.each([
  ["a command", "mkfi\t.", "mkfifo ."],
  ["a command after a pipe", "true | ulim\t.", "true | ulimit ."],
  ["a directory, and then a file in it", "cat fo\t\t.", "cat folder/inner ."],
  ["a name with a space", "cat my\t.", "cat my\\ file ."],
  ["a name in quotes", "cat 'my\t.", "cat 'my file' ."],
  ["a name under ~", "cat ~/fo\t", "cat ~/folder/"],
  ["as much as is shared", "cat no\t", "cat note"],
  ["a variable", "echo $HOM\t.", "echo $HOME ."],
])("Tab completes %s", async (_, keys, line) => {
  const files = { "folder/inner": "", "my file": "", note1: "", note2: "" };
  await (await start({ files })).enter(keys, `$ ${line}`);
});

test("Tab lists the choices when it can add nothing", async () => {
  await (await start({ files: { n1: "", n2: "" } })).enter("cat n\t", "$ cat n", "n1  n2", "$ cat n");
});

test("Ctrl-C abandons what is being typed", async () => {
  const terminal = await start();
  await terminal.enter("if true\rthen", "> then");
  await terminal.enter(control("c"), "> then^C", "$");
  await terminal.enter("echo $?\r", "130", "$");
});

test.each([
  ["a program", "sh -c 'echo go; exec sleep 99'"],
  ["a loop of programs", "while :; do sh -c 'echo go; exec sleep 99'; done"],
  ["a loop of built-ins", "echo go; while :; do :; done"],
  ["read", "echo go; read x"],
  ["a substitution", "x=$(echo go >&2; sleep 99)"],
])("Ctrl-C ends %s, and the rest of the line", async (_, command) => {
  const terminal = await start();
  await terminal.enter(`${command}; echo no\r`, "go", "");
  await terminal.enter(control("c"), "^C", "$");
  await terminal.enter("echo $?\r", "130", "$");
});

test("Ctrl-Z stops a job, and bg and fg resume it", async () => {
  const terminal = await start();
  await terminal.enter("(echo go; sleep 99) | cat\r", "go", "");
  await terminal.enter(control("z"), /^\[1\] \+ Stopped +\(echo go; sleep 99\) \| cat$/, "$");
  await terminal.enter("bg; jobs\r", /^\[1\] \(echo/, /^\[1\] \+ Running/, "$");
  await terminal.enter("fg\r", "(echo go; sleep 99) | cat", "");
  await terminal.enter(control("z"), /Stopped/, "$");
  await terminal.enter("kill -9 %1; sleep 0.1\r", /^\[1\] \+ Killed/, "$");
});

test("a background job that reads the terminal stops until it is in the foreground", async () => {
  const terminal = await start();
  await terminal.enter("head -n 1 & wait\r", /Stopped \(tty input\) +head -n 1/, "$");
  await terminal.enter("fg\r", "head -n 1", "");
  await terminal.enter("typed\r", "typed", "typed", "$");
});

test("a job's end is announced before the next prompt", async () => {
  await (
    await start()
  ).enter("(exit 3) & sleep 0.1\r", /^\[1\] \d+$/, /^\[1\] \+ Done\(3\) +\(exit 3\)$/, "$");
});

test("a stopped job's terminal modes are put away, and come back with it", async () => {
  const terminal = await start({ cols: 200 });
  const probe = "stty -a | grep -ow -e -echo -e echo";
  await terminal.enter(`sh -c 'stty -echo; kill -STOP $$; ${probe}; kill $$'\r`, /Stopped/, "$");
  await terminal.enter(`${probe}\r`, "echo", "$");
  await terminal.enter("fg\r", "-echo", "Terminated", "$");
  await terminal.enter(`${probe}\r`, "echo", "$");
});

test("exit warns once about stopped jobs", async () => {
  const terminal = await start();
  await terminal.enter("sh -c 'kill -STOP $$'\r", /Stopped/, "$");
  await terminal.enter("exit\r", "You have stopped jobs.", "$");
  await terminal.type("exit 4\r");
  expect((await terminal.process.wait()).exitCode).toBe(4);
});

test("Ctrl-D ends the shell, unless ignoreeof is on", async () => {
  const terminal = await start({ argv: ["sh", "-o", "ignoreeof"] });
  await terminal.enter(control("d"), /Use "exit"/, "$");
  await terminal.enter("set +o ignoreeof; (exit 5)\r", /exit 5/, "$");
  await terminal.type(control("d"));
  expect((await terminal.process.wait()).exitCode).toBe(5);
});

test("a login shell reads /etc/profile, ~/.profile and then $ENV", async () => {
  const machine = await bootForTest({ files: { ".profile": "echo home; ENV='$HOME/rc'", rc: "echo rc" } });
  await machine.exec("echo 'echo system' >/etc/profile", { user: "root" });
  await new Terminal(machine, ["sh", "-l"]).shows("system", "home", "rc", "~ $");
});
