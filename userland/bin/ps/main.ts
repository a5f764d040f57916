import { EXIT_FAILURE, EXIT_SUCCESS } from "../../lib/libc/crt/exit";
import { Options } from "../../lib/libc/stdlib/getopt";
import { integerArgument } from "../../lib/libc/stdlib/number";
import { isDigit } from "../../lib/libc/string/bytes";
import { groupArgument, userArgument } from "../../lib/libutil/files/owner";
import {
  EFFECTIVE_ID,
  listProcesses,
  REAL_ID,
  Report,
  requireReport,
} from "../../lib/libutil/process/procfs";
import { printTable } from "../../lib/libutil/text/table";
import { Column } from "./columns";

const HELP = `usage: ps [-Aadfjlwx] [-o COLUMNS] [-p PIDS] [-t TERMINALS] [-u USERS] ... [PID...]
       ps [a][x][u][w]

Lists processes: by default, those of this user on this terminal.

  -A, -e              all of them, as ax does
  -a                  those with a terminal, other than leaders of sessions
  -d                  all but leaders of sessions
  -x                  all of this user's
  -p, --pid=PIDS      these; a list has commas or spaces
      --ppid=PIDS     their children
  -g, -s, --sid=PIDS  those in these sessions
  -t, --tty=NAMES     on these terminals
  -u, --user=USERS    of these effective users
  -U USERS            of these real users
  -G GROUPS           of these real groups
  -C NAMES            with these names
  -f                  in full
  -l                  at length
  -j                  with groups and sessions
  -o, --format=LIST   in these columns, each NAME or NAME=HEADING
      --no-headers    without headings
  -w                  without cutting lines short, which ps never does

Columns: pid ppid pgid sid tpgid user ruser uid ruid group rgroup gid rgid tty nice wchan state stat
vsz rss pmem time pcpu etime etimes stime comm args pending blocked ignored caught

Lacks: --sort and --forest.
`;

const DEFAULT_FORMAT = "pid,tty=TTY,time,comm=CMD";
const FULL_FORMAT = "user=UID,pid,ppid,c,stime,tty=TTY,time,cmd";
const LONG_FORMAT = "s,uid,pid,ppid,c,ni,vsz,wchan,tty=TTY,time,comm=CMD";
const JOBS_FORMAT = "pid,pgid,sid,tty=TTY,time,comm=CMD";
const BSD_FORMAT = "pid,tty=TTY,stat,bsdtime,args";
const BSD_USER_FORMAT = "user,pid,pcpu,pmem,vsz,rss,tty=TTY,stat,start=START,bsdtime,args";
const NO_TERMINAL = "?";

export function main(args: string[]): i32 {
  const letters = takeBsdLetters(args);
  const options = new Options(args, HELP);
  const columns = parseFormat(chooseFormat(options, letters));
  const selector = new Selector(options, letters);
  const rows = new Array<string[]>();
  const pids = listProcesses();
  for (let i = 0; i < pids.length; i++) {
    const status = Report.ofProcess(pids[i]);
    if (!status || !selector.selects(status)) continue;
    const row = new Array<string>();
    for (let j = 0; j < columns.length; j++) row.push(columns[j].show(status));
    rows.push(row);
  }
  const status = rows.length > 0 ? EXIT_SUCCESS : EXIT_FAILURE;

  const headings = new Array<string>();
  const widths = new Array<i32>();
  for (let i = 0; i < columns.length; i++) {
    headings.push(columns[i].heading);
    widths.push(columns[i].width);
  }
  if (!options.has("no-headers") && headings.join("") != "") rows.unshift(headings);
  printTable(rows, widths);
  return status;
}

/** Removes a first argument in BSD's style, such as "aux", and returns its letters. A last "o" stays, as -o. */
function takeBsdLetters(args: string[]): string {
  if (args.length == 0 || (args[0].startsWith("-") && args[0] != "-aux" && args[0] != "-ax")) return "";
  const letters = args[0].replace("-", "");
  let count = 0;
  while (count < letters.length && "auxw".includes(letters.charAt(count))) count++;
  if (count == letters.length) args.shift();
  else if (letters.substring(count) == "o") args[0] = "-o";
  else return "";
  return letters;
}

