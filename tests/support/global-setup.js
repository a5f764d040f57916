/** Compiles the C programs once, before the tests that share them start. */
import { readdirSync } from "node:fs";
import { compileC } from "./compile.js";

export default async function setup() {
  const folder = new URL("../programs/", import.meta.url);
  for (const name of readdirSync(folder)) if (name.endsWith(".c")) await compileC(new URL(name, folder));
}
