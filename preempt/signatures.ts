/** What the pass must know of each function's type. */
import { TypeCode } from "../abi/wasm";
import { Reader, startsLongType } from "./reader";

export const NO_BLOCK_TYPE = 0;

/** They are numbers and not objects, because there may be a million, which each collection would visit. */
export class Signatures {
  private readonly parameters: u32[] = [];
  private readonly blockTypes: i32[] = [];

  /** The loader has seen that the section holds nothing but the types of functions. */
  read(section: Reader): void {
    for (let count = section.number(); count > 0; count--) this.readOne(section);
  }

  /** A type that is not there is for the engine to complain of. */
  parametersOf(type: u32): u32 {
    return type < u32(this.parameters.length) ? this.parameters[type] : 0;
  }

  /** That of a block with the same results, where one byte can say so. */
  blockTypeOf(type: u32): i32 {
    return type < u32(this.blockTypes.length) ? this.blockTypes[type] : NO_BLOCK_TYPE;
  }

  private readOne(section: Reader): void {
    section.byte();
    const parameters = section.number();
    for (let i: u32 = 0; i < parameters; i++) section.type();
    const results = section.number();
    let result: i32 = TypeCode.EmptyBlock;
    for (let i: u32 = 0; i < results; i++) result = section.type();
    this.parameters.push(parameters);
    this.blockTypes.push(results <= 1 && !startsLongType(result) ? result : NO_BLOCK_TYPE);
  }
}
