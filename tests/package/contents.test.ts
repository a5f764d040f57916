/** What `npm pack` would put in the package. The long tests beside this one install it and use it. */
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { CHECKOUT } from "../support/browser";
import { runIn } from "../support/package";

const pathsIn = (value) => (typeof value === "string" ? [value] : Object.values(value).flatMap(pathsIn));

test("the package has every file that its manifest and its README name, and no source or test", async () => {
  const { stdout } = await runIn(CHECKOUT, "npm", "pack", "--dry-run", "--ignore-scripts", "--json");
  const packed = JSON.parse(stdout)[0].files.map(({ path }) => path);
  const { exports, bin } = JSON.parse(readFileSync(`${CHECKOUT}/package.json`, "utf8"));
  const named = pathsIn([exports, bin]).map((path) => path.replace(/^\.\//, ""));
  const readme = readFileSync(`${CHECKOUT}/README.md`, "utf8");
  named.push(...Array.from(readme.matchAll(/\]\((?!https?:)([^)#]+)/g), ([, path]) => path));
  expect(named).toEqual(expect.arrayContaining(["dist/host/index.js", "docs/architecture.md"]));
  expect(named.filter((path) => !packed.includes(path))).toEqual([]);
  expect(packed.filter((path) => !/^(dist|docs|examples)\//.test(path)).sort()).toEqual([
    "LICENSE",
    "README.md",
    "package.json",
  ]);
});
