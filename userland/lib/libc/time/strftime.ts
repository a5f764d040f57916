/**
 * Times as text. A conversion is %, any of the flags - (no padding), _ (spaces), 0 (zeros),
 * ^ (capitals) and # (the other case), a width, and a letter. One that is not known stays as it is.
 */
import { ByteBuffer, code, isDigit } from "../string/bytes";
import { toLower, toUpper } from "../string/ctype";
import {
  DAY_NAMES,
  DAYS_PER_WEEK,
  daysSinceEpoch,
  modulo,
  SECONDS_PER_HOUR,
  SECONDS_PER_MINUTE,
  yearOf,
} from "./calendar";
import { clock_gettime, DAY, MONTH_NAMES } from "./time";
import { localtime, Tm } from "./timezone";

/** As in "2001-02-03 04:05:06.789000000 +0000". */
export const FULL_ISO_FORMAT = "%Y-%m-%d %H:%M:%S.%N %z";

const HALF_A_YEAR = (365 * DAY) / 2;
const WIDTH_MAX = 1 << 20;
const NANOSECOND_DIGITS = 9;
const ABBREVIATION = 3;

/** The local time at `time`, which is in nanoseconds since 1970. */
export function formatTime(format: string, time: i64): string {
  return strftime(format, localtime(time));
}

/** The format for `time` in a listing: a recent time has the hour and minute, and any other the year. */
export function listingFormat(
  time: i64,
  recent: string = "%b %e %H:%M",
  distant: string = "%b %e  %Y",
): string {
  const now = clock_gettime();
  return time <= now && time > now - HALF_A_YEAR ? recent : distant;
}

export function strftime(format: string, tm: Tm): string {
  const result = new ByteBuffer();
  for (let i = 0; i < format.length;) {
    if (format.charCodeAt(i) != code("%")) {
      result.push(format.charCodeAt(i++));
      continue;
    }
    const conversion = new Conversion(format, i + 1);
    const text = conversion.apply(tm);
    result.put(text !== null ? text : format.substring(i, conversion.end));
    i = conversion.end;
  }
  return result.toString();
}

/** `text` with its ASCII letters in one case. */
export function withCase(text: string, upper: bool): string {
  const result = new ByteBuffer(text.length);
  for (let i = 0; i < text.length; i++) {
    const byte = text.charCodeAt(i);
    result.push(byte > i32(i8.MAX_VALUE) ? byte : upper ? toUpper(byte) : toLower(byte));
  }
  return result.toString();
}

/** A week of ISO 8601 belongs to the year that its Thursday is in. */
function thursdayOf(tm: Tm): i64 {
  return tm.days - modulo(tm.weekday - 1, DAYS_PER_WEEK) + 3;
}

function isoWeek(tm: Tm): i64 {
  const thursday = thursdayOf(tm);
  return (thursday - daysSinceEpoch(yearOf(thursday), 1, 1)) / DAYS_PER_WEEK + 1;
}

/** The days before the year's first `firstWeekday` are week 0. */
function week(tm: Tm, firstWeekday: i32): i32 {
  return (tm.yearDay + DAYS_PER_WEEK - modulo(tm.weekday - firstWeekday, DAYS_PER_WEEK)) / DAYS_PER_WEEK;
}

class Conversion {
  /** Where the format goes on. */
  end: i32 = 0;
  private padding: string = "";
  private capitals: bool = false;
  private otherCase: bool = false;
  /** 0 if none is given. */
  private width: i32 = 0;
  private colons: i32 = 0;
  private letter: i32 = 0;

  constructor(format: string, i: i32) {
    for (; i < format.length && "-_0+^#".includes(format.charAt(i)); i++) {
      const flag = format.charAt(i);
      if (flag == "^") this.capitals = true;
      else if (flag == "#") this.otherCase = true;
      else this.padding = flag == "+" ? "0" : flag;
    }
    for (; isDigit(format.charCodeAt(i)); i++) {
      this.width = min(WIDTH_MAX, 10 * this.width + format.charCodeAt(i) - code("0"));
    }
    // These ask for a locale's own numerals and eras, and this locale has none.
    if (format.charAt(i) == "E" || format.charAt(i) == "O") i++;
    for (; format.charAt(i) == ":"; i++) this.colons++;
    this.letter = format.charCodeAt(i);
    this.end = i + 1;
  }

