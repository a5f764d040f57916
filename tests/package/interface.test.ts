/** A program written against one release must work with every later one. */
import { expect, test } from "vitest";
import { describeInterface, readRecord } from "../../scripts/public-interface.js";

const [recorded, present] = [readRecord(), await describeInterface()];

test("nothing in the record of the public interface has changed or gone", () => {
  expect(recorded).toContain("import kwasi_v1.fork(i32) -> (i32)");
  expect(recorded.filter((line) => !present.includes(line))).toEqual([]);
});

test("all that is public is in the record (npm run record)", () => {
  expect(present.filter((line) => !recorded.includes(line))).toEqual([]);
});
