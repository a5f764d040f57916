/** Whether an operation costs more when there is ten times as much of everything. */
import { boot } from "kwasi";
import { compileC } from "../support/compile.js";
import { mapValues, median, medians, printTable, ROUNDS, runOn, timed, times, workload } from "./measure.js";

const PROCESSES = 100;
const COMMANDS = 500;

function printGrowth(title, [smallName, small], [largeName, large]) {
  const growth = mapValues(large, (figure, name) => times(figure / small[name]));
  printTable(title, { [smallName]: small, [largeName]: large, growth });
}

async function files() {
  const program = await compileC(workload("fsbench.c"));
  const at = (factor) => () => runOn("kwasi-class", program, ["/work", factor]);
  const results = medians({ "scale 1": at("1"), "scale 10": at("10") }, ROUNDS);
  printGrowth("fsbench.c under the WASI class: nanoseconds per operation", ...Object.entries(results));
}

async function processCosts(count) {
  const machine = await boot({ limits: { processes: 2 * count } });
  const microsecondsEach = async (operations, script, expected) => {
    const [milliseconds, { stdout }] = await timed(() => machine.exec(script));
    if (stdout !== `${expected}\n`) throw new Error(`"${script}" printed ${JSON.stringify(stdout)}`);
    return (1000 * milliseconds) / operations;
  };
  const repeat = (times, body) => `i=0; while [ $i -lt ${times} ]; do ${body} i=$((i + 1)); done`;
  const costs = {
    "start a sleeper": await microsecondsEach(
      count,
      `${repeat(count, "sleep 999 > /dev/null 2>&1 &")}; echo $i`,
      count,
    ),
    "run a command beside them": await microsecondsEach(
      COMMANDS,
      `${repeat(COMMANDS, "/bin/true;")}; echo $i`,
      COMMANDS,
    ),
    "list one with ps": await microsecondsEach(count, "ps -e | grep -c sleep", count),
  };
  await machine.close();
  return costs;
}

async function processes() {
  const samples = { [PROCESSES]: [], [10 * PROCESSES]: [] };
  for (let round = 0; round < ROUNDS; round++)
    for (const [count, costs] of Object.entries(samples)) costs.push(await processCosts(Number(count)));
  const rows = Object.entries(samples).map(([count, costs]) => [
    `${count} processes`,
    mapValues(costs[0], (_, name) => median(costs.map((round) => round[name]))),
  ]);
  printGrowth("Processes: microseconds per operation", ...rows);
}

export async function scale() {
  await files();
  await processes();
}