  apply(tm: Tm): string | null {
    if (this.letter == code("z")) return this.offset(tm.offset);
    if (this.colons > 0) return null;
    const hour12 = ((tm.hour + 11) % 12) + 1;
    // prettier-ignore
    switch (this.letter) {
      case code("%"): return this.text("%");
      case code("n"): return this.text("\n");
      case code("t"): return this.text("\t");
      case code("A"): return this.name(DAY_NAMES[tm.weekday]);
      case code("a"): return this.name(DAY_NAMES[tm.weekday].substring(0, ABBREVIATION));
      case code("B"): return this.name(MONTH_NAMES[tm.month - 1]);
      case code("b"):
      case code("h"): return this.name(MONTH_NAMES[tm.month - 1].substring(0, ABBREVIATION));
      case code("p"): return this.acronym(tm.hour < 12 ? "AM" : "PM");
      case code("P"): return this.text(tm.hour < 12 ? "am" : "pm");
      case code("Z"): return this.acronym(tm.zoneName);

      case code("c"): return this.text(strftime("%a %b %e %T %Y", tm));
      case code("D"):
      case code("x"): return this.text(strftime("%m/%d/%y", tm));
      case code("F"): return this.padded(tm.year > 9999 ? "+" : "", strftime("%Y-%m-%d", tm), 0, "0");
      case code("R"): return this.text(strftime("%H:%M", tm));
      case code("r"): return this.text(strftime("%I:%M:%S %p", tm));
      case code("T"):
      case code("X"): return this.text(strftime("%H:%M:%S", tm));

      case code("C"): return this.number(tm.year / 100, 2);
      case code("Y"): return this.number(tm.year, 4);
      case code("y"): return this.number(abs(tm.year) % 100, 2);
      case code("G"): return this.number(yearOf(thursdayOf(tm)), 4);
      case code("g"): return this.number(abs(yearOf(thursdayOf(tm))) % 100, 2);
      case code("q"): return this.number((tm.month + 2) / 3, 1);
      case code("m"): return this.number(tm.month, 2);
      case code("U"): return this.number(week(tm, 0), 2);
      case code("W"): return this.number(week(tm, 1), 2);
      case code("V"): return this.number(isoWeek(tm), 2);
      case code("j"): return this.number(tm.yearDay + 1, 3);
      case code("d"): return this.number(tm.day, 2);
      case code("e"): return this.number(tm.day, 2, "_");
      case code("u"): return this.number(tm.weekday == 0 ? DAYS_PER_WEEK : tm.weekday, 1);
      case code("w"): return this.number(tm.weekday, 1);
      case code("H"): return this.number(tm.hour, 2);
      case code("k"): return this.number(tm.hour, 2, "_");
      case code("I"): return this.number(hour12, 2);
      case code("l"): return this.number(hour12, 2, "_");
      case code("M"): return this.number(tm.minute, 2);
      case code("S"): return this.number(tm.second, 2);
      case code("s"): return this.number(tm.seconds, 1);
      case code("N"): return this.fraction(tm.nanosecond);
      default: return null;
    }
  }

  private text(text: string): string {
    const cased = this.capitals ? withCase(text, true) : text;
    return this.padding == "-" ? cased : cased.padStart(this.width, this.padding == "0" ? "0" : " ");
  }

  private name(name: string): string {
    return this.text(this.otherCase ? withCase(name, true) : name);
  }

  private acronym(name: string): string {
    return this.text(this.otherCase ? withCase(name, false) : name);
  }

  private number(value: i64, width: i32, padding: string = "0"): string {
    return this.padded(value < 0 ? "-" : "", abs(value).toString(), width, padding);
  }

  /** `width` and `padding` are what the conversion has unless it is told otherwise. */
  private padded(sign: string, digits: string, width: i32, padding: string): string {
    if (this.width > 0) width = this.width;
    if (this.padding != "") padding = this.padding;
    if (padding == "0") return sign + digits.padStart(max(0, width - sign.length), "0");
    return (sign + digits).padStart(padding == "_" ? width : 0);
  }

  /** Here the width is the number of decimals. */
  private fraction(nanosecond: i32): string {
    const width = this.width > 0 ? this.width : NANOSECOND_DIGITS;
    return nanosecond.toString().padStart(NANOSECOND_DIGITS, "0").padEnd(width, "0").substring(0, width);
  }

  /** +hhmm; with one colon, +hh:mm; with two, +hh:mm:ss; with three, as much of that as it takes. */
  private offset(offset: i32): string {
    const hours = abs(offset) / SECONDS_PER_HOUR;
    const minutes = (abs(offset) % SECONDS_PER_HOUR) / SECONDS_PER_MINUTE;
    const seconds = abs(offset) % SECONDS_PER_MINUTE;
    const sign = offset < 0 ? "-" : "+";
    if (this.colons == 0) return this.padded(sign, (100 * hours + minutes).toString(), "+hhmm".length, "0");
    const parts = this.colons < 3 ? this.colons : seconds ? 2 : minutes ? 1 : 0;
    let tail = "";
    for (let i = 0; i < parts; i++) tail += ":" + (i == 0 ? minutes : seconds).toString().padStart(2, "0");
    return this.padded(sign, hours.toString() + tail, "+hh".length + tail.length, "0");
  }
}
