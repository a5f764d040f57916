/** The two parts of the loader's search for wasi-libc that go through much code. Each appends offsets, as u32s. */
import { PATTERN_SIZE } from "../abi/wasm";
import { Buffer } from "./buffer";
import { NOT_PLAIN, plainOperands, skipInstruction } from "./instructions";
import { Reader } from "./reader";

/** Finds each place where the three bytes of `pattern` start, lowest first. It may read 17 bytes past the end. */
export function findBytes(start: usize, length: usize, pattern: u32, output: Buffer): void {
  for (let at: usize = 0; at < length; at += sizeof<v128>()) {
    let places = matches(start + at, pattern) & matches(start + at + 1, pattern >> 8);
    if (places) places &= matches(start + at + 2, pattern >> 16);
    for (; places; places &= places - 1) {
      const offset = at + ctz(places);
      if (offset + PATTERN_SIZE <= length) store<u32>(output.extend(sizeof<u32>()), offset);
    }
  }
}

/** A bit for each of the 16 bytes at `address` that is `byte`. */
function matches(address: usize, byte: u32): i32 {
  return i8x16.bitmask(i8x16.eq(v128.load(address), i8x16.splat(i8(byte))));
}

/** Finds where each instruction starts. `body` has one function, without its size. */
export function listInstructions(body: Reader, output: Buffer): void {
  const start = body.position;
  for (let declarations = body.number(); declarations > 0; declarations--) {
    body.number();
    body.type();
  }
  while (body.left > 0) {
    store<u32>(output.extend(sizeof<u32>()), body.position - start);
    const operands = plainOperands(load<u8>(body.position));
    if (operands == NOT_PLAIN) skipInstruction(body);
    else body.skip(1);
    if (operands == 1) body.number();
  }
}
