/** What a module's globals and memory hold when it starts. */
import { Op, TypeCode } from "../../../abi/wasm.js";
import { type Reader, SectionId } from "../binary.js";
import { openSection, type ParsedModule } from "../module.js";

export interface Global {
  readonly isMutable: boolean;
  readonly value: number;
}

/** A data segment is copied to the first memory as the module is instantiated, or only if its code asks. */
const ACTIVE = 0;
const PASSIVE = 1;
/** The most segments that engines allow. */
const ENTRIES_MAX = 100_000;

/** Each list ends early at the first entry that is not as tools for C write it. */
export class InitialImage {
  readonly globals: Global[] = [];
  readonly #data: Uint8Array;
  // For each segment, by address: that, and where it starts and ends in `#data`. There may be very many.
  readonly #addresses: number[] = [];
  readonly #starts: number[] = [];
  readonly #ends: number[] = [];

  constructor(module: ParsedModule) {
    const globals = openSection(module, SectionId.Global);
    for (let left = Math.min(globals.number(), ENTRIES_MAX); left > 0; left--) {
      const [type, isMutable, value] = [globals.byte(), globals.byte() !== 0, readConstant(globals)];
      if (type !== TypeCode.I32 || value === undefined) break;
      this.globals.push({ isMutable, value });
    }

    const data = openSection(module, SectionId.Data);
    this.#data = data.bytes;
    for (let left = Math.min(data.number(), ENTRIES_MAX), last = 0; left > 0; left--) {
      const mode = data.number();
      if (mode === PASSIVE) {
        data.take(data.number());
        continue;
      }
      const address = mode === ACTIVE ? readConstant(data) : undefined;
      if (address === undefined || address < last) break;
      const size = data.number();
      this.#addresses.push((last = address));
      this.#starts.push(data.position);
      this.#ends.push((data.position += size));
    }
  }

  wordAt(address: number): number {
    return [3, 2, 1, 0].reduce((word, i) => 0x100 * word + this.#byteAt(address + i), 0);
  }

  /** Whether there is a C string of that one character. */
  hasString(address: number, character: number): boolean {
    return this.#byteAt(address) === character && this.#byteAt(address + 1) === 0;
  }

  #byteAt(address: number): number {
    const segment = countUpTo(this.#addresses.length, (i) => this.#addresses[i] <= address) - 1;
    if (segment < 0) return 0;
    const at = this.#starts[segment] + address - this.#addresses[segment];
    return at < this.#ends[segment] ? this.#data[at] : 0;
  }
}

/** A binary search: how many of the first `length` numbers pass `test`, given that those come first. */
export function countUpTo(length: number, test: (i: number) => boolean): number {
  let [low, high] = [0, length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (test(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Reads an expression, if it is a lone `i32.const`. */
function readConstant(reader: Reader): number | undefined {
  if (reader.byte() !== Op.I32Const) return undefined;
  const value = reader.signedNumber() >>> 0;
  return reader.byte() === Op.End ? value : undefined;
}
