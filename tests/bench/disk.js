/** An ext3 image in a file, against plain files. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { boot } from "kwasi";
import { makeImage } from "#dist/host/node/image-file.js";
import { compileC } from "../support/compile.js";
import { residentMemory } from "./machines.js";
import { mapValues, medians, printTable, ROUNDS, runOn, times, workload } from "./measure.js";

const STEP_MIB = 256;
const FILE_MIB = 1024;

async function speed() {
  const program = await compileC(workload("fsbench.c"));
  const on = (runtime) => () => runOn(runtime, program, ["/work", "3"]);
  const { image, plain } = medians({ image: on("kwasi-image"), plain: on("node:wasi") }, ROUNDS);
  printTable("fsbench.c at scale 3: nanoseconds per operation", {
    "kwasi process, on an image": image,
    "node:wasi, on plain files": plain,
    speed: mapValues(image, (figure, name) => times(plain[name] / figure)),
  });
}

/** The transfers are small, so that every byte goes through the buffer cache. */
async function memory(path) {
  makeImage(path, 2 * FILE_MIB * 2 ** 20);
  const machine = await boot({ cwd: "/mnt", mounts: { "/mnt": { type: "disk", path } } });
  const commands = {
    writing: (blocks) => `dd if=/dev/zero of=f seek=${blocks}`,
    reading: (blocks) => `dd if=f of=/dev/null skip=${blocks}`,
  };
  const resident = {};
  for (const [name, command] of Object.entries(commands)) {
    resident[name] = {};
    for (let done = 0; done < FILE_MIB; done += STEP_MIB) {
      const { stderr } = await machine.exec(`${command(done * 256)} bs=4k count=${STEP_MIB * 256}`);
      if (!stderr.includes(`${STEP_MIB * 256}+0 records out`)) throw new Error(stderr);
      resident[name][done + STEP_MIB] = await residentMemory();
    }
  }
  await machine.close();
  printTable("Resident MiB after so many MiB of one file on an image", resident);
}

export async function disk() {
  const directory = mkdtempSync(join(tmpdir(), "kwasi-bench-"));
  await memory(join(directory, "disk.img")).finally(() => rmSync(directory, { recursive: true }));
  await speed();
}