function chooseFormat(options: Options, letters: string): string {
  if (options.has("o")) return options.values("o").join(",");
  if (letters.includes("u")) return BSD_USER_FORMAT;
  if (options.has("l")) return options.has("f") ? LONG_FORMAT.replace("comm", "args") : LONG_FORMAT;
  if (options.has("f")) return FULL_FORMAT;
  if (options.has("j")) return JOBS_FORMAT;
  return letters != "" || options.has("x") || options.operands.length > 0 ? BSD_FORMAT : DEFAULT_FORMAT;
}

function parseFormat(format: string): Column[] {
  const columns = new Array<Column>();
  const items = format.split(",");
  for (let i = 0; i < items.length; i++) {
    const equals = (items[i] + "=").indexOf("=");
    const names = splitList(items[i].substring(0, equals));
    if (names.length == 0) names.push("");
    for (let j = 0; j < names.length; j++) columns.push(new Column(names[j]));
    if (equals < items[i].length) columns[columns.length - 1].heading = items[i].substring(equals + 1);
  }
  return columns;
}

function splitList(list: string): string[] {
  const all = list.replaceAll(",", " ").split(" ");
  const items = new Array<string>();
  for (let i = 0; i < all.length; i++) if (all[i] != "") items.push(all[i]);
  return items;
}

/** A process is listed if any of the options selects it. */
class Selector {
  private readonly self: Report = requireReport("/proc/self/status");
  /** Each is an option's name, a space, and one item of its list. */
  private readonly criteria: string[] = [];

  constructor(
    private readonly options: Options,
    private readonly letters: string,
  ) {
    for (let i = 0; i < options.given.length; i++) {
      if (options.given[i].name != "o") this.addCriteria(options.given[i].name, options.given[i].value);
    }
    this.addCriteria("p", options.operands.join(","));
  }

  selects(status: Report): bool {
    const options = this.options;
    const terminal = status.text("Tty");
    const isLeader = status.text("Pid") == status.text("Sid");
    const isOwn = status.number("Uid", EFFECTIVE_ID) == this.self.number("Uid", EFFECTIVE_ID);
    const anyUser = this.letters.includes("a");
    const anyTerminal = this.letters.includes("x") || options.has("x");
    if (options.has("A") || (options.has("a") && anyTerminal)) return true;
    if (!isLeader && (options.has("d") || (options.has("a") && terminal != NO_TERMINAL))) return true;
    if ((anyUser || anyTerminal) && (anyUser || isOwn) && (anyTerminal || terminal != NO_TERMINAL))
      return true;
    if (this.criteria.length > 0) return this.meetsCriteria(status);
    return options.last("ad") == "" && !anyUser && isOwn && terminal == this.self.text("Tty");
  }

  private addCriteria(option: string, list: string): void {
    const items = splitList(list);
    for (let i = 0; i < items.length; i++) {
      let item = items[i];
      if (option == "t") item = isDigit(item.charCodeAt(0)) ? "pts/" + item : item.replace("/dev/", "");
      else if ("uUG".includes(option))
        item = (option == "G" ? groupArgument(item) : userArgument(item)).toString();
      else if (option != "C") item = integerArgument(item, "process id").toString();
      this.criteria.push(`${option} ${item}`);
    }
  }

  private meetsCriteria(status: Report): bool {
    const facts = [
      "p " + status.text("Pid"),
      "ppid " + status.text("PPid"),
      "g " + status.text("Sid"),
      "t " + status.text("Tty"),
      "C " + status.text("Name"),
      "u " + status.number("Uid", EFFECTIVE_ID).toString(),
      "U " + status.number("Uid", REAL_ID).toString(),
      "G " + status.number("Gid", REAL_ID).toString(),
    ];
    for (let i = 0; i < facts.length; i++) if (this.criteria.includes(facts[i])) return true;
    return false;
  }
}
