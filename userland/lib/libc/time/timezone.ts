/**
 * Local time. $TZ describes the zone as POSIX has it, as in EST5EDT,M3.2.0,M11.1.0. There is no
 * database of zones, so a name such as Europe/Paris means UTC, as it does on a Linux without one.
 */
import { getenv } from "../crt/environment";
import { code, isDigit } from "../string/bytes";
import { isAlpha } from "../string/ctype";
import {
  daysInMonth,
  DAYS_PER_WEEK,
  daysSinceEpoch,
  divideDown,
  modulo,
  SECONDS_PER_DAY,
  SECONDS_PER_HOUR,
  SECONDS_PER_MINUTE,
  weekdayOf,
  yearOf,
} from "./calendar";
import { nanosecondsOf, SECOND } from "./time";

/** What `Tm.time` gives outside the years 1678 to 2261, which is all that a file's times can hold. */
export const BAD_TIME: i64 = i64.MIN_VALUE;

/** An instant, and what the calendar and the clock say of it in some zone. */
export class Tm {
  year: i64 = 0;
  /** From 1. */
  month: i32 = 1;
  day: i32 = 0;
  hour: i32 = 0;
  minute: i32 = 0;
  second: i32 = 0;
  /** Since 1970, by the local calendar. */
  days: i64 = 0;

  constructor(
    /** Since 1970. */
    readonly seconds: i64,
    readonly nanosecond: i32,
    /** Seconds east of Greenwich. */
    readonly offset: i32,
    readonly zoneName: string,
  ) {
    const days = divideDown(seconds + offset, SECONDS_PER_DAY);
    const clock = modulo(seconds + offset, SECONDS_PER_DAY);
    this.days = days;
    this.year = yearOf(days);
    while (daysSinceEpoch(this.year, this.month + 1, 1) <= days) this.month++;
    this.day = i32(days - daysSinceEpoch(this.year, this.month, 0));
    this.hour = clock / SECONDS_PER_HOUR;
    this.minute = (clock % SECONDS_PER_HOUR) / SECONDS_PER_MINUTE;
    this.second = clock % SECONDS_PER_MINUTE;
  }

  /** Sunday is 0. */
  get weekday(): i32 {
    return weekdayOf(this.days);
  }

  /** From 0. */
  get yearDay(): i32 {
    return i32(this.days - daysSinceEpoch(this.year, 1, 1));
  }

  /** Nanoseconds since 1970, or BAD_TIME. */
  get time(): i64 {
    return abs(this.seconds) < i64.MAX_VALUE / SECOND ? this.seconds * SECOND + this.nanosecond : BAD_TIME;
  }
}

/** What follows this in the name of a zone, as in Etc/GMT+5, is a description of it. */
const FIXED_ZONES = "Etc/";
const DEFAULT_RULES = ",M3.2.0,M11.1.0";
const DEFAULT_CHANGE_TIME = 2 * SECONDS_PER_HOUR;
const DAYS_BEFORE_MARCH = 59;

/** When the clocks change: Mmonth.week.weekday, Jday (which never counts 29 February) or day. */
class Rule {
  form: string = "";
  month: i32 = 0;
  week: i32 = 0;
  day: i32 = 0;
  time: i32 = DEFAULT_CHANGE_TIME;

  /** By the local clock. */
  secondsIn(year: i64): i64 {
    return this.dayIn(year) * SECONDS_PER_DAY + this.time;
  }

  private dayIn(year: i64): i64 {
    if (this.form == "") return daysSinceEpoch(year, 1, this.day + 1);
    if (this.form == "J") {
      const isEarly = this.day <= DAYS_BEFORE_MARCH;
      return daysSinceEpoch(year, isEarly ? 1 : 3, isEarly ? this.day : this.day - DAYS_BEFORE_MARCH);
    }
    const first = daysSinceEpoch(year, this.month, 1);
    const later = modulo(this.day - weekdayOf(first), DAYS_PER_WEEK) + DAYS_PER_WEEK * (this.week - 1);
    // Week 5 means the last.
    return first + (later < daysInMonth(year, this.month) ? later : later - DAYS_PER_WEEK);
  }
}

export class Zone {
  name: string = "";
  /** Seconds east of Greenwich, which is the opposite of how TZ counts. */
  offset: i32 = 0;
  /** "" if the clocks never change. */
  summerName: string = "";
  summerOffset: i32 = 0;
  private readonly start: Rule = new Rule();
  private readonly end: Rule = new Rule();
  /** What is still to be parsed. */
  private rest: string;

