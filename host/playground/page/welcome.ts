/** The things to try: as text in the terminal, and as buttons above it. */

export interface Suggestion {
  readonly label: string;
  /** Short enough for a phone's screen. */
  readonly command: string;
}

export const SUGGESTIONS: readonly Suggestion[] = [
  { label: "A pipeline", command: "ls /bin | grep sum | sort -r" },
  { label: "Fork in C", command: "cc ~/examples/fork.c && ./a.out" },
  { label: "Shared files", command: "~/examples/plumbing.sh" },
  { label: "All commands", command: "help" },
];

const BOLD = "\x1b[1m";
const GREY = "\x1b[90m";
const YELLOW = "\x1b[33m";
const PLAIN = "\x1b[0m";

export function aside(text: string): string {
  return GREY + text + PLAIN;
}

export function welcome(columns: number): string {
  const width = Math.max(...SUGGESTIONS.map(({ command }) => command.length));
  const lines = SUGGESTIONS.map(({ label, command }) => {
    const comment = `  # ${label}`;
    const fits = 2 + width + comment.length <= columns;
    return `  ${YELLOW}${fits ? command.padEnd(width) : command}${PLAIN}${fits ? aside(comment) : ""}`;
  });
  return [
    `${BOLD}kwasi${PLAIN}, a small Unix in this page. Try:`,
    "",
    ...lines,
    "",
    "Drop a .wasm file here to run it.",
    "",
    "",
  ].join("\r\n");
}
