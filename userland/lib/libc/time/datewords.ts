/** The words and numbers that a date is written with. */
import { parseInteger } from "../stdlib/number";
import { code, isDigit } from "../string/bytes";
import { isAlpha, isSpace } from "../string/ctype";
import { DAY_NAMES, SECONDS_PER_HOUR, SECONDS_PER_MINUTE } from "./calendar";
import { withCase } from "./strftime";
import { MONTH_NAMES } from "./time";
import { Zone } from "./timezone";

/** Each kind is a character, so that the shape of a phrase is a string. Punctuation stands for itself. */
export abstract class Kind {
  static readonly NUMBER: string = "n";
  static readonly SIGNED: string = "s";
  static readonly MONTH: string = "M";
  static readonly WEEKDAY: string = "W";
  /** "last", "this", "next" and "third". */
  static readonly ORDINAL: string = "O";
  /** "ago" and "hence". */
  static readonly DIRECTION: string = "A";
  /** "today" and "yesterday". */
  static readonly DAY_SHIFT: string = "D";
  static readonly MERIDIAN: string = "P";
  static readonly ZONE: string = "Z";
  /** Between the date and the time of ISO 8601. */
  static readonly SEPARATOR: string = "T";
  // Units, whose value is in months, in days and in seconds.
  static readonly MONTHS: string = "m";
  static readonly DAYS: string = "d";
  static readonly SECONDS: string = "c";
  static readonly UNKNOWN: string = "?";
}

export class Token {
  /** Of a number. */
  digits: i32 = 0;
  isNegative: bool = false;
  /** The decimals, in nanoseconds. */
  fraction: i32 = 0;

  constructor(
    readonly kind: string,
    readonly value: i64 = 0,
  ) {}
}

/** Each entry is a kind, a word, and its value. Zones are in minutes east. */
const WORDS =
  "Pam=0 Ppm=12 Aago=-1 Ahence=1 Dnow=0 Dtoday=0 Dtomorrow=1 Dyesterday=-1 Tt=0 " +
  "myear=12 mmonth=1 dfortnight=14 dweek=7 dday=1 chour=3600 cminute=60 cmin=60 csecond=1 csec=1 " +
  "Olast=-1 Othis=0 Onext=1 Ofirst=1 Othird=3 Ofourth=4 Ofifth=5 Osixth=6 Oseventh=7 Oeighth=8 " +
  "Oninth=9 Otenth=10 Oeleventh=11 Otwelfth=12 Msept=9 Wtues=2 Wwednes=3 Wthur=4 Wthurs=4 " +
  "Zz=0 Zut=0 Zutc=0 Zgmt=0 Zwet=0 Zwest=60 Zbst=60 Zcet=60 Zcest=120 Zeet=120 Zeest=180 Zmsk=180 " +
  "Zist=330 Zsgt=480 Zjst=540 Zkst=540 Znzst=720 Znzdt=780 Zast=-240 Zadt=-180 Zest=-300 Zedt=-240 " +
  "Zcst=-360 Zcdt=-300 Zmst=-420 Zmdt=-360 Zpst=-480 Zpdt=-420 Zakst=-540 Zakdt=-480 Zhst=-600";

/** Enough for any date, and too few for the arithmetic on them to overflow. */
const DIGITS_MAX = 14;
const NANOSECOND_DIGITS = 9;

/** A zone's value is in seconds east. The names that `zone` has for itself come before the usual ones. */
export function tokenize(text: string, zone: Zone): Token[] {
  const tokens = new Array<Token>();
  for (let i = 0; i < text.length;) {
    const start = i;
    const character = text.charAt(i++);
    if (isAlpha(code(character))) {
      while (isAlpha(text.charCodeAt(i)) || text.charAt(i) == ".") i++;
      tokens.push(wordToken(withCase(text.substring(start, i).split(".").join(""), false), zone));
    } else if (character == "+" || character == "-") {
      while (isSpace(text.charCodeAt(i))) i++;
      // A dash before a word only separates, as in 3-Feb-2001.
      if (isDigit(text.charCodeAt(i))) i = readNumber(text, i, character, tokens);
    } else if (isDigit(code(character))) i = readNumber(text, start, "", tokens);
    else if (!isSpace(code(character))) tokens.push(new Token(character));
  }
  return tokens;
}

/** Returns where the number ends. */
function readNumber(text: string, start: i32, sign: string, tokens: Token[]): i32 {
  let end = start;
  while (isDigit(text.charCodeAt(end))) end++;
  const kind = end - start > DIGITS_MAX ? Kind.UNKNOWN : sign == "" ? Kind.NUMBER : Kind.SIGNED;
  const token = new Token(kind, parseInteger(sign + text.substring(start, end)));
  token.digits = end - start;
  token.isNegative = sign == "-";
  tokens.push(token);
  if ((text.charAt(end) != "." && text.charAt(end) != ",") || !isDigit(text.charCodeAt(end + 1))) return end;

  start = ++end;
  while (isDigit(text.charCodeAt(end))) end++;
  const decimals = text.substring(start, end).padEnd(NANOSECOND_DIGITS, "0");
  token.fraction = i32(parseInteger(decimals.substring(0, NANOSECOND_DIGITS)));
  return end;
}

/** The index of the name that `word` is, in full or in its first three letters; or -1. */
export function indexOfName(names: StaticArray<string>, word: string): i32 {
  for (let i = 0; i < names.length; i++) {
    const name = withCase(names[i], false);
    if (word == name || word == name.substring(0, 3)) return i;
  }
  return -1;
}

function wordToken(word: string, zone: Zone): Token {
  if (word == withCase(zone.name, false) && word != "utc" && word != "gmt")
    return new Token(Kind.ZONE, zone.offset);
  if (word == withCase(zone.summerName, false)) return new Token(Kind.ZONE, zone.summerOffset);
  const month = indexOfName(MONTH_NAMES, word);
  if (month >= 0) return new Token(Kind.MONTH, month + 1);
  const weekday = indexOfName(DAY_NAMES, word);
  if (weekday >= 0) return new Token(Kind.WEEKDAY, weekday);

  const entries = WORDS.split(" ");
  for (let i = 0; i < entries.length; i++) {
    const kind = entries[i].charAt(0);
    const parts = entries[i].substring(1).split("=");
    if (word != parts[0] && !(isUnit(kind) && word == parts[0] + "s")) continue;
    return new Token(kind, parseInteger(parts[1]) * (kind == Kind.ZONE ? SECONDS_PER_MINUTE : 1));
  }
  return new Token(Kind.UNKNOWN);
}

export function isUnit(kind: string): bool {
  return kind == Kind.MONTHS || kind == Kind.DAYS || kind == Kind.SECONDS;
}

/** +h, +hh or +hhmm, in seconds; `minutes` are those that followed a colon. */
export function offsetOf(token: Token, minutes: i64): i64 {
  const size = abs(token.value);
  const hours = token.digits > 2 ? size / 100 : size;
  const seconds = hours * SECONDS_PER_HOUR + (token.digits > 2 ? size % 100 : minutes) * SECONDS_PER_MINUTE;
  return token.isNegative ? -seconds : seconds;
}
