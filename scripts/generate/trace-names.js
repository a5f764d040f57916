/** Derives, from abi/, the functions that give a trace the names of flags and other constants. */
import { readdirSync, readFileSync } from "node:fs";
import { declarationsIn } from "./declarations.js";

/** @returns {{ name: string, module: string }[]} The constants in abi/. An enum's members are "Enum.Member". */
function readConstants() {
  return readdirSync("abi")
    .filter((file) => file.endsWith(".ts"))
    .flatMap((file) => {
      const { constants } = declarationsIn(readFileSync(`abi/${file}`, "utf8"));
      return constants.map((name) => ({ name, module: file.slice(0, -".ts".length) }));
    });
}

/** @param {import("./syscall-table.js").NameSet[]} sets */
export function traceNames(sets) {
  const constants = readConstants();
  const imports = new Set();
  const functions = sets.map(({ kind, name, patterns }) => {
    const members = new Set(patterns.flatMap((pattern) => expand(pattern, constants)));
    for (const member of members)
      imports.add(`import { ${member.name.split(".")[0]} } from "../../../abi/${member.module}";\n`);
    const values = [...members].map((member) => member.name);
    const labels = values.map((value) => value.split(".").at(-1));
    return `
export function show${name}(value: i32): string {
  return ${kind === "flags" ? "flagNames" : "choiceName"}(value, "${labels.join(" ")}", [${values.join(", ")}]);
}
`;
  });
  const cases = sets.map(({ name }) => `  if (type == "${name}") return show${name}(i32(value));\n`);
  return `${[...imports].join("")}import { choiceName, flagNames } from "../trace/show";
${functions.join("")}
export function showNamed(type: string, value: i64): string {
${cases.join("")}  return value.toString();
}
`;
}

/** A pattern is a constant's name, or a prefix and a star. Masks and counts, named All or COUNT, are left out. */
function expand(pattern, constants) {
  const matches = constants.filter(({ name }) =>
    pattern.endsWith("*")
      ? name.startsWith(pattern.slice(0, -1)) && !/\.(All|COUNT)$/.test(name)
      : name === pattern,
  );
  if (matches.length === 0) throw new Error(`abi/syscalls.master: abi/ has no constant ${pattern}`);
  return matches;
}
