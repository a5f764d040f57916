/** `boot` in a page and in a worker, neither of them cross-origin isolated. */
import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { gzipSync } from "node:zlib";
import { describe, expect } from "vitest";
import { browserTest, useChromium } from "../support/browser";
import { inPage, inWorker, serveLibrary } from "../support/library-page";
import { hostDirectory } from "../support/machines";
import { cProgram, wat } from "../support/programs";

const open = useChromium();
const site = await serveLibrary();
site.files["/spin.wasm"] = wat("(loop $again (br $again))");
site.files["/tool.wasm"] = await cProgram("tool");

async function exec({ boot }, script) {
  const load = async (name) => (await fetch(`/${name}.wasm`)).arrayBuffer();
  const machine = await boot({ files: { spin: await load("spin"), tool: await load("tool") } });
  const { stdout } = await machine.exec(script, { mergeStderr: true });
  await machine.close();
  return stdout;
}

describe.each([
  ["a page", inPage],
  ["a worker", inWorker],
])("in %s", (_, run) => {
  browserTest("200 processes stay alive, in a machine and in its clone", async () => {
    const outputs = await run(await open(site.url), async ({ boot }) => {
      const machine = await boot();
      await machine.exec(`for i in $(seq 200); do
        mkfifo in$i; (read word < in$i; echo $word $i >> answers) > /dev/null 2>&1 &
      done`);
      const clone = await machine.clone();
      const ask = (word) => `for i in $(seq 200); do echo ${word} > in$i; done
        until [ $(wc -l < answers) = 200 ]; do sleep 0.01; done 2> /dev/null; sort -k 2n answers`;
      return [(await machine.exec(ask("one"))).stdout, (await clone.exec(ask("two"))).stdout];
    });
    const answers = (word) => Array.from({ length: 200 }, (_, i) => `${word} ${i + 1}\n`).join("");
    expect(outputs).toEqual([answers("one"), answers("two")]);
  });

  browserTest("timers fire while a stock program spins, and Ctrl-C ends it", async () => {
    const signal = await run(await open(site.url), async ({ boot }) => {
      const machine = await boot({ files: { spin: await (await fetch("/spin.wasm")).arrayBuffer() } });
      // The first run compiles it, so that the second is spinning when the timers are set.
      await machine.run(["./spin"], { timeoutMs: 100 });
      const child = machine.spawn(["./spin"], { terminal: { cols: 80, rows: 24 } });
      for (let i = 0; i < 20; i++) await new Promise((resolve) => setTimeout(resolve, 5));
      await child.stdin.getWriter().write("\x03");
      return (await child.wait()).signal;
    });
    expect(signal).toBe("SIGINT");
  });

  browserTest("runaway recursion ends the program, and not the machine", async () => {
    const script = "(f() { f; }; f) 2> /dev/null || echo failed; echo alive";
    expect(await run(await open(site.url), exec, script)).toBe("failed\nalive\n");
  });
});

browserTest("without JSPI the bundled programs run, and a stock one fails by naming it", async () => {
  const page = await open(site.url);
  await page.evaluate("delete WebAssembly.Suspending, delete WebAssembly.promising");
  expect(await inPage(page, exec, "seq 3 | sort -r; ./tool; echo $?")).toMatch(
    /^3\n2\n1\nkwasi: \.\/tool: .*JSPI.*\n126\n$/,
  );
});

browserTest(
  "stock programs past the browser's room fail with a message, and the machine goes on",
  async () => {
    const script = `n=0
    until [ -s errors ]; do (./tool nap 600000 2>> errors &); n=$((n + 1)); sleep 0.001; done
    head -n 1 errors; [ $n -gt 80 ] && echo many
    seq 3 | cat | cat | cat | cat | wc -l
    kill -KILL $(ps -e -o pid,args | awk '$2 == "./tool" { print $1 }'); ./tool exit 7; echo $?`;
    expect(await inPage(await open(site.url), exec, script)).toMatch(
      /^kwasi: \.\/tool: no room for another WebAssembly memory.*\nmany\n3\n7\n$/,
    );
  },
);

browserTest("a .tar.gz may have several members, or padding, but not damage", async () => {
  // Random bytes are stored as they are, so the inner file's header looks like the start of a member.
  const inner = Buffer.concat([randomBytes(70_000), gzipSync(randomBytes(70_000))]);
  const tar = execFileSync("tar", ["-c", "inner", "z"], { cwd: hostDirectory({ inner, z: "last\n" }) });
  const whole = gzipSync(tar);
  const parts = [tar.subarray(0, 100), Buffer.alloc(0), tar.subarray(100), Buffer.alloc(0)].map((part) =>
    gzipSync(part),
  );
  const archives = {
    whole,
    padded: Buffer.concat([whole, Buffer.alloc(10_240)]),
    members: Buffer.concat(parts),
    paddedMembers: Buffer.concat([...parts, Buffer.alloc(1)]),
    truncated: whole.subarray(0, -5),
    damaged: Buffer.concat([parts[0], Buffer.from(parts[2]).fill(1, 5000, 5010)]),
  };
  for (const [name, bytes] of Object.entries(archives)) site.files[`/${name}`] = bytes;

  const mountEach = async ({ boot }, names) => {
    const outcomes = [];
    for (const name of names) {
      const data = await (await fetch(`/${name}`)).arrayBuffer();
      const outcome = boot({ mounts: { "/t": { type: "tar", data } } })
        .then((machine) => machine.exec("wc -c < /t/inner; cat /t/z"))
        .then(({ stdout }) => stdout);
      outcomes.push(await outcome.catch(({ message }) => message));
    }
    return outcomes;
  };
  const [good, bad] = [`${inner.length}\nlast\n`, 'cannot mount at "/t": its gzip compression is damaged'];
  const outcomes = await inPage(await open(site.url), mountEach, Object.keys(archives));
  expect(outcomes).toEqual([good, good, good, good, bad, bad]);
});
