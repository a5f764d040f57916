/** Reads a crontab. */
import { getpwnam, Passwd } from "../../lib/libc/etc/pwd";
import { shown, warn, warnx } from "../../lib/libc/stdio/err";
import { isBlank } from "../../lib/libc/string/ctype";
import { trim, trimEnd, trimStart } from "../../lib/libc/string/trim";
import { readScript } from "../../lib/libutil/text/script";
import { FIELD_COUNT, Schedule } from "./schedule";

const AT_START = "@reboot";
/** Each nickname, and then its fields. */
// prettier-ignore
const NICKNAMES: StaticArray<string> = [
  "@hourly", "0 * * * *", "@daily", "0 0 * * *", "@midnight", "0 0 * * *", "@weekly", "0 0 * * 0",
  "@monthly", "0 0 1 * *", "@yearly", "0 0 1 1 *", "@annually", "0 0 1 1 *",
];

export class Job {
  /** Null for a job that runs once, when cron starts. */
  schedule: Schedule | null = null;
  user: Passwd | null = null;
  command: string = "";
  input: string = "";

  /** `settings` are the names and values of the variables that were set above the job, in turn. */
  constructor(readonly settings: string[]) {}
}

/** Hands out the words at the start of a line. */
class Line {
  constructor(public rest: string) {}

  get word(): string {
    let end = 0;
    while (end < this.rest.length && !isBlank(this.rest.charCodeAt(end))) end++;
    return this.rest.substring(0, end);
  }

  takeWord(): string {
    const word = this.word;
    this.rest = trimStart(this.rest.substring(word.length));
    return word;
  }
}

/** Null, after a diagnostic for each bad line, unless all is well. */
export function readCrontab(path: string): Job[] | null {
  const text = readScript(path);
  if (text === null) {
    warn(shown(path));
    return null;
  }
  const lines = text.split("\n");
  const jobs = new Array<Job>();
  let settings = new Array<string>();
  let isGood = true;
  for (let i = 0; i < lines.length; i++) {
    const line = trimStart(lines[i]);
    if (line == "" || line.startsWith("#")) continue;
    const name = trimEnd(line.substring(0, line.indexOf("=")));
    if (name != "" && new Line(name).word == name) {
      settings = settings.concat([name, unquoted(trim(line.substring(line.indexOf("=") + 1)))]);
      continue;
    }
    const job = new Job(settings);
    const problem = parseJob(new Line(line), job);
    if (problem != "") isGood = warnx(`${shown(path)}:${i + 1}: ${problem}`);
    jobs.push(job);
  }
  if (!isGood) return null;
  return jobs;
}

function unquoted(value: string): string {
  const quote = value.charAt(0);
  return value.length >= 2 && (quote == '"' || quote == "'") && value.endsWith(quote)
    ? value.slice(1, -1)
    : value;
}

/** Returns what is wrong, or "". */
function parseJob(line: Line, job: Job): string {
  if (line.word == AT_START) {
    line.takeWord();
  } else {
    const nickname = line.word.startsWith("@") ? NICKNAMES.indexOf(line.word) : -1;
    if (nickname >= 0) line.rest = NICKNAMES[nickname + 1] + line.rest.substring(line.word.length);
    const fields = new Array<string>();
    while (fields.length < FIELD_COUNT) fields.push(line.takeWord());
    const schedule = new Schedule(fields);
    if (schedule.problem != "") return schedule.problem;
    job.schedule = schedule;
  }
  job.user = getpwnam(line.word);
  if (job.user) line.takeWord();

  // A % without a backslash is a newline, and what follows the first is the command's input.
  const parts = line.rest.split("\\%");
  for (let i = 0; i < parts.length; i++) parts[i] = parts[i].replaceAll("%", "\n");
  const text = parts.join("%") + "\n";
  job.command = text.substring(0, text.indexOf("\n"));
  job.input = text.substring(job.command.length + 1);
  return job.command == "" ? "missing command" : "";
}
