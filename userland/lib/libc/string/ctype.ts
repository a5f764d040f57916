/** Classes of characters, by code point. Case is known for Latin, Greek and Cyrillic letters. */
import { isDigit } from "./bytes";
import { isPrintable } from "./utf8";

export enum CharacterClass {
  Unknown = -1,
  Alnum,
  Alpha,
  Blank,
  Cntrl,
  Digit,
  Graph,
  Lower,
  Print,
  Punct,
  Space,
  Upper,
  Xdigit,
}

const CLASS_NAMES: StaticArray<string> = [
  "alnum",
  "alpha",
  "blank",
  "cntrl",
  "digit",
  "graph",
  "lower",
  "print",
  "punct",
  "space",
  "upper",
  "xdigit",
];

export function wctype(name: string): CharacterClass {
  return CLASS_NAMES.indexOf(name);
}

export function iswctype(point: i32, kind: CharacterClass): bool {
  // prettier-ignore
  switch (kind) {
    case CharacterClass.Alnum: return isAlnum(point);
    case CharacterClass.Alpha: return isAlpha(point);
    case CharacterClass.Blank: return isBlank(point);
    case CharacterClass.Cntrl: return point >= 0 && !isPrintable(point);
    case CharacterClass.Digit: return isDigit(point);
    case CharacterClass.Graph: return isPrintable(point) && !isSpace(point);
    case CharacterClass.Lower: return toUpper(point) != point || point == SHARP_S;
    case CharacterClass.Print: return isPrintable(point);
    case CharacterClass.Punct: return isPrintable(point) && !isSpace(point) && !isAlnum(point);
    case CharacterClass.Space: return isSpace(point);
    case CharacterClass.Upper: return toLower(point) != point;
    case CharacterClass.Xdigit: return isDigit(point) || u32((point | 0x20) - 0x61) < 6;
    default: return false;
  }
}

const SHARP_S = 0xdf;
/** A second small form of one letter. */
const FINAL_SIGMA = 0x3c2;
const CAPITAL_SIGMA = 0x3a3;

export function isBlank(point: i32): bool {
  return point == 0x20 || point == 0x09;
}

export function isSpace(point: i32): bool {
  return point == 0x20 || (point >= 0x09 && point <= 0x0d);
}

/** Beyond Latin-1, everything but the main blocks of marks, punctuation and symbols counts as a letter. */
export function isAlpha(point: i32): bool {
  if (point < 0xc0) return u32((point | 0x20) - 0x61) < 26;
  if (point == 0xd7 || point == 0xf7 || (point >= 0x300 && point < 0x370)) return false;
  const isSymbol = (point >= 0x2000 && point < 0x2c00) || (point >= 0x3000 && point < 0x3040);
  return (
    !isSymbol &&
    !(point >= 0xe000 && point < 0xf900) &&
    point != 0xfeff &&
    !(point >= 0x1f000 && point < 0x20000)
  );
}

export function isAlnum(point: i32): bool {
  return isDigit(point) || isAlpha(point);
}

/** Runs of capitals: the first, the last, and how far on the small letter is. At 1, the two alternate. */
// prettier-ignore
const CAPITALS: StaticArray<i32> = [
  0x41, 0x5a, 32,  0xc0, 0xd6, 32,  0xd8, 0xde, 32,  0x100, 0x12e, 1,  0x132, 0x136, 1,  0x139, 0x147, 1,
  0x14a, 0x176, 1,  0x179, 0x17d, 1,  0x1a0, 0x1a4, 1,  0x1af, 0x1af, 1,  0x1f8, 0x21e, 1,
  0x386, 0x386, 38,  0x388, 0x38a, 37,  0x38c, 0x38c, 64,  0x38e, 0x38f, 63,  0x391, 0x3a1, 32,  0x3a3, 0x3ab, 32,
  0x400, 0x40f, 80,  0x410, 0x42f, 32,  0x460, 0x480, 1,  0x48a, 0x4be, 1,  0x1e00, 0x1e94, 1,  0x1ea0, 0x1efe, 1,
];

function isInRun(point: i32, run: i32): bool {
  const first = unchecked(CAPITALS[run]);
  if (point < first || point > unchecked(CAPITALS[run + 1])) return false;
  return CAPITALS[run + 2] != 1 || (point - first) % 2 == 0;
}

export function toLower(point: i32): i32 {
  for (let run = 0; run < CAPITALS.length && CAPITALS[run] <= point; run += 3) {
    if (isInRun(point, run)) return point + CAPITALS[run + 2];
  }
  return point;
}

export function toUpper(point: i32): i32 {
  for (let run = 0; run < CAPITALS.length && CAPITALS[run] <= point; run += 3) {
    if (isInRun(point - CAPITALS[run + 2], run)) return point - CAPITALS[run + 2];
  }
  return point == FINAL_SIGMA ? CAPITAL_SIGMA : point;
}
