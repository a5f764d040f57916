/** Shell patterns: *, ? and bracket expressions, matched against UTF-8 byte strings. */
import { BACKSLASH, code } from "../string/bytes";
import { iswctype, toLower, toUpper, wctype } from "../string/ctype";
import { characterLength, decode, INVALID } from "../string/utf8";

/** A slash is matched only by a slash. */
export const FNM_PATHNAME = 0x1;
/** A backslash is an ordinary character. */
export const FNM_NOESCAPE = 0x2;
/** A leading dot is matched only by a dot. */
export const FNM_PERIOD = 0x4;
export const FNM_CASEFOLD = 0x8;

const STAR = 0x2a;
const QUESTION = 0x3f;
const OPEN = 0x5b;
const CLOSE = 0x5d;
const SLASH = 0x2f;
const DOT = 0x2e;
const NO_MATCH = -1;

export function fnmatch(pattern: string, text: string, flags: i32 = 0): bool {
  return matchRange(pattern, text, 0, text.length, flags);
}

/**
 * Whether `pattern` matches the part of `text` from `start` to `end`. Only the latest star is ever
 * tried again, which is enough, and bounds the time by the product of the two lengths.
 */
export function matchRange(pattern: string, text: string, start: i32, end: i32, flags: i32 = 0): bool {
  let p = 0;
  let afterStar = NO_MATCH;
  let starEnd = 0;
  for (let t = start; t < end;) {
    if (pattern.charCodeAt(p) == STAR) {
      if (flags && isGuardedDot(text, t, start, flags)) return false;
      afterStar = ++p;
      starEnd = t;
      continue;
    }
    const next = p < pattern.length ? matchOne(pattern, p, text, t, start, flags) : NO_MATCH;
    if (next != NO_MATCH) {
      p = next;
      t += characterLength(text, t);
    } else if (afterStar == NO_MATCH || (flags & FNM_PATHNAME && text.charCodeAt(starEnd) == SLASH)) {
      return false;
    } else {
      p = afterStar;
      t = starEnd += characterLength(text, starEnd);
    }
  }
  while (pattern.charCodeAt(p) == STAR) p++;
  return p == pattern.length;
}

/** Whether `pattern` has anything in it that could match other than itself. */
export function hasWildcards(pattern: string): bool {
  for (let p = 0; p < pattern.length; p++) {
    const byte = pattern.charCodeAt(p);
    if (byte == BACKSLASH) p++;
    else if (byte == STAR || byte == QUESTION || (byte == OPEN && bracketEnd(pattern, p, 0) != NO_MATCH))
      return true;
  }
  return false;
}

function isGuardedDot(text: string, t: i32, start: i32, flags: i32): bool {
  if (!(flags & FNM_PERIOD) || text.charCodeAt(t) != DOT) return false;
  return t == start || ((flags & FNM_PATHNAME) != 0 && text.charCodeAt(t - 1) == SLASH);
}

/** A stray byte gets a value of its own, below every code point, so that it equals only itself. */
function characterAt(text: string, index: i32): i32 {
  const point = decode(text, index);
  return point == INVALID ? -text.charCodeAt(index) : point;
}

/** Matches one character. Returns where the pattern goes on, or NO_MATCH. */
function matchOne(pattern: string, p: i32, text: string, t: i32, start: i32, flags: i32): i32 {
  const byte = pattern.charCodeAt(p);
  const point = characterAt(text, t);
  const close = byte == OPEN ? bracketEnd(pattern, p, flags) : NO_MATCH;
  if (byte == QUESTION || close != NO_MATCH) {
    if ((flags & FNM_PATHNAME && point == SLASH) || isGuardedDot(text, t, start, flags)) return NO_MATCH;
    if (byte == QUESTION) return p + 1;
    return bracketHas(pattern, p + 1, close, point, flags) ? close + 1 : NO_MATCH;
  }
  if (isEscape(pattern, p, flags)) p++;
  const wanted = characterAt(pattern, p);
  const same = wanted == point || (flags & FNM_CASEFOLD && toLower(wanted) == toLower(point));
  return same ? p + characterLength(pattern, p) : NO_MATCH;
}

function isEscape(pattern: string, p: i32, flags: i32): bool {
  return pattern.charCodeAt(p) == BACKSLASH && !(flags & FNM_NOESCAPE) && p + 1 < pattern.length;
}

function isNegation(pattern: string, p: i32): bool {
  return pattern.charCodeAt(p) == code("!") || pattern.charCodeAt(p) == code("^");
}

/** Where the item at `p` in a bracket expression ends: a character, or one of [:x:], [=x=] and [.x.]. */
function itemEnd(pattern: string, p: i32, flags: i32): i32 {
  if (pattern.charCodeAt(p) == OPEN && p + 1 < pattern.length && ":=.".includes(pattern.charAt(p + 1))) {
    const close = pattern.indexOf(pattern.charAt(p + 1) + "]", p + 3);
    if (close >= 0) return close + 2;
  }
  if (isEscape(pattern, p, flags)) p++;
  return p + characterLength(pattern, p);
}

/** The index of the ] that closes the [ at `open`, or NO_MATCH. One that comes first is a member. */
function bracketEnd(pattern: string, open: i32, flags: i32): i32 {
  let p = isNegation(pattern, open + 1) ? open + 2 : open + 1;
  do p = itemEnd(pattern, p, flags);
  while (p < pattern.length && pattern.charCodeAt(p) != CLOSE);
  return p < pattern.length ? p : NO_MATCH;
}

/** The character that the item from `p` to `end` stands for. */
function itemValue(pattern: string, p: i32, end: i32, flags: i32): i32 {
  if (pattern.charCodeAt(p) == OPEN && end > p + 1) return characterAt(pattern, p + 2);
  return characterAt(pattern, isEscape(pattern, p, flags) ? p + 1 : p);
}

function bracketHas(pattern: string, p: i32, close: i32, point: i32, flags: i32): bool {
  const negated = isNegation(pattern, p);
  const first = negated ? p + 1 : p;
  if (!(flags & FNM_CASEFOLD)) return listHas(pattern, first, close, point, flags) != negated;
  return (
    (listHas(pattern, first, close, toLower(point), flags) ||
      listHas(pattern, first, close, toUpper(point), flags)) != negated
  );
}

function listHas(pattern: string, p: i32, close: i32, point: i32, flags: i32): bool {
  while (p < close) {
    let end = itemEnd(pattern, p, flags);
    if (pattern.charCodeAt(p) == OPEN && end > p + 1 && pattern.charAt(p + 1) == ":") {
      if (iswctype(point, wctype(pattern.substring(p + 2, end - 2)))) return true;
    } else {
      const low = itemValue(pattern, p, end, flags);
      let high = low;
      if (pattern.charCodeAt(end) == code("-") && end + 1 < close) {
        p = end + 1;
        end = itemEnd(pattern, p, flags);
        high = itemValue(pattern, p, end, flags);
      }
      if (point >= low && point <= high) return true;
    }
    p = end;
  }
  return false;
}
