/** Grades a lab: `node examples/labs/check.js LAB [FILE]`. */
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { grade, LABS, loadLab } from "./grader.js";

const [folder = "", path] = process.argv.slice(2);
const name = LABS.find((lab) => lab === basename(folder) || lab.startsWith(`${folder}-`));
if (!name) {
  console.error(`usage: node examples/labs/check.js LAB [FILE]\nThe labs are ${LABS.join(", ")}.`);
  process.exit(2);
}

try {
  const lab = await loadLab(name);
  let passed = 0;
  for await (const { check, failure } of grade(lab, readFileSync(path ?? lab.starter))) {
    console.log(failure ? `FAIL  ${check}\n${failure.replace(/^/gm, "        ")}` : `ok    ${check}`);
    if (!failure) passed++;
  }
  const total = Object.keys(lab.checks).length;
  console.log(`${passed} of ${total} checks passed`);
  process.exitCode = passed === total ? 0 : 1;
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
