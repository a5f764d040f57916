import { execFileSync } from "node:child_process";
import { readFileSync, symlinkSync } from "node:fs";
import { resolve } from "node:path";
import { expect, test } from "vitest";
import { hostDirectory } from "../support/machines";
import { treeOf } from "../support/reference";

test("the example CI job makes the same layer twice, and leaves the checkout alone", () => {
  const scratch = hostDirectory();
  symlinkSync(resolve("dist/host/node/bundled-cli.js"), `${scratch}/kwasi`);
  const options = { env: { PATH: `${scratch}:${process.env.PATH}` }, encoding: "utf8" };
  const before = treeOf("examples/ci/checkout");
  for (const layer of ["first", "second"]) {
    const output = execFileSync(
      "sh",
      ["examples/ci/job.sh", "examples/ci/checkout", `${scratch}/${layer}`],
      options,
    );
    expect(output.split("\n")).toEqual(expect.arrayContaining(["work/.wh.notes.txt", "work/out/words.txt"]));
  }
  expect(readFileSync(`${scratch}/second`)).toEqual(readFileSync(`${scratch}/first`));
  expect(treeOf("examples/ci/checkout")).toEqual(before);
});
