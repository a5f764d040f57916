import { buildProgram, expectOutput, expectThat } from "../grader.js";

export const starter = new URL("ls.c", import.meta.url);

export const build = (source) =>
  buildProgram(source, {
    name: "ls",
    command: "myls",
    forbidden: ["opendir", "fdopendir", "readdir", "scandir", "stat", "lstat", "fstatat"],
  });

const NAMES = "cut -d ' ' -f 2- | sort";
const lines = (names) => names.map((name) => `${name}\n`).join("");

export const checks = {
  async "it lists the names in a directory"(run) {
    const result = await run(`mkdir d; touch d/pear d/fig 'd/two words'; myls d | ${NAMES}`);
    expectOutput(result, "fig\npear\ntwo words\n");
  },

  async "each name has its inode number"(run) {
    const setUp = "touch a b; ln a c";
    const { stdout } = await run(`${setUp}; stat -c '%i %n' a b c | sort`);
    expectOutput(await run(`${setUp}; myls | sort`), stdout);
  },

  async "directories, symbolic links and FIFOs are marked"(run) {
    const result = await run(`mkdir d; ln -s d link; mkfifo fifo; touch plain; myls | ${NAMES}`);
    expectOutput(result, "d/\nfifo|\nlink@\nplain\n");
  },

  async "only -a shows the names that start with a dot"(run) {
    expectOutput(await run(`touch .hidden a.b; myls | ${NAMES}`), "a.b\n");
    expectOutput(await run(`touch .hidden a.b; myls -a | ${NAMES}`), "../\n./\n.hidden\na.b\n");
  },

  async "a large directory with long names is listed whole"(run) {
    const names = Array.from({ length: 1000 }, (_, i) => `${1000 + i}`.padEnd(4 + (i % 252), "x"));
    const files = Object.fromEntries(names.map((name) => [name, ""]));
    const hint = "Call getdents until it returns 0, and step from record to record by d_reclen.";
    expectOutput(await run(`myls | ${NAMES}`, { files }), lines(names), hint);
  },

  async "a directory that cannot be opened is an error"(run) {
    const { exitCode, stderr } = await run("myls missing");
    expectThat(exitCode === 1 && stderr !== "", "`myls missing` must print a message and exit with 1.");
  },

  async "a file that is no directory is an error"(run) {
    const { exitCode, stdout, stderr } = await run("myls /etc/passwd");
    const complaint = "`myls /etc/passwd` must print a message on standard error alone, and exit with 1.";
    expectThat(exitCode === 1 && stderr !== "" && stdout === "", complaint);
  },
};
