/** The extended headers of pax: records of the form "LENGTH KEY=VALUE\n", which override the fields of a header. */
import { BAD_NUMBER, digitValue, parseInteger } from "../../lib/libc/stdlib/number";
import { isDigit, NEWLINE } from "../../lib/libc/string/bytes";
import { nanosecondsOf, SECOND } from "../../lib/libc/time/time";
import {
  fitsInOctal,
  LONG_WIDTH,
  NAME_WIDTH,
  OWNER_WIDTH,
  SECONDS_MAX,
  secondsOf,
  SHORT_WIDTH,
  splitPoint,
} from "./header";
import { Kind, Member } from "./member";

const FRACTION_DIGITS = 9;
const POINT = 0x2e;

/** The records for whatever a ustar header cannot say about `member`. */
export function paxRecords(member: Member): string {
  let records = "";
  if (member.name.length > NAME_WIDTH && splitPoint(member.name) < 0) records += record("path", member.name);
  if (member.linkName.length > NAME_WIDTH) records += record("linkpath", member.linkName);
  if (!fitsInOctal(member.size, LONG_WIDTH)) records += record("size", member.size.toString());
  if (!fitsInOctal(member.uid, SHORT_WIDTH)) records += record("uid", u32(member.uid).toString());
  if (!fitsInOctal(member.gid, SHORT_WIDTH)) records += record("gid", u32(member.gid).toString());
  if (member.userName.length >= OWNER_WIDTH) records += record("uname", member.userName);
  if (member.groupName.length >= OWNER_WIDTH) records += record("gname", member.groupName);
  if (nanosecondsOf(member.mtime) != 0 || !fitsInOctal(secondsOf(member.mtime), LONG_WIDTH)) {
    records += record("mtime", decimalTime(member.mtime));
  }
  return records;
}

/** The length counts its own digits. */
function record(key: string, value: string): string {
  const rest = ` ${key}=${value}\n`;
  const estimate = rest.length + rest.length.toString().length;
  return (rest.length + estimate.toString().length).toString() + rest;
}

function decimalTime(time: i64): string {
  const fraction = (abs(time) % SECOND).toString().padStart(FRACTION_DIGITS, "0");
  return `${time < 0 ? "-" : ""}${abs(time) / SECOND}.${fraction}`;
}

function parseTime(text: string): i64 {
  const isNegative = text.startsWith("-");
  let i = i32(isNegative);
  let time: i64 = 0;
  for (; isDigit(text.charCodeAt(i)); i++)
    time = min(10 * time + digitValue(text.charCodeAt(i)), SECONDS_MAX);
  if (text.charCodeAt(i) == POINT) i++;
  for (let place = 0; place < FRACTION_DIGITS; place++) {
    time = 10 * time + (isDigit(text.charCodeAt(i)) ? digitValue(text.charCodeAt(i++)) : 0);
  }
  while (isDigit(text.charCodeAt(i))) i++;
  return i < text.length ? BAD_NUMBER : isNegative ? -time : time;
}

/** False if the records are malformed. Unknown keys are passed over. */
export function applyRecords(records: string, member: Member): bool {
  for (let start = 0; start < records.length;) {
    const space = records.indexOf(" ", start);
    const length = parseInteger(records.substring(start, space));
    if (space < 0 || length <= 0 || length > records.length - start) return false;
    const end = start + i32(length) - 1;
    const equals = records.indexOf("=", space);
    if (equals < 0 || equals >= end || records.charCodeAt(end) != NEWLINE) return false;
    if (!applyRecord(records.substring(space + 1, equals), records.substring(equals + 1, end), member))
      return false;
    start = end + 1;
  }
  return true;
}

function applyRecord(key: string, value: string, member: Member): bool {
  if (value == "") return true;
  if (key == "mtime") member.mtime = parseTime(value);
  else if (key == "path" || key == "GNU.sparse.name") member.name = value;
  else if (key == "linkpath") member.linkName = value;
  else if (key == "uname") member.userName = value;
  else if (key == "gname") member.groupName = value;
  else if (key == "uid") member.uid = i32(parseInteger(value));
  else if (key == "gid") member.gid = i32(parseInteger(value));
  else if (key == "size") member.size = parseInteger(value);
  else if (key.startsWith("GNU.sparse.")) member.kind = Kind.GnuSparse;
  if (key == "uid" || key == "gid") return parseInteger(value) >= 0;
  return member.size >= 0 && member.mtime != BAD_NUMBER;
}
