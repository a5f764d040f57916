import { STDOUT_FILENO } from "../../abi/fcntl";
import { EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { stdout } from "../lib/libc/stdio/output";
import { Options } from "../lib/libc/stdlib/getopt";
import { integerArgument } from "../lib/libc/stdlib/number";
import { isatty } from "../lib/libc/sys/terminal";
import {
  DAY_NAMES,
  DAYS_PER_WEEK,
  daysSinceEpoch,
  MONTHS_PER_YEAR,
  weekdayOf,
} from "../lib/libc/time/calendar";
import { indexOfName } from "../lib/libc/time/datewords";
import { withCase } from "../lib/libc/time/strftime";
import { clock_gettime, MONTH_NAMES } from "../lib/libc/time/time";
import { localtime } from "../lib/libc/time/timezone";

const HELP = `usage: cal [-13hjy] [-A COUNT] [-B COUNT] [-m MONTH] [[MONTH] YEAR]

Prints a calendar.

  -y        the whole year
  -m MONTH  that month, by number or by name
  -1        one month
  -3        the months before and after it too
  -A COUNT  COUNT more months after
  -B COUNT  COUNT more months before
  -j        numbers the days from 1 January
  -h        does not mark today on a terminal

The calendar is Julian until 2 September 1752, and Gregorian from the next day, the 14th.

Lacks: weeks that start on Monday.
`;

const LAST_YEAR = 9999;
const WEEKS_SHOWN = 6;
const GAP = "  ";
const REVERSE_VIDEO = "\x1b[7m";
const NORMAL_VIDEO = "\x1b[0m";

/** Months are counted from January of the year 0. */
const REFORM_MONTH = 1752 * MONTHS_PER_YEAR + 8;
const LAST_JULIAN_DATE = 2;
const DATES_DROPPED = 11;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  const operands = options.expectOperands(0, 2);
  const today = localtime(clock_gettime());
  const year = i32(
    operands.length > 0 ? integerArgument(operands[operands.length - 1], "year", 1, LAST_YEAR) : today.year,
  );
  const hasMonth = operands.length == 2 || options.has("m");
  const month = hasMonth
    ? monthArgument(operands.length == 2 ? operands[0] : options.value("m"))
    : today.month;
  const isYear = options.has("y") || (operands.length == 1 && !hasMonth);

  const around = options.last("13") == "3" ? "1" : "0";
  const most = LAST_YEAR * MONTHS_PER_YEAR;
  const start = year * MONTHS_PER_YEAR + (isYear ? 0 : month - 1);
  const first = start - i32(integerArgument(options.value("B", around), "count", 0, most));
  const last =
    start +
    (isYear ? MONTHS_PER_YEAR - 1 : 0) +
    i32(integerArgument(options.value("A", around), "count", 0, most));
  const marked = isatty(STDOUT_FILENO) && !options.has("h") ? today.days : i64.MIN_VALUE;
  new Page(options.has("j"), marked).print(max(first, MONTHS_PER_YEAR), last);
  return EXIT_SUCCESS;
}

function monthArgument(text: string): i32 {
  const index = indexOfName(MONTH_NAMES, withCase(text, false));
  return index >= 0 ? index + 1 : i32(integerArgument(text, "month", 1, MONTHS_PER_YEAR));
}

/** In days since 1970. */
function firstDayOf(month: i32): i64 {
  const gregorian = daysSinceEpoch(0, month + 1, 1);
  if (month > REFORM_MONTH) return gregorian;
  // The Julian calendar falls a day behind at the end of February in three century years of four.
  const centuries = (month - 2) / MONTHS_PER_YEAR / 100;
  return gregorian + centuries - centuries / 4 - 2;
}

function centered(text: string, width: i32): string {
  return " ".repeat((width - text.length) / 2) + text;
}

class Page {
  private readonly cellWidth: i32;
  private readonly monthWidth: i32;
  private readonly monthsPerRow: i32;

  constructor(
    private readonly countsFromJanuary: bool,
    private readonly markedDay: i64,
  ) {
    this.cellWidth = countsFromJanuary ? 3 : 2;
    this.monthWidth = DAYS_PER_WEEK * (this.cellWidth + 1) - 1;
    this.monthsPerRow = countsFromJanuary ? 2 : 3;
  }

  /** Full rows that each lie within a year have the year as a heading; otherwise each month has its own. */
  print(first: i32, last: i32): void {
    const perRow = this.monthsPerRow;
    const hasHeadings = last - first + 1 >= perRow && first % perRow == 0;
    for (let month = first; month <= last; month += perRow) {
      if (month > first) stdout.put("\n");
      if (hasHeadings && (month == first || month % MONTHS_PER_YEAR == 0)) {
        stdout.putLine(centered((month / MONTHS_PER_YEAR).toString(), perRow * this.monthWidth));
      }
      const row = this.linesOf(month, !hasHeadings);
      for (let next = month + 1; next < month + perRow && next <= last; next++) {
        const lines = this.linesOf(next, !hasHeadings);
        for (let i = 0; i < row.length; i++) row[i] += lines[i];
      }
      stdout.putLine(row.join("\n"));
    }
  }

  private linesOf(month: i32, withYear: bool): string[] {
    const title = MONTH_NAMES[month % MONTHS_PER_YEAR] + (withYear ? ` ${month / MONTHS_PER_YEAR}` : "");
    const cells = new Array<string>();
    for (let i = 0; i < DAYS_PER_WEEK; i++) cells.push(DAY_NAMES[i].substring(0, 2).padStart(this.cellWidth));
    const sunday = firstDayOf(month) - weekdayOf(firstDayOf(month));
    for (let i = 0; i < WEEKS_SHOWN * DAYS_PER_WEEK; i++) cells.push(this.cell(month, sunday + i));

    const lines = [centered(title, this.monthWidth).padEnd(this.monthWidth) + GAP];
    for (let i = 0; i < cells.length; i += DAYS_PER_WEEK)
      lines.push(cells.slice(i, i + DAYS_PER_WEEK).join(" ") + GAP);
    return lines;
  }

  private cell(month: i32, day: i64): string {
    if (day < firstDayOf(month) || day >= firstDayOf(month + 1)) return " ".repeat(this.cellWidth);
    let number = day - firstDayOf(this.countsFromJanuary ? month - (month % MONTHS_PER_YEAR) : month) + 1;
    if (month == REFORM_MONTH && !this.countsFromJanuary && number > LAST_JULIAN_DATE)
      number += DATES_DROPPED;
    const text = number.toString().padStart(this.cellWidth);
    return day == this.markedDay ? REVERSE_VIDEO + text + NORMAL_VIDEO : text;
  }
}
