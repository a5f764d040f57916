/** The SHA-2 family, from FIPS 180-4: one design, on words of 32 bits and of 64. */
import { ByteBuffer } from "../libc/string/bytes";
import { Digest } from "./digest";

const STATE_WORDS = 8;
const BLOCK_WORDS = 16;
const SHA256_ROUNDS = 64;
const SHA512_ROUNDS = 80;

/** The first 64 bits of the fractions of the square roots of the first 16 primes. */
// prettier-ignore
const SQUARE_ROOTS: StaticArray<u64> = [
  0x6a09e667f3bcc908, 0xbb67ae8584caa73b, 0x3c6ef372fe94f82b, 0xa54ff53a5f1d36f1,
  0x510e527fade682d1, 0x9b05688c2b3e6c1f, 0x1f83d9abfb41bd6b, 0x5be0cd19137e2179,
  0xcbbb9d5dc1059ed8, 0x629a292a367cd507, 0x9159015a3070dd17, 0x152fecd8f70e5939,
  0x67332667ffc00b31, 0x8eb44a8768581511, 0xdb0c2e0d64f98fa7, 0x47b5481dbefa4fa4,
];

/** The same of the cube roots of the first 80. SHA-256 takes the upper halves of the first 64. */
// prettier-ignore
const CUBE_ROOTS: StaticArray<u64> = [
  0x428a2f98d728ae22, 0x7137449123ef65cd, 0xb5c0fbcfec4d3b2f, 0xe9b5dba58189dbbc,
  0x3956c25bf348b538, 0x59f111f1b605d019, 0x923f82a4af194f9b, 0xab1c5ed5da6d8118,
  0xd807aa98a3030242, 0x12835b0145706fbe, 0x243185be4ee4b28c, 0x550c7dc3d5ffb4e2,
  0x72be5d74f27b896f, 0x80deb1fe3b1696b1, 0x9bdc06a725c71235, 0xc19bf174cf692694,
  0xe49b69c19ef14ad2, 0xefbe4786384f25e3, 0x0fc19dc68b8cd5b5, 0x240ca1cc77ac9c65,
  0x2de92c6f592b0275, 0x4a7484aa6ea6e483, 0x5cb0a9dcbd41fbd4, 0x76f988da831153b5,
  0x983e5152ee66dfab, 0xa831c66d2db43210, 0xb00327c898fb213f, 0xbf597fc7beef0ee4,
  0xc6e00bf33da88fc2, 0xd5a79147930aa725, 0x06ca6351e003826f, 0x142929670a0e6e70,
  0x27b70a8546d22ffc, 0x2e1b21385c26c926, 0x4d2c6dfc5ac42aed, 0x53380d139d95b3df,
  0x650a73548baf63de, 0x766a0abb3c77b2a8, 0x81c2c92e47edaee6, 0x92722c851482353b,
  0xa2bfe8a14cf10364, 0xa81a664bbc423001, 0xc24b8b70d0f89791, 0xc76c51a30654be30,
  0xd192e819d6ef5218, 0xd69906245565a910, 0xf40e35855771202a, 0x106aa07032bbd1b8,
  0x19a4c116b8d2d0c8, 0x1e376c085141ab53, 0x2748774cdf8eeb99, 0x34b0bcb5e19b48a8,
  0x391c0cb3c5c95a63, 0x4ed8aa4ae3418acb, 0x5b9cca4f7763e373, 0x682e6ff3d6b2b8a3,
  0x748f82ee5defb2fc, 0x78a5636f43172f60, 0x84c87814a1f0ab72, 0x8cc702081a6439ec,
  0x90befffa23631e28, 0xa4506cebde82bde9, 0xbef9a3f7b2c67915, 0xc67178f2e372532b,
  0xca273eceea26619c, 0xd186b8c721c0c207, 0xeada7dd6cde0eb1e, 0xf57d4f7fee6ed178,
  0x06f067aa72176fba, 0x0a637dc5a2c898a6, 0x113f9804bef90dae, 0x1b710b35131c471b,
  0x28db77f523047d84, 0x32caab7b40c72493, 0x3c9ebe0a15c9bebc, 0x431d67c49c100d4c,
  0x4cc5d4becb3e42b6, 0x597f299cfc657e2a, 0x5fcb6fab3ad6faec, 0x6c44198c4a475817,
];

/** SHA-224 and SHA-256. */
export class Sha256 extends Digest {
  private readonly schedule: ByteBuffer = new ByteBuffer(SHA256_ROUNDS * sizeof<u32>());

  constructor(bits: i32) {
    super(bits / 8, BLOCK_WORDS * sizeof<u32>(), sizeof<u32>(), true);
    for (let i = 0; i < STATE_WORDS; i++) {
      const initial = bits == 256 ? SQUARE_ROOTS[i] >> 32 : SQUARE_ROOTS[STATE_WORDS + i];
      store<u32>(this.state.address + i * sizeof<u32>(), u32(initial));
    }
  }

