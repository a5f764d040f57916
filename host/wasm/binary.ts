/** Reading and writing the primitives of the WebAssembly binary format. */
import { NUMBER_SIZE_MAX, TypeCode } from "../../abi/wasm.js";
import { toBytes, toText } from "../base/bytes.js";
import { LoadError } from "../base/errors.js";

export const MAGIC = [0x00, 0x61, 0x73, 0x6d];
export const VERSION = [0x01, 0x00, 0x00, 0x00];

/** As a signed LEB128 number. */
export const MINUS_ONE = 0x7f;
/** In the last byte of a signed LEB128 number. */
const SIGN_BIT = 0x40;

export enum SectionId {
  Custom = 0,
  Type = 1,
  Import = 2,
  Function = 3,
  Table = 4,
  Memory = 5,
  Global = 6,
  Export = 7,
  Start = 8,
  Element = 9,
  Code = 10,
  Data = 11,
  DataCount = 12,
  Tag = 13,
}

export enum ExternalKind {
  Function = 0,
  Table = 1,
  Memory = 2,
  Global = 3,
  Tag = 4,
}

export enum LimitFlag {
  HasMaximum = 1,
  Shared = 2,
  Is64Bit = 4,
}

export class Reader {
  constructor(
    readonly bytes: Uint8Array,
    public position = 0,
  ) {}

  get done(): boolean {
    return this.position >= this.bytes.length;
  }

  byte(): number {
    if (this.done) throw truncated();
    return this.bytes[this.position++];
  }

  /** An unsigned LEB128 number. */
  number(): number {
    let value = 0;
    for (let scale = 1; ; scale *= 0x80) {
      const byte = this.byte();
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value;
    }
  }

  /** A signed one. */
  signedNumber(): number {
    const start = this.position;
    const value = this.number();
    return this.bytes[this.position - 1] & SIGN_BIT ? value - 0x80 ** (this.position - start) : value;
  }

  take(length: number): Uint8Array {
    if (!(length <= this.bytes.length - this.position)) throw truncated();
    return this.bytes.subarray(this.position, (this.position += length));
  }

  rest(): Uint8Array {
    return this.take(this.bytes.length - this.position);
  }

  name(): string {
    return toText(this.take(this.number()));
  }

  vector<T>(item: () => T): T[] {
    const items: T[] = [];
    for (let count = this.number(); count > 0; count--) items.push(item());
    return items;
  }

  /** A value type, or a block type. Returns its first byte. */
  type(): number {
    const code = this.byte();
    if (code === TypeCode.Ref || code === TypeCode.NullableRef || code >= 0x80) this.number();
    return code;
  }
}

export function truncated(): LoadError {
  return new LoadError("the WebAssembly module is truncated");
}

export function unsigned(value: number): number[] {
  const bytes: number[] = [];
  for (; value >= 0x80; value = Math.floor(value / 0x80)) bytes.push(0x80 | (value % 0x80));
  return [...bytes, value];
}

/** A signed LEB128 number that is not negative: it must not end with its sign bit set. */
export function signed(value: number): number[] {
  const bytes = unsigned(value);
  const last = bytes.pop()!;
  return last & SIGN_BIT ? [...bytes, last | 0x80, 0] : [...bytes, last];
}

export function name(text: string): number[] {
  return sized([...toBytes(text)]);
}

export function sized(bytes: readonly number[]): number[] {
  return [...unsigned(bytes.length), ...bytes];
}

export function vector(items: readonly (readonly number[])[]): number[] {
  return [...unsigned(items.length), ...items.flat()];
}

export function functionType(params: readonly TypeCode[], results: readonly TypeCode[]): number[] {
  return [TypeCode.Function, ...sized(params), ...sized(results)];
}

/** A small module, from the entries of its sections. */
export function assemble(
  sections: readonly [SectionId, readonly (readonly number[])[]][],
): Uint8Array<ArrayBuffer> {
  return Uint8Array.from([
    ...MAGIC,
    ...VERSION,
    ...sections.flatMap(([id, entries]) => [id, ...sized(vector(entries))]),
  ]);
}

/** A file that only stands for a program: an empty module, whose one custom section holds the program's name. */
export function namingModule(section: string, program: string): Uint8Array {
  const contents = [...name(section), ...toBytes(program)];
  return Uint8Array.from([...MAGIC, ...VERSION, SectionId.Custom, ...sized(contents)]);
}

/** A growing buffer, for output too large to be an array of numbers. */
export class Writer {
  length = 0;
  #buffer: Uint8Array<ArrayBuffer>;

  constructor(capacity: number) {
    this.#buffer = new Uint8Array(capacity);
  }

  write(bytes: ArrayLike<number>): void {
    if (this.length + bytes.length > this.#buffer.length) {
      const larger = new Uint8Array(2 * (this.length + bytes.length));
      larger.set(this.#buffer);
      this.#buffer = larger;
    }
    this.#buffer.set(bytes, this.length);
    this.length += bytes.length;
  }

  /** Leaves room for the size of what follows. Call the result when that has been written. */
  startSized(): () => void {
    this.write(new Uint8Array(NUMBER_SIZE_MAX));
    const start = this.length;
    return () => {
      const size = this.length - start;
      for (let i = 0; i < NUMBER_SIZE_MAX; i++) {
        this.#buffer[start - NUMBER_SIZE_MAX + i] =
          ((size >>> (7 * i)) & 0x7f) | (i < NUMBER_SIZE_MAX - 1 ? 0x80 : 0);
      }
    };
  }

  finish(): Uint8Array<ArrayBuffer> {
    return this.#buffer.subarray(0, this.length);
  }
}
