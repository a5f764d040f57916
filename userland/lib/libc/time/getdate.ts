/**
 * Dates as people write them. A date is any number of items, in any order: a calendar date, a time of
 * day, a zone, a day of the week, and distances such as "2 days ago". What is not said is taken from
 * the present, except that a date or a weekday without a time means midnight.
 */
import { parseInteger } from "../stdlib/number";
import { isDigit } from "../string/bytes";
import {
  daysInMonth,
  DAYS_PER_WEEK,
  daysSinceEpoch,
  divideDown,
  modulo,
  MONTHS_PER_YEAR,
  SECONDS_PER_DAY,
  SECONDS_PER_HOUR,
  SECONDS_PER_MINUTE,
  weekdayOf,
  widenYear,
} from "./calendar";
import { isUnit, Kind, offsetOf, Token, tokenize } from "./datewords";
import { clock_gettime, SECOND } from "./time";
import { BAD_TIME, localtime, localZone, Tm, Zone } from "./timezone";

const ZONE_PREFIX = 'TZ="';
/** No part of a date may be further off than this many years. */
const YEARS_MAX: i64 = 1 << 31;

/** Nanoseconds since 1970, or BAD_TIME. */
export function getdate(text: string, now: i64 = clock_gettime()): i64 {
  const tm = parseDate(text, now);
  return tm ? tm.time : BAD_TIME;
}

/** The local time that `text` means at the time `now`, or null. */
export function parseDate(text: string, now: i64 = clock_gettime()): Tm | null {
  const quote = text.startsWith(ZONE_PREFIX) ? text.indexOf('"', ZONE_PREFIX.length) : -1;
  const zone = quote < 0 ? localZone() : new Zone(text.substring(ZONE_PREFIX.length, quote));
  return new DateParser(tokenize(text.substring(quote + 1), zone), zone, localtime(now, zone)).parse();
}

/** The [[CC]YY]MMDDhhmm[.ss] of touch and at, in nanoseconds since 1970; or BAD_TIME. */
export function parseTimestamp(text: string): i64 {
  const parts = text.split(".");
  const digits = parts.join("");
  for (let i = 0; i < digits.length; i++) if (!isDigit(digits.charCodeAt(i))) return BAD_TIME;
  if (text == "" || parts.length > 2 || (parts.length == 2 && parts[1].length != 2)) return BAD_TIME;
  const at = parts[0].length - "MMDDhhmm".length;
  if (at != 0 && at != 2 && at != 4) return BAD_TIME;
  const year = at == 0 ? "" : "/" + text.substring(0, at);
  const date = `${text.substr(at, 2)}/${text.substr(at + 2, 2)}${year}`;
  const minute = getdate(`${date} ${text.substr(at + 4, 2)}:${text.substr(at + 6, 2)}`);
  // Second 60 is allowed for the sake of leap seconds, and is the start of the next minute.
  const second = parts.length == 2 ? parseInteger(parts[1]) : 0;
  return minute == BAD_TIME || second > SECONDS_PER_MINUTE ? BAD_TIME : minute + second * SECOND;
}

enum Item {
  Date = 1,
  Year = 2,
  Time = 4,
  Zone = 8,
  Weekday = 16,
  Distance = 32,
}

class DateParser {
  /** The kinds of the tokens, one character each. */
  private shape: string = "";
  private next: i32 = 0;
  /** Where the phrase that was last accepted begins. */
  private phrase: i32 = 0;
  private seen: Item = 0;
  private isValid: bool = true;

  private year: i64 = 0;
  private month: i64 = 0;
  private day: i64 = 0;
  /** Seconds since midnight. */
  private clock: i64 = 0;
  private nanosecond: i32 = 0;
  private offset: i64 = 0;
  private weekday: i64 = 0;
  private weekdayOrdinal: i64 = 0;
  // The distances. Months and days move the calendar and leave the clock alone.
  private months: i64 = 0;
  private days: i64 = 0;
  private seconds: i64 = 0;
  private nanoseconds: i64 = 0;

  constructor(
    private readonly tokens: Token[],
    private readonly zone: Zone,
    private readonly now: Tm,
  ) {
    this.shape = tokens.map<string>((token: Token): string => token.kind).join("");
    this.year = now.year;
    this.month = now.month;
    this.day = now.day;
  }

