/** All that the pass asks of the loader. */
import { Refusal } from "../abi/wasm";

/** Does not return. `prefix` and `opcode` go with UnknownOpcode; a `prefix` of 0 is none. */
export declare function refuse(reason: Refusal, prefix: i32, opcode: u32): void;
