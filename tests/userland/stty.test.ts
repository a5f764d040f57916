import { expect, test } from "vitest";
import { bootForTest, readAll } from "../support/machines";
import { sameAsGnu } from "../support/reference";

sameAsGnu(["tty", "tty -s", "tty extra", "stty", "stty -F gone"]);

async function onTerminal(script) {
  const child = (await bootForTest()).spawn(["sh", "-c", script], { terminal: { cols: 100, rows: 30 } });
  return readAll(child.stdout);
}

const SPEED = "speed 38400 baud; line = 0;\n";

test.each([
  ["tty names the terminal", "test -c $(tty) && stty -F $(tty) size < /dev/null", "30 100\n"],
  ["the size can be changed", "stty rows 5 cols 7; stty size", "5 7\n"],
  ["a new terminal is sane", "stty", SPEED],
  [
    "unusual settings are listed",
    "stty -echo tostop intr ^x eof undef min 3; stty",
    `${SPEED}intr = ^X; eof = <undef>; min = 3;\n-echo tostop\n`,
  ],
  ["sane undoes raw", "stty raw erase x; stty sane; stty", SPEED],
  ["-g saves the settings", "stty cbreak; s=$(stty -g); stty raw kill k; stty $s; stty", `${SPEED}-icanon\n`],
  [
    "one bad setting changes nothing",
    "stty -echo loud; stty intr; stty",
    `stty: invalid argument 'loud'\nstty: missing argument to 'intr'\n${SPEED}`,
  ],
  [
    "nohup keeps output from the terminal",
    "nohup sh -c 'echo a; tty >&2'; cat nohup.out",
    "nohup: appending output to 'nohup.out'\na\nnot a tty\n",
  ],
  ["tar and gzip keep archives from the terminal", "tar c . 2>&-; echo $?; gzip 2>&-; echo $?", "2\n1\n"],
])("%s", async (_, script, expected) => {
  expect(await onTerminal(script)).toBe(expected.replaceAll("\n", "\r\n"));
});

test("a setting takes effect", async () => {
  expect(await onTerminal("echo a; stty -opost; echo b")).toBe("a\r\nb\n");
});

test("-a lists every setting", async () => {
  expect(await onTerminal("stty -a")).toMatch(
    /^speed 38400 baud; rows 30; columns 100; line = 0;\r\nintr = \^C; quit = \^\\;[^]* -echonl /,
  );
});
