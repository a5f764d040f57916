/** The shell's limits. The first two keep its recursion within the stack. */

/** Commands running inside one another. A function's call, and each list, `if`, loop or expansion around the next, count one each. */
export const MAX_DEPTH = 1200;
/** What an `eval`, a `.` or a trap counts towards that, since each takes several times the stack. */
export const SCRIPT_DEPTH = 8;
/** The same for a subshell, which starts with its parent's stack. */
export const SUBSHELL_DEPTH = 2;
/** Constructs written inside one another: commands, substitutions, braces, parentheses. */
export const MAX_NESTING = 100;
/** Operators applied to one another's results in an arithmetic expression. */
export const MAX_EXPRESSION_HEIGHT = 500;
/** Words that one word's braces may become. */
export const MAX_BRACE_WORDS = 1_000_000;
/** Background jobs that have ended and whose status `wait` can still give. */
export const MAX_FINISHED_JOBS = 1024;
/** Commands in the history, unless HISTSIZE says otherwise. */
export const DEFAULT_HISTORY_SIZE = 500;
