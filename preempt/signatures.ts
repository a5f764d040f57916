/** What the pass must know of each function's type. */
import { TypeCode } from "../abi/wasm";
import { Reader, startsLongType } from "./reader";

export const NO_BLOCK_TYPE = 0;

export class Signature {
  parameters: u32 = 0;
  /** That of a block with the same results, where one byte can say so. */
  blockType: i32 = NO_BLOCK_TYPE;
}

/** The loader has seen that the section holds nothing but the types of functions. */
export function readTypes(section: Reader): Signature[] {
  const types: Signature[] = [];
  for (let count = section.number(); count > 0; count--) types.push(readSignature(section));
  return types;
}

function readSignature(section: Reader): Signature {
  const signature = new Signature();
  section.byte();
  signature.parameters = section.number();
  for (let i: u32 = 0; i < signature.parameters; i++) section.type();
  const results = section.number();
  let result: i32 = TypeCode.EmptyBlock;
  for (let i: u32 = 0; i < results; i++) result = section.type();
  if (results <= 1 && !startsLongType(result)) signature.blockType = result;
  return signature;
}
