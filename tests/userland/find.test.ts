import { expect, test } from "vitest";
import { bootWithCommands, commandLines, makeDeepTree, readsAsGnu } from "../support/files";
import { expectSameAsHost, gnuTest, prepared, runInKwasi, runOnHost, sameAsGnu } from "../support/reference";

const setup = `
  mkdir -p a/b/c empty .git; echo one > a/one.txt; seq 1000 > a/b/Two.TXT; : > a/b/c/é+.c; : > .git/x; truncate -s 1500K big; : > 'two words'
  ln -s a link; ln -s nowhere dangling; ln a/one.txt hard; chmod 750 big; chmod 600 a/b/Two.TXT
  touch -d '2001-02-03 04:05:06.789' big; touch -d '50 hours ago' hard; touch -d '150 seconds ago' a/b/Two.TXT`;

/** The order within a directory is the file system's own, so lines are sorted. */
for (const line of commandLines(
  "find",
  String.raw`.; a/ big missing; -name *.txt; . -iname *.txt; -name ?+.c; a/ -name a; -path ./a/*/c; -ipath *TWO*; -lname n*; -type d; -type f,l
  -xtype l; -xtype d; link; -H link; -L . -type l; -L . -name one*; . -follow -type d; -maxdepth 1; -mindepth 2 -maxdepth 2; -maxdepth 0
  -depth -maxdepth 1; -empty; -size 0; -size 1 -type f; -size -1M; -size +4k -type f; -size 3893c; -size 2M; -links 2 -type f; -samefile hard
  -perm 750; -perm -g+x -type f; -perm /044 -type f; -perm u=rw; -perm -a+X; -perm u=rwX,go=rX
  -executable; -readable -writable; -newer hard; ! -newer hard; -newermt 2002-01-01
  -mtime 2; -mtime +1; -mtime +2; -mtime -2; -mtime 0; -mtime -2.2; -mmin 3; -mmin +2; -mmin -3; -daystart -mtime +100; -mtime +999999
  -name .git -prune -o -type f -print; -name a -prune; ( -name *.c -o -name *.txt ) -type f; -not -type d -a ! ! -name b*; -false , -name big
  -name big -o -name hard -print; -regex .*/[a-z]+\.txt; -regex .*\.\(c\|txt\); -regex .*\+\.c; -iregex .*two.*; -regex one
  -regextype posix-extended -regex .*/(big|[a-z]{4}); -regextype sed -regex .*/.\{3\}; -name big -print0; a -print -quit; a big -quit
  -printf %p|%f|%h|%P|%H|%d|%y|%Y|%l|%m|%#m|%M|%n|%s|%k|%b|%i\n; a/ ./big -printf %-12f|%5s|%.2p|%h|%P|%%\t\101\n
  big -printf %t|%T@|%T+|%TY-%Tm-%Td|%TH:%TM:%TS|%TT\n; big -printf a\cb
  -bogus; -name; -name a b; ( -name a; -name a ); -o -name a; -name a -o; !; ( ); -type x; -size 1x; -mtime x; -perm 9; -newer missing
  -maxdepth -1; -regex \(; -exec cat; -user no-such-user; -prune -delete`,
)) {
  gnuTest(`${line} finds what GNU's does`, async () => {
    const directory = prepared(setup);
    const outcome = ({ status, stdout, stderr }) => [status, stdout.split("\n").sort(), stderr !== ""];
    const actual = await runInKwasi(line.split(" "), directory);
    expect(outcome(actual), actual.stderr).toEqual(outcome(runOnHost(line.split(" "), directory)));
  });
}

readsAsGnu(
  commandLines("find", "a; a -depth; a -depth -name b -prune -o -print; -L a"),
  "mkdir -p a/b/c; ln -s .. a/b/c/up",
);

sameAsGnu(
  [
    ...commandLines(
      "find",
      "a -delete; -name *.txt -delete; -empty -delete; -name a -delete; -delete; big -fprint out -fprintf out %s",
    ),
    "find -name *.txt -exec cat {} ;",
    "find -name one.txt -exec cp {} {}.bak ; -print",
    "find big -exec cat missing ; -o -print",
    "find big -exec no-such-program ;",
    "find big hard -print -exec ls {} +",
    "find big -exec ls missing {} +",
    "find big -exec ls {} {} +",
    "find a/b -name *.c -execdir ls {} ;",
    "find a/b -name Two.TXT -execdir mv -t .. {} + -quit",
    "find a hard -type f -execdir rm {} +",
    { argv: "find big hard -ok rm {} ;", stdin: "n\ny\n" },
  ],
  { setup },
);

gnuTest("-delete leaves what a link leads to", () =>
  expectSameAsHost(["find", "d", "-delete"], { setup: "mkdir d kept; : > kept/f; ln -s ../kept d/l" }),
);

test("owners are tested by name and by number, and -ls shows them", async () => {
  const { output } = await bootWithCommands({
    user: "root",
    cwd: "/tmp",
    files: { mine: "abc", nobodys: "" },
  });
  await output("chown user:user mine");
  await output("chown 77:78 nobodys");
  await output("touch -d @0 mine");
  expect(await output("find -user user -group 1000")).toBe("./mine\n");
  expect(await output("find -nouser -nogroup -uid 77 -gid +77 -printf %u:%G")).toBe("77:78");
  expect(await output("find mine -ls")).toMatch(
    /^[ \d]{9} [ \d]{6} -rw-r--r-- {3}1 user {5}user {12}3 Jan {2}1 {2}1970 mine\n$/,
  );
});

test("a directory that cannot be read is reported, and the search goes on", async () => {
  const { fs, run } = await bootWithCommands({ files: { "locked/f": "", other: "" } });
  await fs.chmod("locked", 0);
  expect(await run("find locked other")).toMatchObject({
    exitCode: 1,
    stdout: "locked\nother\n",
    stderr: "find: 'locked': Permission denied\n",
  });
});

test("-xdev names a mount point, but does not enter it", async () => {
  expect(
    await (
      await bootWithCommands()
    ).output("find / -maxdepth 2 -xdev -path /dev* -print -o -path /root -prune"),
  ).toBe("/dev\n");
});

test("{} + splits a list that is too long for one command", async () => {
  const names = Array.from({ length: 1500 }, (_, i) => `${i}`.padEnd(200, "x"));
  const { output } = await bootWithCommands({ files: Object.fromEntries(names.map((name) => [name, "."])) });
  expect(await output("find -type f -exec cat {} +")).toBe(".".repeat(names.length));
});

test("-execdir reaches a file deeper than PATH_MAX", async () => {
  const { machine, output } = await bootWithCommands();
  makeDeepTree(machine, 1000).writeFile("f", "bottom");
  expect(await output("find -name f -execdir cat {} +")).toBe("bottom");
});

test("parentheses nest to a stated limit, and a chain has none", async () => {
  const { run, output } = await bootWithCommands();
  const nested = (depth) => `find ${"! ( -true ".repeat(depth)}${") ".repeat(depth)}-print`;
  expect(await output(nested(200))).toBe(".\n");
  expect((await run(nested(201))).stderr).toBe("find: parentheses nest more than 200 deep\n");
  expect(await output(`find ${"-false -o ".repeat(20_000)}-print`)).toBe(".\n");
});
