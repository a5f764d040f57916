import { expectOutput, runSeeded } from "../grader.js";
import { bootWithNumfs } from "./build-kernel.js";

export const starter = new URL("numfs.ts", import.meta.url);

export async function build(source) {
  const boot = await bootWithNumfs(source);
  const options = { user: "root", limits: { outputBytes: 1 << 20 } };
  return (script) => runSeeded(boot, `mount -t numfs none /mnt && { ${script}\n}`, options);
}

const NUMBERS = Array.from({ length: 1000 }, (_, i) => i + 1);

export const checks = {
  async "it mounts, and cannot be written to"(run) {
    expectOutput(await run("touch /mnt/new 2>&1 | grep -o Read-only"), "Read-only\n");
  },

  async "lookup finds the numbers from 1 to 1000"(run) {
    const result = await run("stat -c '%n %F %s' /mnt/1 /mnt/12 /mnt/1000");
    expectOutput(result, "/mnt/1 regular file 2\n/mnt/12 regular file 13\n/mnt/1000 regular file 50\n");
  },

  async "any other name is ENOENT"(run) {
    expectOutput(await run("cd /mnt; stat -- 0 1001 007 -1 ten 2>&1 | grep -c 'No such file'"), "5\n");
  },

  async "a file holds its number's divisors"(run) {
    expectOutput(await run("cat /mnt/28 /mnt/97"), "1 2 4 7 14 28\n1 97\n");
  },

  async "a file can be read in pieces, and from any offset"(run) {
    const pieces = ["bs=1", "bs=3 skip=2 count=1", "bs=1 skip=100", "bs=1 skip=4294967297"];
    const script = pieces.map((piece) => `dd if=/mnt/28 ${piece} 2> /dev/null; echo '|'`).join("\n");
    expectOutput(
      await run(script),
      "1 2 4 7 14 28\n|\n7 1|\n|\n|\n",
      "uio.offset has 64 bits, and may be past the end.",
    );
  },

  async "readdir gives every number once"(run) {
    const hint = "The entries do not fit in one buffer. Does each call go on from sink.cookie?";
    expectOutput(await run("ls /mnt | sort -n"), NUMBERS.map((number) => `${number}\n`).join(""), hint);
  },

  async "the tools of the machine work on it"(run) {
    const script = "find /mnt -type f | wc -l; wc -w /mnt/* | grep -c ' 2 '; umount /mnt && echo unmounted";
    expectOutput(await run(script), "1000\n168\nunmounted\n");
  },
};
