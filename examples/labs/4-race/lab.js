import { buildProgram, expectOutput, expectThat, seeds } from "../grader.js";

export const starter = new URL("counter.c", import.meta.url);

export const build = (source) => buildProgram(source, { name: "counter" });

export const TWO_WORKERS = "counter count 2 10";
export const TOTAL = "20\n";
export const SEEDS = seeds(50);

export const checks = {
  async "a single worker counts correctly"(run) {
    expectOutput(await run("counter count 1 5; counter count 1 2; cat count"), "5\n7\n000007\n");
  },

  async "two workers lose no addition, with any seed"(run) {
    for (const seed of SEEDS) {
      const hint = `To see what happened: node examples/labs/4-race/try.js ${seed}`;
      expectOutput(await run(TWO_WORKERS, { seed }), TOTAL, hint);
    }
  },

  async "nor do three copies of the program"(run) {
    const script = "for i in 1 2 3; do counter count 2 50 > /dev/null & done; wait; cat count";
    for (const seed of seeds(10))
      expectOutput(await run(script, { seed }), "000300\n", `This was with seed ${seed}.`);
  },

  async "the workers run at the same time"(run) {
    const WORKERS = 3;
    const { calls } = await run(`counter count ${WORKERS} 2000`, { trace: ["pwrite"] });
    const turns = calls.filter(({ pid }, i) => pid !== calls[i - 1]?.pid).length;
    expectThat(
      turns > WORKERS,
      "No worker got to write before another had finished. Hold the lock for one addition.",
    );
  },
};