  constructor(description: string) {
    this.rest = description == "" ? "UTC" : description;
    this.accept(":");
    if (this.rest.startsWith(FIXED_ZONES)) this.take(FIXED_ZONES.length);
    this.name = this.readName();
    if (this.atClock) this.readOffsets();
  }

  private readOffsets(): void {
    this.offset = -this.readClock();
    this.summerName = this.readName();
    this.summerOffset = this.atClock ? -this.readClock() : this.offset + SECONDS_PER_HOUR;
    if (this.rest == "") this.rest = DEFAULT_RULES;
    this.readRule(this.start);
    this.readRule(this.end);
  }

  at(seconds: i64, nanosecond: i32 = 0): Tm {
    return this.isSummer(seconds)
      ? new Tm(seconds, nanosecond, this.summerOffset, this.summerName)
      : new Tm(seconds, nanosecond, this.offset, this.name);
  }

  /** The offset in force when the local clock reads `local` seconds since 1970. Of two, the summer's. */
  offsetFor(local: i64): i32 {
    return this.isSummer(local - this.summerOffset) ? this.summerOffset : this.offset;
  }

  private isSummer(seconds: i64): bool {
    if (this.summerName == "") return false;
    const year = yearOf(divideDown(seconds, SECONDS_PER_DAY));
    const start = this.start.secondsIn(year) - this.offset;
    const end = this.end.secondsIn(year) - this.summerOffset;
    return start <= end ? seconds >= start && seconds < end : seconds >= start || seconds < end;
  }

  private take(length: i32): string {
    const taken = this.rest.substring(0, length);
    this.rest = this.rest.substring(length);
    return taken;
  }

  private accept(character: string): bool {
    return this.rest.startsWith(character) && this.take(1) != "";
  }

  private get atClock(): bool {
    return isDigit(this.rest.charCodeAt(0)) || this.rest.startsWith("+") || this.rest.startsWith("-");
  }

  private readName(): string {
    if (this.accept("<")) return this.take(this.rest.indexOf(">") + 1).slice(0, -1);
    let length = 0;
    while (isAlpha(this.rest.charCodeAt(length))) length++;
    return this.take(length);
  }

  /** Three digits are as many as any field has. */
  private readNumber(): i32 {
    let value = 0;
    for (let i = 0; i < 3 && isDigit(this.rest.charCodeAt(0)); i++)
      value = 10 * value + code(this.take(1)) - code("0");
    return value;
  }

  /** [+-]hh[:mm[:ss]], in seconds. */
  private readClock(): i32 {
    const sign = this.accept("+") || !this.accept("-") ? 1 : -1;
    let seconds = this.readNumber() * SECONDS_PER_HOUR;
    if (this.accept(":")) seconds += this.readNumber() * SECONDS_PER_MINUTE;
    if (this.accept(":")) seconds += this.readNumber();
    return sign * seconds;
  }

  private readRule(rule: Rule): void {
    this.accept(",");
    rule.form = this.accept("M") ? "M" : this.accept("J") ? "J" : "";
    if (rule.form == "M") rule.month = this.readNumber();
    if (this.accept(".")) rule.week = this.readNumber();
    this.accept(".");
    rule.day = this.readNumber();
    if (this.accept("/")) rule.time = this.readClock();
  }
}

let lastDescription = "";
let lastZone: Zone | null = null;

/** The zone that $TZ describes now. */
export function localZone(): Zone {
  const variable = getenv("TZ");
  const description = variable !== null ? variable : "";
  if (!lastZone || description != lastDescription) lastZone = new Zone(description);
  lastDescription = description;
  return lastZone!;
}

/** `time` is in nanoseconds since 1970. */
export function localtime(time: i64, zone: Zone = localZone()): Tm {
  return zone.at(divideDown(time, i32(SECOND)), i32(nanosecondsOf(time)));
}

/** The instant at which the local clock reads so. Fields that are out of range carry over. */
export function mktime(year: i64, month: i64, day: i64, hour: i64, minute: i64, second: i64): Tm {
  const clock = hour * SECONDS_PER_HOUR + minute * SECONDS_PER_MINUTE + second;
  const local = daysSinceEpoch(year, month, day) * SECONDS_PER_DAY + clock;
  const zone = localZone();
  return zone.at(local - zone.offsetFor(local));
}
