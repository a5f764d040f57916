import { FAILED } from "../lib/libc/crt/errno";
import { EXIT_FAILURE, EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { gethostname } from "../lib/libc/etc/hostname";
import { userName } from "../lib/libc/etc/pwd";
import { die, diex, quoted, tell } from "../lib/libc/stdio/err";
import { Input } from "../lib/libc/stdio/input";
import { LOG_PATH, openLog } from "../lib/libc/stdio/syslog";
import { Options } from "../lib/libc/stdlib/getopt";
import { replaceAll } from "../lib/libc/string/bytes";
import { geteuid } from "../lib/libc/sys/credentials";
import { writeString } from "../lib/libc/sys/files";
import { getpid } from "../lib/libc/sys/process";
import { formatTime, withCase } from "../lib/libc/time/strftime";
import { clock_gettime } from "../lib/libc/time/time";

const HELP = `usage: logger [-is] [-f FILE] [-p PRIORITY] [-t TAG] [MESSAGE...]

Appends a message, or each line of standard input, to /var/log/messages.

  -f, --file=FILE          logs the lines of a file
  -p, --priority=PRIORITY  [FACILITY.]LEVEL, in place of user.notice
  -t, --tag=TAG            in place of the user's name
  -i                       adds the process id
  -s, --stderr             writes to standard error as well
`;

const FACILITIES =
  "kern user mail daemon auth syslog lpr news uucp cron authpriv ftp local0 local1 local2 local3 local4 local5 local6 local7";
const LEVELS = "emerg panic alert crit err error warning warn notice info debug";

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  const logger = new Logger(options);
  if (options.operands.length > 0) {
    logger.log(options.operands.join(" "));
    return EXIT_SUCCESS;
  }
  const input = Input.open(options.value("f", "-"));
  while (input && input.nextLine()) logger.log(input.text);
  return input && input.close() ? EXIT_SUCCESS : EXIT_FAILURE;
}

function priorityArgument(text: string): string {
  const priority = withCase(text.includes(".") ? text : "user." + text, false);
  const dot = priority.indexOf(".");
  if (
    !FACILITIES.split(" ").includes(priority.substring(0, dot)) ||
    !LEVELS.split(" ").includes(priority.substring(dot + 1))
  ) {
    diex(`unknown priority ${quoted(text)}`);
  }
  return priority;
}

class Logger {
  private readonly origin: string;
  private readonly tag: string;
  private readonly echoes: bool;
  private readonly fd: i32;

  constructor(options: Options) {
    this.origin = `${gethostname()} ${priorityArgument(options.value("p", "notice"))}`;
    this.tag = options.value("t", userName(geteuid())) + (options.has("i") ? `[${getpid()}]` : "");
    this.echoes = options.has("s");
    this.fd = openLog();
  }

  /** An entry is always one line. */
  log(message: string): void {
    const entry = replaceAll(`${this.tag}: ${message}`, "\n", "#012") + "\n";
    if (this.echoes) tell(entry);
    if (writeString(this.fd, `${formatTime("%b %e %T", clock_gettime())} ${this.origin} ${entry}`) == FAILED)
      die(LOG_PATH);
  }
}
