/**
 * AssemblyScript gives nearly every function a frame on a shadow stack, where the collector finds its
 * roots. A function that cannot reach the collector needs none, and without one most accessors inline.
 */
import binaryen from "binaryen";
import { nameOf, partsOf, withTheirCallers } from "./call-graph.js";

const COLLECTOR = ["$~lib/rt/itcms/__new", "$~lib/rt/itcms/__collect", "$~lib/rt/itcms/step"];
const POINTER = "$~lib/memory/__stack_pointer";
const GET = String.raw`\(global\.get \$~lib/memory/__stack_pointer\)`;
const CONSTANT = String.raw`\(i32\.const \d+\)`;

/** The parts of a frame's upkeep, in the text format, and what each becomes. */
const UPKEEP = [
  [
    String.raw`\(global\.set \$~lib/memory/__stack_pointer \(i32\.(add|sub) ${GET} ${CONSTANT} \) \)`,
    "(nop)",
  ],
  [String.raw`\(call \$~stack_check\)`, "(nop)"],
  [String.raw`\(memory\.fill ${GET} ${CONSTANT} ${CONSTANT} \)`, "(nop)"],
  [String.raw`\((i32|i64|v128)\.store( offset=\d+)?( align=\d+)? ${GET}`, "(drop"],
].map(([pattern, replacement]) => ({
  pattern: new RegExp(pattern.replaceAll(" ", "\\s+"), "g"),
  replacement,
}));

/** `module` must still have its names. Returns a new module. */
export function dropNeedlessFrames(module) {
  const parts = partsOf(module);
  if (!parts.some((part) => COLLECTOR.includes(nameOf(part)))) throw new Error("the collector was not found");
  const mayCollect = withTheirCallers(
    parts,
    (part) => part.includes("call_indirect") || COLLECTOR.includes(nameOf(part)),
  );

  const withoutFrame = (part) => {
    const bare = UPKEEP.reduce((text, { pattern, replacement }) => text.replace(pattern, replacement), part);
    return bare.includes(POINTER) ? part : bare;
  };
  return binaryen.parseText(
    parts.map((part) => (mayCollect.has(nameOf(part)) ? part : withoutFrame(part))).join(""),
  );
}
