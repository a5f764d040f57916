/** The five time fields of a crontab line. */
import { BAD_NUMBER, parseInteger } from "../../lib/libc/stdlib/number";
import { DAY_NAMES } from "../../lib/libc/time/calendar";
import { withCase } from "../../lib/libc/time/strftime";
import { MONTH_NAMES } from "../../lib/libc/time/time";
import { Tm } from "../../lib/libc/time/timezone";

enum Field {
  Minute,
  Hour,
  Day,
  Month,
  Weekday,
}

export const FIELD_COUNT = 5;
const FIELD_NAMES: StaticArray<string> = ["minute", "hour", "day of the month", "month", "day of the week"];
const LOWEST: StaticArray<i32> = [0, 0, 1, 1, 0];
/** Sunday is both 0 and 7. */
const HIGHEST: StaticArray<i32> = [59, 23, 31, 12, 7];
const ABBREVIATION = 3;

export class Schedule {
  /** What is wrong with the fields, or "". */
  problem: string = "";
  /** For each field, a bit for each value that it allows. */
  private readonly allowed: StaticArray<i64> = new StaticArray<i64>(FIELD_COUNT);
  /** If both kinds of day are restricted, either will do. */
  private readonly eitherDay: bool;

  constructor(fields: string[]) {
    this.eitherDay = !fields[Field.Day].startsWith("*") && !fields[Field.Weekday].startsWith("*");
    for (let field = 0; field < FIELD_COUNT && this.problem == ""; field++) {
      const ranges = fields[field].split(",");
      let i = 0;
      while (i < ranges.length && this.allowRange(field, ranges[i])) i++;
      if (i < ranges.length || i == 0) this.problem = `bad ${FIELD_NAMES[field]} '${fields[field]}'`;
    }
  }

  includes(tm: Tm): bool {
    const onDay = this.allows(Field.Day, tm.day);
    const onWeekday =
      this.allows(Field.Weekday, tm.weekday) ||
      this.allows(Field.Weekday, tm.weekday + HIGHEST[Field.Weekday]);
    return (
      this.allows(Field.Minute, tm.minute) &&
      this.allows(Field.Hour, tm.hour) &&
      this.allows(Field.Month, tm.month) &&
      (this.eitherDay ? onDay || onWeekday : onDay && onWeekday)
    );
  }

  private allows(field: Field, value: i32): bool {
    return ((this.allowed[field] >> value) & 1) != 0;
  }

  /** A star, FIRST or FIRST-LAST, and perhaps /STEP. False if `text` is none of these. */
  private allowRange(field: Field, text: string): bool {
    const slash = text.indexOf("/");
    const step = slash < 0 ? 1 : parseInteger(text.substring(slash + 1));
    const range = slash < 0 ? text : text.substring(0, slash);
    const dash = range.indexOf("-");
    const first = range == "*" ? LOWEST[field] : valueOf(field, dash < 0 ? range : range.substring(0, dash));
    let last =
      dash >= 0
        ? valueOf(field, range.substring(dash + 1))
        : range == "*" || slash >= 0
          ? HIGHEST[field]
          : first;
    if (field == Field.Weekday && last == 0 && first > 0) last = HIGHEST[field];
    if (step < 1 || first < LOWEST[field] || last > HIGHEST[field] || first > last) return false;
    for (let value = first; value <= last; value++)
      if ((value - first) % step == 0) this.allowed[field] |= i64(1) << value;
    return true;
  }
}

function valueOf(field: Field, text: string): i64 {
  const number = parseInteger(text);
  if (number != BAD_NUMBER || field < Field.Month || text.length < ABBREVIATION) return number;
  const names = field == Field.Month ? MONTH_NAMES : DAY_NAMES;
  for (let i = 0; i < names.length; i++)
    if (withCase(names[i], false).startsWith(withCase(text, false))) return LOWEST[field] + i;
  return BAD_NUMBER;
}
