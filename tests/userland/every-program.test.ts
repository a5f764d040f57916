/** What holds for all the bundled programs. */
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { utilitiesPage } from "../../scripts/generate/help-texts.js";
import { listPrograms } from "../../scripts/generate/programs.js";
import { bootForTest } from "../support/machines";

const NAMES = listPrograms().map(({ name }) => name);
/** POSIX has these take any word as an operand. */
const WITHOUT_OPTIONS = ["echo", "expr", "false", "printf", "test", "true"];

/** A command that makes each program print. `f` and `g` are files of text. */
const WRITERS = `
awk 1 f; base64 f; basename f; cal; cat f; cksum f; clear; cmp f g; cols f; comm f g; cut -c1 f; date; dd if=f; df;
diff f g; dirname f; du f; echo a; egrep a f; env; expand f; expr 1; fgrep a f; find f; fold f; fstat; getconf PATH;
grep a f; gunzip -c f.gz; gzip -c f; head f; help; hexdump f; hostname; id; join f f; kill -l; ktrace true && kdump; logname; ls;
md5sum f; mktemp; mount; nice; nl f; nproc; od f; paste f; printenv; printf a; ps; pwd; readlink link; realpath f; rev f;
sed p f; seq 3; sh -c 'echo a'; sha1sum f; sha224sum f; sha256sum f; sha384sum f; sha512-224sum f; sha512-256sum f;
sha512sum f; sort f; sponge < f; stat f; strings f; tac f; tail f; tar -cf - f; tee < f; tr a b < f; tsort f; tty;
uname; unexpand f; uniq f; uudecode -o /dev/stdout f.uu; uuencode f f; wc f; which sh; whoami; xargs < f; yes; zcat f.gz;
echo ,p | ed f; make -n; patch -i f.diff -o - f; cp -v f h; mv -v g h; rm -v g; ln -v f h; mkdir -v h; rmdir -v d;
chmod -v 600 f; chown -v user f; chgrp -v user f; install -v f h; split --verbose f; renice -n 1 -p $$`
  .split(";")
  .map((command) => command.trim());

test("help lists every program, and nothing else", async () => {
  const machine = await bootForTest();
  const { stdout } = await machine.run(["help"]);
  const listed = stdout.trimEnd().split("\n");
  expect(listed.map((line) => line.split(" ")[0])).toEqual(NAMES);
  expect(await machine.fs.readdir("/bin")).toEqual(expect.arrayContaining(NAMES));
  expect(await machine.run(["help", "cd"])).toMatchObject({ exitCode: 1, stdout: "" });
});

test("every program explains itself", async () => {
  const machine = await bootForTest();
  for (const name of NAMES) {
    expect.soft((await machine.run(["help", name])).stdout, name).toMatch(new RegExp(`^usage: .*${name}`));
  }
});

test("every program that takes options refuses an unknown one, with its usage", async () => {
  const machine = await bootForTest();
  for (const name of NAMES.filter((name) => !WITHOUT_OPTIONS.includes(name))) {
    const { exitCode, stdout, stderr } = await machine.run([name, "--no-such-option"]);
    expect.soft(exitCode, name).not.toBe(0);
    expect.soft(stdout, name).toBe("");
    expect.soft(stderr, name).toContain("usage: ");
  }
});

test("--version is never taken for another option", async () => {
  const machine = await bootForTest();
  const { version } = JSON.parse(readFileSync("package.json", "utf8"));
  for (const name of ["awk", "find", "make", "sed", "sort", "tar"]) {
    expect.soft((await machine.run([name, "--version"])).stdout).toBe(`${name} (kwasi) ${version}\n`);
  }
});

test("nproc agrees with getconf", async () => {
  const machine = await bootForTest();
  expect((await machine.exec("nproc; getconf _NPROCESSORS_ONLN")).stdout).toBe("1\n1\n");
});

test("every writer reports a full device", async () => {
  const machine = await bootForTest({
    files: { f: "alpha beta\n", g: "gamma\n", Makefile: "all:\n\ttrue\n" },
  });
  await machine.exec("gzip -k f; uuencode f f > f.uu; diff -u f g > f.diff; ln -s f link; mkdir d");
  for (const command of [...WRITERS, ...NAMES.map((name) => `help ${name}`)]) {
    const copy = await machine.clone();
    const { exitCode, stderr } = await copy.exec(`${command.replace(/^\S+/, "/bin/$&")} > /dev/full`);
    await copy.close();
    expect.soft(exitCode, command).not.toBe(0);
    expect.soft(stderr, command).toContain("No space left on device");
  }
});

test("the page on utilities is up to date", () => {
  expect(readFileSync("docs/utilities.md", "utf8")).toBe(utilitiesPage());
});
