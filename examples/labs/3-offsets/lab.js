import { buildProgram, expectOutput, expectThat, seeds } from "../grader.js";

export const starter = new URL("offsets.c", import.meta.url);

export const build = (source) => buildProgram(source, { name: "offsets" });

const JOBS = Array.from({ length: 60 }, (_, i) => `${1000001 + i}\n`).join("");

export const checks = {
  async "log keeps output and errors, in order, in place of what the file held"(run) {
    const script = "seq 50 > out; offsets log out sh -c 'echo first; echo second >&2; echo third'; cat out";
    expectOutput(await run(script), "first\nsecond\nthird\n");
  },

  async "size leaves its input at the start"(run) {
    expectOutput(await run("seq 3 > in; { offsets size; cat; } < in"), "6\n1\n2\n3\n");
  },

  async "size leaves its input in the middle"(run) {
    const result = await run("seq 3 > in; { read first; offsets size; cat; } < in");
    expectOutput(result, "6\n2\n3\n", "The offset need not have been 0 when you found it.");
  },

  async "share has each job done once, by more than one worker"(run) {
    let wasShared = false;
    for (const seed of seeds(20)) {
      const result = await run("offsets share jobs | sort", {
        seed,
        files: { jobs: JOBS },
        trace: ["write"],
      });
      expectOutput(result, JOBS, `This was with seed ${seed}.`);
      const writers = result.calls.filter(({ command }) => command === "offsets").map(({ pid }) => pid);
      wasShared ||= new Set(writers).size > 1;
    }
    expectThat(wasShared, "With every seed, one process did all the jobs.");
  },
};
