/** SHA-1, from FIPS 180-4. */
import { ByteBuffer } from "../libc/string/bytes";
import { addToWord, bigEndianWord, choose, Digest, majority, setWord, word } from "./digest";

const ROUNDS = 80;
const INITIAL: StaticArray<u32> = [0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476, 0xc3d2e1f0];

export class Sha1 extends Digest {
  private readonly schedule: ByteBuffer = new ByteBuffer(ROUNDS * sizeof<u32>());

  constructor() {
    super(20, 64, sizeof<u32>(), true);
    for (let i = 0; i < INITIAL.length; i++) setWord(this.state.address, i, INITIAL[i]);
  }

  protected mix(block: usize): void {
    const state = this.state.address;
    const w = this.schedule.address;
    let a = word(state, 0);
    let b = word(state, 1);
    let c = word(state, 2);
    let d = word(state, 3);
    let e = word(state, 4);
    for (let i = 0; i < ROUNDS; i++) {
      const input =
        i < 16
          ? bigEndianWord(block, i)
          : rotl<u32>(word(w, i - 3) ^ word(w, i - 8) ^ word(w, i - 14) ^ word(w, i - 16), 1);
      setWord(w, i, input);
      const next = e + input + roundFunction(i, b, c, d) + rotl<u32>(a, 5);
      e = d;
      d = c;
      c = rotl<u32>(b, 30);
      b = a;
      a = next;
    }
    addToWord(state, 0, a);
    addToWord(state, 1, b);
    addToWord(state, 2, c);
    addToWord(state, 3, d);
    addToWord(state, 4, e);
  }
}

/** With the round's constant added. */
function roundFunction(round: i32, b: u32, c: u32, d: u32): u32 {
  if (round < 40) return round < 20 ? choose(b, c, d) + 0x5a827999 : (b ^ c ^ d) + 0x6ed9eba1;
  return round < 60 ? majority(b, c, d) + 0x8f1bbcdc : (b ^ c ^ d) + 0xca62c1d6;
}
