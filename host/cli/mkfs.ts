/** `kwasi mkfs IMAGE SIZE`. */
import { messageOf } from "../base/errors.js";
import { makeImage } from "../node/image-file.js";
import { parseSize, USAGE } from "./arguments.js";

export function mkfs(args: readonly string[]): number {
  if (args.includes("-h") || args.includes("--help")) {
    process.stdout.write(USAGE);
    return 0;
  }
  if (args.length !== 2 || args[0].startsWith("-")) throw new Error("usage: kwasi mkfs IMAGE SIZE");
  const [path, text] = args;
  const size = parseSize("mkfs", text)!;
  try {
    makeImage(path, size);
  } catch (error) {
    throw new Error(`cannot make ${path}: ${messageOf(error)}`, { cause: error });
  }
  return 0;
}
