/** The judge that the random operations ask when kwasi and Linux report different errors. */
import fs from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { errorsThatApply } from "../support/error-conditions";
import { hostDirectory } from "../support/machines";
import { errorsOfStep, expectedOf, hostSide, operation, play } from "../support/operations";

function tree() {
  const root = hostDirectory({ file: "", other: "", "full/file": "", "full/sub/file": "" });
  fs.mkdirSync(`${root}/empty`);
  const links = { "to-full": "full", dangling: "missing", lost: "missing/file", loop: "loop" };
  for (const [name, target] of Object.entries(links)) fs.symlinkSync(target, `${root}/${name}`);
  return root;
}

test.each([
  ["rename file other", ""],
  ["rename full/sub to-full/sub", ""],
  ["rename full/ empty/", ""],
  ["rename missing new", "ENOENT"],
  ["rename file/ new", "ENOTDIR"],
  ["rename file new/", "ENOTDIR"],
  ["rename empty file", "ENOTDIR"],
  ["rename file empty", "EISDIR"],
  ["rename empty full", "ENOTEMPTY"],
  ["rename full to-full/new", "EINVAL"],
  ["rename full full/sub", "EINVAL ENOTEMPTY"],
  ["rename full full/file", "EINVAL ENOTDIR"],
  ["rename file full", "EISDIR ENOTEMPTY"],
  ["rename full/sub/file/ full", "EISDIR ENOTDIR ENOTEMPTY"],
  ["rename missing file/new", "ENOENT ENOTDIR"],
  ["rename loop/x missing/new", "ELOOP ENOENT"],
  ["link dangling new", ""],
  ["link file other", "EEXIST"],
  ["link to-full/ new", "EPERM"],
  ["link empty file", "EEXIST EPERM"],
  ["link missing file", "EEXIST ENOENT"],
  ["link file/ new/", "ENOENT ENOTDIR"],
  ["rmdir empty", ""],
  ["rmdir to-full", "ENOTDIR"],
  ["rmdir empty/.", "EINVAL"],
  ["rmdir full/.", "EINVAL ENOTEMPTY"],
  ["open to-full O_RDONLY", ""],
  ["open dangling O_RDWR,O_CREAT", ""],
  ["open lost O_RDWR,O_CREAT", "ENOENT"],
  ["open to-full O_RDWR", "EISDIR"],
  ["open to-full O_RDWR,O_NOFOLLOW", "ELOOP"],
  ["open to-full O_RDWR,O_CREAT,O_EXCL", "EEXIST"],
  ["open full O_RDWR,O_CREAT,O_EXCL", "EEXIST EISDIR"],
])("the errors that apply to %s are [%s]", (line, errors) => {
  const [call, first, second] = line.split(" ");
  expect(errorsThatApply(tree(), call, first, call === "open" ? second.split(",") : second).join(" ")).toBe(
    errors,
  );
});

describe.runIf(process.platform === "linux")("against Linux", () => {
  test("a random call fails just when an error applies, and with one that does", () => {
    const base = hostDirectory();
    const seen = new Set();
    fc.sample(fc.array(operation, { maxLength: 150, size: "max" }), { seed: 3, numRuns: 100 }).forEach(
      (steps, round) => {
        const root = `${base}/${round}`;
        fs.mkdirSync(root);
        let errors = steps[0] && errorsOfStep(root, steps[0]);
        play(hostSide(root), steps, (result, step, i) => {
          if (errors && result !== "busy") {
            expect(errors.length > 0 ? errors : [undefined, "opened"], String(step)).toContain(result);
            if (errors.length > 1) seen.add(step[0]);
          }
          errors = steps[i + 1] && errorsOfStep(root, steps[i + 1]);
        });
      },
    );
    expect([...seen]).toEqual(expect.arrayContaining(["link", "rename", "rmdir"]));
  });

  test.each([
    ["rename full/sub/file/ full", ["EISDIR", "ENOTDIR", "ENOTEMPTY"]],
    ["rename empty full", ["ENOTEMPTY"]],
    ["rename file/ new", ["ENOTDIR"]],
    ["rename file new", [undefined]],
    ["mkdir file", ["EEXIST"]],
  ])("of all that kwasi might answer to %s, only %o passes", (line, accepted) => {
    const step = line.split(" ");
    const passes = (answer) =>
      expectedOf({ outcomes: [[step[0], answer]] }, tree(), [step]).outcomes[0][1] === answer;
    const answers = [undefined, "EEXIST", "EINVAL", "EISDIR", "ENOENT", "ENOTDIR", "ENOTEMPTY"];
    expect(answers.filter(passes)).toEqual(accepted);
  });
});