  parse(): Tm | null {
    if (this.shape == "@n" || this.shape == "@s") return fromEpoch(this.tokens[1]);
    while (this.isValid && this.next < this.tokens.length) {
      const isKnown =
        this.readDistance() || this.readTime() || this.readDate() || this.readWeekday() || this.readZone();
      if (!isKnown && !this.readNumber()) return null;
    }
    this.require(this.month >= 1 && this.month <= MONTHS_PER_YEAR && this.year < YEARS_MAX);
    this.require(this.day >= 1 && this.day <= daysInMonth(this.year, this.month));
    if (!this.isValid) return null;
    return this.resolve();
  }

  private resolve(): Tm | null {
    const now = this.now;
    const onlyMoves = (this.seen & ~Item.Zone) == Item.Distance;
    if (onlyMoves) {
      this.clock = modulo(now.seconds + now.offset, SECONDS_PER_DAY);
      this.nanosecond = now.nanosecond;
    }
    if (this.seen & Item.Weekday && !(this.seen & Item.Date)) {
      const ahead = modulo(this.weekday - weekdayOf(now.days), DAYS_PER_WEEK);
      this.day += ahead + DAYS_PER_WEEK * (this.weekdayOrdinal - i64(this.weekdayOrdinal > 0 && ahead > 0));
    }
    const days = daysSinceEpoch(this.year, this.month + this.months, this.day + this.days);
    const local = days * SECONDS_PER_DAY + this.clock;
    if (!(this.seen & Item.Zone)) this.offset = onlyMoves ? now.offset : this.zone.offsetFor(local);
    // The clocks jump over some times in spring.
    const isSkipped = this.zone.at(local - this.offset).offset != this.offset;
    if (isSkipped && !(this.seen & (Item.Zone | Item.Distance))) return null;
    return instant(local - this.offset + this.seconds, this.nanosecond + this.nanoseconds);
  }

  /** Moves past the next tokens, if they have this shape. */
  private accept(shape: string): bool {
    if (!this.shape.startsWith(shape, this.next)) return false;
    this.phrase = this.next;
    this.next += shape.length;
    return true;
  }

  private token(index: i32): Token {
    return this.tokens[this.phrase + index];
  }

  private value(index: i32): i64 {
    return this.token(index).value;
  }

  private kindAhead(distance: i32): string {
    return this.shape.charAt(this.next + distance);
  }

  private require(condition: bool): void {
    if (!condition) this.isValid = false;
  }

  /** An item may be given only once. Returns true, for the reader that has found it. */
  private found(item: Item): bool {
    this.require(!(this.seen & item));
    this.seen |= item;
    return true;
  }

  private readDistance(): bool {
    if (this.accept(Kind.DAY_SHIFT)) this.days += this.value(0);
    else {
      const isCounted =
        isUnit(this.kindAhead(1)) && (this.accept("n") || this.accept("s") || this.accept("O"));
      if (!isUnit(this.kindAhead(0))) return false;
      let count = isCounted ? this.value(0) : 1;
      const fraction = !isCounted ? 0 : this.token(0).fraction * (this.token(0).isNegative ? -1 : 1);
      const unit = this.tokens[this.next++];
      this.require(fraction == 0 || (unit.kind == Kind.SECONDS && unit.value == 1));
      const direction = this.accept(Kind.DIRECTION) ? this.value(0) : 1;
      count *= direction;
      this.nanoseconds += fraction * direction;
      if (unit.kind == Kind.MONTHS) this.months += count * unit.value;
      else if (unit.kind == Kind.DAYS) this.days += count * unit.value;
      else this.seconds += count * unit.value;
      this.require(
        max(abs(this.months), abs(this.days)) < YEARS_MAX && abs(this.seconds) < YEARS_MAX * SECONDS_PER_DAY,
      );
    }
    this.seen |= Item.Distance;
    return true;
  }

  private readTime(): bool {
    if (this.accept("nP")) return this.setTime(this.value(0), 0, 0, this.value(1));
    const hasSeconds = this.accept("n:n:n");
    if (!hasSeconds && !this.accept("n:n")) return false;
    const hour = this.value(0);
    const minute = this.value(2);
    const second = hasSeconds ? this.value(4) : 0;
    if (hasSeconds) this.nanosecond = this.token(4).fraction;
    if (this.accept(Kind.MERIDIAN)) return this.setTime(hour, minute, second, this.value(0));
    // As in GNU, a signed number here is the zone, even in "12:00 +1 day".
    if (this.readOffset()) this.found(Item.Zone);
    return this.setTime(hour, minute, second);
  }

