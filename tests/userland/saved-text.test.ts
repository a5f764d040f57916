/** Text as people save it must come out of every filter as it does from GNU's. */
import { expect } from "vitest";
import { commandLines, hostHas } from "../support/filters";
import { bootForTest, hostDirectory } from "../support/machines";
import { changedAfter, ENVIRONMENT, runOnHost, testWith } from "../support/reference";

changedAfter("diff", "3.8", ["diff treats"]);
changedAfter("wc", "9.1", ["expand treats", "fold treats", "wc treats"]);

const TEXT = "pear,3\tcafé au lait\napple,10\tcrème\n\napple,10\tcrème\n  Zoë,2 \tnaïve\n";
const MARK = "\ufeff";

/** The names have spaces and accents, composed and not, and several tools print them. */
const FILES = {
  "saved on Windows.txt": Buffer.from(TEXT.replaceAll("\n", "\r\n")),
  "byte-order mark.txt": Buffer.from(MARK + TEXT),
  "Latin-1 résumé.txt": Buffer.from(TEXT, "latin1"),
  "UTF-16 re\u0301sume\u0301.txt": Buffer.from(MARK + TEXT.replaceAll("\n", "\r\n"), "utf16le"),
  "no final newline.txt": Buffer.from(TEXT.trimEnd()),
  "NUL bytes.txt": Buffer.from(TEXT.replaceAll("e", "\0")),
};

/** FILE stands for each file in turn. Without it, the file is standard input. */
const COMMANDS = {
  awk: "{print(NF,$NF)} FILE | -F, {s+=$2}END{print(s,NR)} FILE | !seen[$0]++ FILE",
  base64: "FILE",
  cat: "FILE FILE | -n FILE | -A FILE | -E FILE | -s FILE",
  cksum: "FILE",
  cmp: "FILE clean",
  comm: "--nocheck-order FILE clean",
  cut: "-d, -f2 FILE | -f2- FILE | -c1-11 FILE",
  diff: "FILE clean | -a clean FILE | --strip-trailing-cr clean FILE",
  expand: "FILE",
  fold: "-w11 FILE | -sw12 FILE",
  grep: "-H apple FILE | -c e$ FILE | -an ^pear FILE | -av ^$ FILE | -ao caf. FILE | -l 10 FILE",
  head: "-vn2 FILE | -n-1 FILE | -c5 FILE",
  hexdump: "-C FILE",
  join: "--nocheck-order -t, -a1 FILE clean",
  nl: "FILE",
  od: "-c FILE",
  paste: "FILE clean FILE | -sd, FILE",
  sed: "s/$/;/ FILE | -n $p FILE | s/caf./tea/ FILE | /^$/d FILE | 1s/^pear/fig/ FILE",
  sha256sum: "FILE",
  sort: "FILE | -fu FILE clean | -t, -k2,2n FILE | -d FILE | -V FILE",
  strings: "-f FILE",
  tac: "FILE",
  tail: "-vn2 FILE | -n+2 FILE | -c5 FILE",
  tr: String.raw`a-z A-Z | -d \r\0 | -cs [:alpha:] \n`,
  unexpand: "-t2 FILE",
  uniq: "-c FILE | -f1 -i FILE",
  wc: "FILE | -mL FILE",
};

/** These count bytes in any locale. Some releases of GNU's do so only in the C locale. */
const BYTEWISE = ["cut", "expand", "fold", "unexpand"];

for (const [program, lines] of Object.entries(COMMANDS)) {
  testWith(hostHas(program))(`${program} treats saved text as the host's does`, async () => {
    const directory = hostDirectory({ ...FILES, clean: TEXT });
    const locale = BYTEWISE.includes(program) ? ["LC_ALL=C"] : [];
    const mounts = { "/work": { type: "host", path: directory } };
    const machine = await bootForTest({ cwd: "/work", env: ENVIRONMENT, mounts });
    for (const line of commandLines(program, lines)) {
      for (const [name, contents] of Object.entries(FILES)) {
        const argv = line.split(" ").map((word) => (word === "FILE" ? name : word));
        const stdin = line.includes("FILE") ? "" : contents;
        const ours = await machine.run(argv, { stdin });
        const { status, stdout } = runOnHost([...locale, ...argv], directory, stdin);
        const outcome = { status: ours.exitCode, stdout: Buffer.from(ours.stdoutBytes).toString("latin1") };
        expect.soft(outcome, `${line}, with ${name}`).toEqual({ status, stdout });
      }
    }
  });
}
