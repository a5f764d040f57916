/** The Gregorian calendar, extended backwards. Days are counted from 1 January 1970, and months from 1. */

export const SECONDS_PER_MINUTE = 60;
export const SECONDS_PER_HOUR = 3600;
export const SECONDS_PER_DAY = 86400;
export const DAYS_PER_WEEK = 7;
export const MONTHS_PER_YEAR = 12;

// prettier-ignore
export const DAY_NAMES: StaticArray<string> = [
  "Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday",
];

const EPOCH_YEAR = 1970;
const EPOCH_WEEKDAY = 4;
const DAYS_PER_400_YEARS = 146097;
const DAYS_BEFORE_MONTH: StaticArray<i32> = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334];

/** Never negative. */
export function modulo(dividend: i64, divisor: i32): i32 {
  return i32(((dividend % divisor) + divisor) % divisor);
}

export function divideDown(dividend: i64, divisor: i32): i64 {
  return (dividend - modulo(dividend, divisor)) / divisor;
}

function leapYearsThrough(year: i64): i64 {
  return divideDown(year, 4) - divideDown(year, 100) + divideDown(year, 400);
}

/** A month or a day that is out of range carries over, so that day 0 is the last of the month before. */
export function daysSinceEpoch(year: i64, month: i64, day: i64): i64 {
  year += divideDown(month - 1, MONTHS_PER_YEAR);
  const index = modulo(month - 1, MONTHS_PER_YEAR);
  const leapDays = leapYearsThrough(index < 2 ? year - 1 : year) - leapYearsThrough(EPOCH_YEAR);
  return 365 * (year - EPOCH_YEAR) + leapDays + DAYS_BEFORE_MONTH[index] + day - 1;
}

export function daysInMonth(year: i64, month: i64): i32 {
  return i32(daysSinceEpoch(year, month + 1, 1) - daysSinceEpoch(year, month, 1));
}

export function yearOf(days: i64): i64 {
  let year = EPOCH_YEAR + divideDown(400 * days, DAYS_PER_400_YEARS) + 1;
  while (daysSinceEpoch(year, 1, 1) > days) year--;
  return year;
}

/** Sunday is 0. */
export function weekdayOf(days: i64): i32 {
  return modulo(days + EPOCH_WEEKDAY, DAYS_PER_WEEK);
}

/** A year of two digits is from 1969 to 2068. */
export function widenYear(year: i64): i64 {
  return year + (year < 69 ? 2000 : 1900);
}
