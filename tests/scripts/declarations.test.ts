import { expect, test } from "vitest";
import { declarationsIn } from "../../scripts/generate/declarations.js";

const SOURCE = `
/*
export function commentedOut(): void {}
*/
@inline export function decorated(): void {}
function hidden(): void {}
export const A: u32 = 1, B = 2;
export let variable = 0;
export const enum Flag {
  /** Like {this}. */
  First = 1,
  Second,
}
@unmanaged
abstract class Child extends Parent<i32> implements Other {
  constructor() { super(); }
  @inline override read(): void {}
  get size(): i32 { return 0; }
  static make(): void {}
  private helper(): void {}
}`;

test("declarations are found however they are written, and not in comments", () => {
  const expected = {
    functions: ["decorated"],
    constants: ["A", "B", "Flag.First", "Flag.Second"],
    classes: [
      { name: "Child", base: "Parent", methods: [{ name: "read", position: SOURCE.indexOf("read(") }] },
    ],
  };
  expect(declarationsIn(SOURCE)).toEqual(expected);
  // This answer is the one that was kept.
  expect(declarationsIn(SOURCE)).toEqual(expected);
});
