import { readFileSync, writeFileSync } from "node:fs";
import { spawnSync } from "node:child_process";
import fc from "fast-check";
import { expect, test } from "vitest";
import { expectSameAsHost, prepared, runInKwasi, runOnHost, testWith, treeOf } from "../support/reference";

const patchTest = testWith(spawnSync("patch", ["--version"]).stdout?.includes("GNU"));

/** `f` is to be patched into `new`, by the unified diff `u`, the context diff `c` or the normal diff `n`. */
const ONE_FILE = `seq 40 > f; sed '5d; 20s/$/x/; 35a added' f > new; chmod 750 f
d() { diff "$@" || :; }; d -u -Lf -Lf f new > u; d -c -Lf -Lf f new > c; d f new > n`;

const TREES = `mkdir -p a/gone a/sub b/sub b/made; seq 9 | tee a/gone/f a/sub/f 'a/sub/caf é' > b/made/f
seq 8 | tee b/sub/f > 'b/sub/caf é'; touch -d 2020-01-01 a/*/* b/*/*; diff -Naur a b > p || :`;

const GIT = `seq 3 | tee old script doomed > model; cat > p <<END
Subject: a commit
---
diff --git a/old b/dir/renamed
similarity index 70%
rename from old
rename to dir/renamed
--- a/old
+++ b/dir/renamed
@@ -1,3 +1,3 @@
 1
-2
+two
 3
diff --git a/script b/script
old mode 100644
new mode 100755
diff --git a/empty b/empty
new file mode 100644
index 0000000..e69de29
diff --git a/doomed b/doomed
deleted file mode 100644
--- a/doomed
+++ /dev/null
@@ -1,3 +0,0 @@
-1
-2
-3
diff --git a/model b/copy
copy from model
copy to copy
-- 
2.39
END
`;

const NO_NEWLINE = `printf '1\\n2' > f; printf '1\\n3' > new`;

patchTest.each([
  ["applies a unified diff", "-i u", ""],
  ["applies a context diff", "-i c", ""],
  ["applies a normal diff", "f n", ""],
  ["applies diffs with no context", "-i p", "d -U0 -Lf -Lf f new > p"],
  ["leaves no set-id bit on what it has changed", "-i u", "chmod 4755 f"],
  ["reverses a diff", "-R -i c", "cp new f"],
  ["finds hunks that have moved", "-i u", "sed -i '12d; 28a x\\ny' f"],
  ["allows for fuzz", "-i u", "sed -i 's/^17$/x/; s/^37$/y/' f"],
  ["allows for no more fuzz than -F says", "-F0 -i u", "sed -i 's/^17$/x/' f"],
  ["saves the hunks that fail, and the original", "-i u", "sed -i 's/^20$/x/' f"],
  ["saves rejects where -r says", "-s -r bad --no-backup-if-mismatch -i u", "sed -i 's/^20$/x/' f"],
  ["skips a patch that is already applied", "-i u", "cp new f"],
  ["skips it without asking under -N", "-N -i u", "cp new f"],
  ["undoes it under -t", "-t -i u", "cp new f"],
  ["tries it under -f", "-f -i u", "cp new f"],
  ["notices that -R is wrong", "-R -i u", ""],
  ["keeps the first original as the backup", "-b -i p", "(cat u; d -u -Lf -Lf new f) > p"],
  ["writes elsewhere under -o", "-o out -i u", ""],
  ["changes nothing in a dry run", "--dry-run -i u", "sed -i 's/^20$/x/' f"],
  ["overlooks blanks under -l", "-l -i u", "sed -i 's/$/  /' f"],
  ["removes an emptied file under -E", "-E f n", "d f /dev/null > n"],
  ["keeps the lack of a final newline", "f p", `${NO_NEWLINE}; d -u -Lf -Lf f new > p`],
  ["keeps that lack from a context diff", "f p", `${NO_NEWLINE}; d -c -Lf -Lf f new > p`],
  ["applies a patch that was saved with CRLF", "-i u", "sed -i 's/$/\\r/' u"],
  ["patches a file with CRLF", "-i u", "sed -i 's/$/\\r/' f new; d -u -Lf -Lf f new > u"],
  ["blames line endings when they differ", "-i u", "sed -i 's/$/\\r/' f"],
  ["shows the header when there is no such file", "-f -p0 -i u", "rm f"],
  ["refuses what is no patch", "-i new", ""],
  ["accepts an empty patch", "-i /dev/null", ""],
  ["creates and deletes files in a tree", "-d a -p1 -i ../p", TREES],
  ["undoes that", "-R -d b -p1 -i ../p", TREES],
  ["skips creations and deletions that are done", "-N -r - -d b -p1 -i ../p", TREES],
  ["renames, copies and changes modes as git's headers say", "-p1 -i p", GIT],
])("patch %s", (_, args, setup) =>
  expectSameAsHost(["patch", ...args.split(" ")], { setup: `${ONE_FILE}; ${setup}` }),
);

patchTest.each(["-u", "-c", "--normal"])("patch applies random diffs made with %s", async (style) => {
  const text = fc.array(fc.constantFrom("a\n", "b\n", "\n", "--- c\n", "d"), { maxLength: 30, size: "max" });
  const directory = prepared("mkdir old new");
  let patch = "";
  fc.sample(fc.tuple(text, text), { seed: 1, numRuns: 60 }).forEach(([before, after], i) => {
    writeFileSync(`${directory}/old/${i}`, before.join(""));
    writeFileSync(`${directory}/new/${i}`, after.join(""));
    patch += `Index: old/${i}\n` + runOnHost(["diff", style, `old/${i}`, `new/${i}`], directory).stdout;
  });
  expect(await runInKwasi(["patch", "-sp1", "-d", "old"], directory, patch)).toEqual({
    status: 0,
    stdout: "",
    stderr: "",
  });
  expect(treeOf(`${directory}/old`)).toEqual(treeOf(`${directory}/new`));
});

const creating = (name) => `--- /dev/null\n+++ ${name}\n@@ -0,0 +1 @@\n+text\n`;

test.each(["../outside", "/work/outside", "up/outside"])("patch does not write to %s", async (name) => {
  const directory = prepared("mkdir tree; ln -s .. tree/up");
  const before = treeOf(directory);
  const { status, stdout } = await runInKwasi(["patch", "-p0", "-d", "tree"], directory, creating(name));
  expect([status, treeOf(directory)]).toEqual([1, before]);
  expect(stdout).toContain(`Ignoring potentially dangerous file name ${name}`);
});

test("a malformed patch changes nothing, and its line is named", async () => {
  const directory = prepared(":");
  const result = await runInKwasi(["patch"], directory, creating("f") + "@@ -1,2 +1,2 @@\nnonsense\n");
  expect(result).toEqual({ status: 2, stdout: "", stderr: "patch: malformed patch at line 6: nonsense\n" });
  expect(treeOf(directory)).toEqual([]);
});

test("a patch may start with a byte-order mark", async () => {
  const directory = prepared(":");
  await runInKwasi(["patch"], directory, "\ufeff" + creating("f"));
  expect(readFileSync(`${directory}/f`, "utf8")).toBe("text\n");
});
