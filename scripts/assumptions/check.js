/** Finds which of the build's assumptions about its compiler do not hold. docs/build.md lists them. */
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { buildProbe } from "./probe.js";
import { ASSUMPTIONS } from "./runtime.js";

/** @param {string} claim @param {string[]} files @param {string} [detail] */
function complaint(claim, files, detail) {
  const lines = [
    `The build assumes that ${claim}. That does not hold.`,
    `  Relied on by: ${files.join(", ")}`,
  ];
  return [...lines, ...(detail ? [`  ${detail}`] : [])].join("\n");
}

/**
 * @param {string} root  The folder with package.json and node_modules.
 * @returns {string[]} A complaint for each tool that is not exactly the one that package.json names.
 */
export function checkVersions(root) {
  const read = (folder) => JSON.parse(readFileSync(`${root}/${folder}/package.json`, "utf8"));
  const pins = read(".").devDependencies;
  const asc = read("node_modules/assemblyscript");
  const versions = [
    ["assemblyscript", "the installed one", asc.version],
    ["binaryen", "the installed one", read("node_modules/binaryen").version],
    ["binaryen", "the one that assemblyscript uses", asc.dependencies.binaryen],
  ];
  return versions
    .filter(([name, , version]) => version !== pins[name])
    .map(([name, which, version]) =>
      complaint(
        `${name} is exactly the version in package.json`,
        ["scripts/passes"],
        `package.json has ${pins[name]}, and ${which} is ${version}.`,
      ),
    );
}

/**
 * @param {"kernel" | "userland"} target
 * @returns {Promise<string[]>} A complaint for each assumption that is broken with this target's settings.
 */
export async function checkRuntime(target) {
  let probe;
  try {
    probe = await buildProbe(target);
  } catch (error) {
    const claim = `the ${target}'s runtime has the names that asconfig.json, its heap and the passes use`;
    return [complaint(claim, ["asconfig.json", "the file named below"], error.message)];
  }
  return ASSUMPTIONS.filter(({ reliedOnBy }) => reliedOnBy[target]).flatMap(
    ({ claim, reliedOnBy, holds }) => {
      try {
        return holds(probe) ? [] : [complaint(claim, reliedOnBy[target])];
      } catch (error) {
        return [complaint(claim, reliedOnBy[target], `The experiment ended with: ${error.message}`)];
      }
    },
  );
}

/** @returns {Promise<string[]>} */
export async function checkAssumptions() {
  const root = fileURLToPath(new URL("../..", import.meta.url));
  return [...checkVersions(root), ...(await checkRuntime("kernel")), ...(await checkRuntime("userland"))];
}