  protected mix(block: usize): void {
    mixBlock<u32>(this.state.address, block, this.schedule.address);
  }
}

/** SHA-384, SHA-512, and SHA-512/t for any other number of bits. */
export class Sha512 extends Digest {
  private readonly schedule: ByteBuffer = new ByteBuffer(SHA512_ROUNDS * sizeof<u64>());

  constructor(bits: i32) {
    super(bits / 8, BLOCK_WORDS * sizeof<u64>(), sizeof<u64>(), true);
    for (let i = 0; i < STATE_WORDS; i++) {
      store<u64>(this.state.address + i * sizeof<u64>(), SQUARE_ROOTS[bits == 384 ? STATE_WORDS + i : i]);
    }
    if (bits < 384) this.startFromName(`SHA-512/${bits}`);
  }

  /** SHA-512/t starts from the digest of its own name, taken from an altered state. */
  private startFromName(name: string): void {
    const generator = new Sha512(512);
    const state = generator.state.address;
    for (let i = 0; i < STATE_WORDS; i++)
      store<u64>(state + i * sizeof<u64>(), SQUARE_ROOTS[i] ^ 0xa5a5a5a5a5a5a5a5);
    const message = new ByteBuffer().put(name);
    generator.update(message.address, message.length);
    generator.finish();
    this.state.append(generator.state.address, STATE_WORDS * sizeof<u64>());
  }

  protected mix(block: usize): void {
    mixBlock<u64>(this.state.address, block, this.schedule.address);
  }
}

/** The tests of `sizeof<Word>()` are settled by the compiler. */
function mixBlock<Word extends number>(state: usize, block: usize, schedule: usize): void {
  const size = i32(sizeof<Word>());
  let a = load<Word>(state);
  let b = load<Word>(state, sizeof<Word>());
  let c = load<Word>(state, 2 * sizeof<Word>());
  let d = load<Word>(state, 3 * sizeof<Word>());
  let e = load<Word>(state, 4 * sizeof<Word>());
  let f = load<Word>(state, 5 * sizeof<Word>());
  let g = load<Word>(state, 6 * sizeof<Word>());
  let h = load<Word>(state, 7 * sizeof<Word>());
  for (let i = 0; i < (size == 4 ? SHA256_ROUNDS : SHA512_ROUNDS); i++) {
    const input =
      i < BLOCK_WORDS
        ? bswap<Word>(load<Word>(block + i * size))
        : expand<Word>(schedule + (i - BLOCK_WORDS) * size);
    store<Word>(schedule + i * size, input);
    const constant = load<Word>(changetype<usize>(CUBE_ROOTS) + (i << 3), sizeof<u64>() - sizeof<Word>());
    const sigmaE =
      size == 4 ? rotr(e, 6) ^ rotr(e, 11) ^ rotr(e, 25) : rotr(e, 14) ^ rotr(e, 18) ^ rotr(e, 41);
    const sigmaA =
      size == 4 ? rotr(a, 2) ^ rotr(a, 13) ^ rotr(a, 22) : rotr(a, 28) ^ rotr(a, 34) ^ rotr(a, 39);
    const sum = h + constant + input + (g ^ (e & (f ^ g))) + sigmaE;
    const majority = (a & (b | c)) | (b & c);
    h = g;
    g = f;
    f = e;
    e = d + sum;
    d = c;
    c = b;
    b = a;
    a = sum + majority + sigmaA;
  }
  addTo<Word>(state, a);
  addTo<Word>(state + size, b);
  addTo<Word>(state + 2 * size, c);
  addTo<Word>(state + 3 * size, d);
  addTo<Word>(state + 4 * size, e);
  addTo<Word>(state + 5 * size, f);
  addTo<Word>(state + 6 * size, g);
  addTo<Word>(state + 7 * size, h);
}

/** The word of the schedule that follows the sixteen at `words`. */
function expand<Word extends number>(words: usize): Word {
  const x = load<Word>(words, sizeof<Word>());
  const y = load<Word>(words, 14 * sizeof<Word>());
  const sigmaX =
    sizeof<Word>() == 4 ? rotr(x, 7) ^ rotr(x, 18) ^ (x >> 3) : rotr(x, 1) ^ rotr(x, 8) ^ (x >> 7);
  const sigmaY =
    sizeof<Word>() == 4 ? rotr(y, 17) ^ rotr(y, 19) ^ (y >> 10) : rotr(y, 19) ^ rotr(y, 61) ^ (y >> 6);
  return load<Word>(words) + sigmaX + load<Word>(words, 9 * sizeof<Word>()) + sigmaY;
}

function addTo<Word extends number>(address: usize, value: Word): void {
  store<Word>(address, load<Word>(address) + value);
}
