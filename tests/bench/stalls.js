/** Whether any bundled program can hold the thread past a time limit. */
import { boot } from "kwasi";
import { printTable } from "./measure.js";

const LIMIT_MS = 100;
const STALL_MAX_MS = 250;
const ROWS = 5;

/** A linear congruential generator, so that every run has the same input. */
function letters(count, alphabet) {
  let state = 1;
  const next = () => alphabet[((state = Math.imul(state, 1103515245) + 12345) >>> 16) % alphabet.length];
  return Array.from({ length: count }, next).join("");
}

const INPUTS = {
  "/tmp/in/line": "a".repeat(4 << 20),
  "/tmp/in/mixed": letters(4 << 20, "ab"),
  "/tmp/in/lines": letters(16 << 20, "ab 1é\t\n"),
};

/** What follows a program's name. Most programs refuse most of these, at once. */
const OPERANDS = [
  "< /tmp/in/line",
  "/tmp/in/lines",
  "/tmp/in/line /tmp/in/mixed",
  "/tmp/in/lines /tmp/in/mixed",
  "-f /tmp/in/lines /tmp/in/mixed",
  "-E '(.*a.{300}){20}x' /tmp/in/mixed",
  String.raw`'s/\(a*\)*\1b$/x/' /tmp/in/line`,
  `'{ while (1) split($0, x, "") }' /tmp/in/line`,
  "999999999999",
  `-c 'v=$(cat /tmp/in/line); : \${v//a*x/b}'`,
];

/** The most processor time that passes between two turns of the event loop, until `work` settles. */
async function longestStall(work) {
  const used = () => (({ user, system }) => (user + system) / 1000)(process.cpuUsage());
  let [longest, lastUsed, lastTime] = [0, used(), performance.now()];
  const note = () => {
    // Compiler threads count as processor time too, but one thread cannot use more than has passed.
    longest = Math.max(longest, Math.min(used() - lastUsed, performance.now() - lastTime));
    [lastUsed, lastTime] = [used(), performance.now()];
  };
  const timer = setInterval(note, 1);
  await work();
  clearInterval(timer);
  note();
  return longest;
}

export async function stalls() {
  const original = await boot({ files: INPUTS, cwd: "/tmp" });
  const results = [];
  for (const program of await original.fs.readdir("/bin")) {
    const machine = await original.clone();
    for (const operands of OPERANDS) {
      const command = `${program} ${operands}`;
      const run = () => machine.exec(`${command} > /dev/null 2>&1`, { timeoutMs: LIMIT_MS });
      results.push([command.replaceAll("|", "\\|"), await longestStall(run)]);
    }
    await machine.close();
  }
  await original.close();
  results.sort((a, b) => b[1] - a[1]);
  printTable(
    `The longest stalls of ${results.length} commands under a limit of ${LIMIT_MS} ms`,
    Object.fromEntries(results.slice(0, ROWS).map(([command, milliseconds]) => [command, { milliseconds }])),
  );
  if (results[0][1] > STALL_MAX_MS) throw new Error(`${results[0][0]} held the thread for too long`);
}