  /** `meridian` is 0 for am, 12 for pm, and otherwise negative. */
  private setTime(hour: i64, minute: i64, second: i64, meridian: i64 = -1): bool {
    this.require((meridian < 0 ? hour < 24 : hour >= 1 && hour <= 12) && minute < 60 && second < 60);
    if (meridian >= 0) hour = (hour % 12) + meridian;
    this.clock = hour * SECONDS_PER_HOUR + minute * SECONDS_PER_MINUTE + second;
    return this.found(Item.Time);
  }

  private readOffset(): bool {
    if (this.accept("s:n")) this.offset += offsetOf(this.token(0), this.value(2));
    else if (this.accept("s")) this.offset += offsetOf(this.token(0), 0);
    else return false;
    this.require(abs(this.offset) <= SECONDS_PER_DAY);
    return true;
  }

  private readZone(): bool {
    if (!this.accept(Kind.ZONE)) return false;
    this.offset = this.value(0);
    if (!isUnit(this.kindAhead(1))) this.readOffset();
    return this.found(Item.Zone);
  }

  private readDate(): bool {
    if (this.accept("nss")) {
      this.require(this.token(1).isNegative && this.token(2).isNegative);
      this.setDate(0, 1, 2);
      this.accept(Kind.SEPARATOR);
    } else if (this.accept("n/n/n")) {
      if (this.token(0).digits >= 4) this.setDate(0, 2, 4);
      else this.setDate(4, 0, 2);
    } else if (this.accept("n/n")) this.setDate(-1, 0, 2);
    else if (this.accept("Mn,n")) this.setDate(3, 0, 1);
    else if (this.accept("Mss")) this.setDate(2, 0, 1);
    else if (this.accept("Mn")) this.setDate(-1, 0, 1);
    else if (
      this.kindAhead(3) != ":" &&
      !isUnit(this.kindAhead(3)) &&
      (this.accept("nMs") || this.accept("nMn"))
    )
      this.setDate(2, 1, 0);
    else if (this.accept("nM")) this.setDate(-1, 1, 0);
    else return false;
    return this.found(Item.Date);
  }

  /** Each argument is an index in the phrase; the year's is negative if there is none. */
  private setDate(year: i32, month: i32, day: i32): void {
    if (year >= 0) this.setYear(abs(this.value(year)), this.token(year).digits);
    this.month = abs(this.value(month));
    this.day = abs(this.value(day));
  }

  private setYear(year: i64, digits: i32): bool {
    this.year = digits == 2 ? widenYear(year) : year;
    return this.found(Item.Year);
  }

  private readWeekday(): bool {
    if (this.accept("OW") || this.accept("nW")) this.weekdayOrdinal = this.value(0);
    else if (!this.accept(Kind.WEEKDAY)) return false;
    this.weekday = this.tokens[this.next - 1].value;
    this.require(this.weekdayOrdinal < YEARS_MAX);
    this.accept(",");
    return this.found(Item.Weekday);
  }

  /** A number on its own is the year of a date that lacks one, or else YYYYMMDD, hh or hhmm. */
  private readNumber(): bool {
    if (!this.accept(Kind.NUMBER) || this.token(0).fraction != 0) return false;
    const value = this.value(0);
    const digits = this.token(0).digits;
    const lacksYear = (this.seen & (Item.Date | Item.Year | Item.Distance)) == Item.Date;
    if (lacksYear && (digits > 2 || this.seen & Item.Time)) return this.setYear(value, digits);
    if (digits <= 2) return this.setTime(value, 0, 0);
    if (digits <= 4) return this.setTime(value / 100, value % 100, 0);
    this.setYear(value / 10000, digits - 4);
    this.month = (value / 100) % 100;
    this.day = value % 100;
    this.accept(Kind.SEPARATOR);
    return this.found(Item.Date);
  }
}

function instant(seconds: i64, nanoseconds: i64): Tm {
  return localZone().at(seconds + divideDown(nanoseconds, i32(SECOND)), modulo(nanoseconds, i32(SECOND)));
}

function fromEpoch(token: Token): Tm {
  return instant(token.value, token.isNegative ? -token.fraction : token.fraction);
}
