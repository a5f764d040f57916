/** MD5, from RFC 1321. */
import { ByteBuffer } from "../libc/string/bytes";
import { addToWord, choose, Digest, setWord, word } from "./digest";

const STEPS = 64;
const INITIAL: StaticArray<u32> = [0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476];

export class Md5 extends Digest {
  private readonly sines: ByteBuffer = new ByteBuffer(STEPS * sizeof<u32>());

  constructor() {
    super(16, 64, sizeof<u32>(), false);
    for (let i = 0; i < INITIAL.length; i++) setWord(this.state.address, i, INITIAL[i]);
    for (let i = 0; i < STEPS; i++) setWord(this.sines.address, i, u32(abs(Math.sin(i + 1)) * 0x100000000));
  }

  protected mix(block: usize): void {
    const state = this.state.address;
    const sines = this.sines.address;
    let a = word(state, 0);
    let b = word(state, 1);
    let c = word(state, 2);
    let d = word(state, 3);
    for (let i = 0; i < 16; i += 4) {
      a = b + rotl<u32>(a + word(sines, i) + word(block, i) + choose(b, c, d), 7);
      d = a + rotl<u32>(d + word(sines, i + 1) + word(block, i + 1) + choose(a, b, c), 12);
      c = d + rotl<u32>(c + word(sines, i + 2) + word(block, i + 2) + choose(d, a, b), 17);
      b = c + rotl<u32>(b + word(sines, i + 3) + word(block, i + 3) + choose(c, d, a), 22);
    }
    for (let i = 16; i < 32; i += 4) {
      a = b + rotl<u32>(a + word(sines, i) + word(block, (5 * i + 1) & 15) + choose(d, b, c), 5);
      d = a + rotl<u32>(d + word(sines, i + 1) + word(block, (5 * i + 6) & 15) + choose(c, a, b), 9);
      c = d + rotl<u32>(c + word(sines, i + 2) + word(block, (5 * i + 11) & 15) + choose(b, d, a), 14);
      b = c + rotl<u32>(b + word(sines, i + 3) + word(block, (5 * i) & 15) + choose(a, c, d), 20);
    }
    for (let i = 32; i < 48; i += 4) {
      a = b + rotl<u32>(a + word(sines, i) + word(block, (3 * i + 5) & 15) + (d ^ c ^ b), 4);
      d = a + rotl<u32>(d + word(sines, i + 1) + word(block, (3 * i + 8) & 15) + (c ^ b ^ a), 11);
      c = d + rotl<u32>(c + word(sines, i + 2) + word(block, (3 * i + 11) & 15) + (b ^ a ^ d), 16);
      b = c + rotl<u32>(b + word(sines, i + 3) + word(block, (3 * i + 14) & 15) + (a ^ d ^ c), 23);
    }
    for (let i = 48; i < STEPS; i += 4) {
      a = b + rotl<u32>(a + word(sines, i) + word(block, (7 * i) & 15) + (c ^ (b | ~d)), 6);
      d = a + rotl<u32>(d + word(sines, i + 1) + word(block, (7 * i + 7) & 15) + (b ^ (a | ~c)), 10);
      c = d + rotl<u32>(c + word(sines, i + 2) + word(block, (7 * i + 14) & 15) + (a ^ (d | ~b)), 15);
      b = c + rotl<u32>(b + word(sines, i + 3) + word(block, (7 * i + 5) & 15) + (d ^ (c | ~a)), 21);
    }
    addToWord(state, 0, a);
    addToWord(state, 1, b);
    addToWord(state, 2, c);
    addToWord(state, 3, d);
  }
}
