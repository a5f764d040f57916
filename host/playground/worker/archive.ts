/** A directory as a download. The machine's own tar makes it, so modes, links and odd names all survive. */
import type { Machine } from "../../index.js";
import { baseName, HOME, shortPath } from "../names.js";
import { withProgress } from "./progress.js";

export async function archive(machine: Machine, directory: string): Promise<File> {
  if (machine.paused) throw new Error("the machine is paused, so tar cannot run");
  const name = `${directory === HOME ? "kwasi-home" : directory === "/" ? "kwasi" : baseName(directory)}.tar.gz`;
  return withProgress(`Packing ${shortPath(directory)}`, async () => {
    const tar = machine.spawn(["/bin/tar", "-c", "-C", directory, "."], {
      user: "root",
      cwd: "/",
      stdin: "",
    });
    const compressed = (tar.stdout as ReadableStream<BufferSource>).pipeThrough(
      new CompressionStream("gzip"),
    );
    const [bytes, complaint, { exitCode }] = await Promise.all([
      new Response(compressed).arrayBuffer(),
      new Response(tar.stderr).text(),
      tar.wait(),
    ]);
    if (exitCode !== 0) throw new Error(complaint || `tar ended with status ${exitCode}`);
    return new File([bytes], name, { type: "application/gzip" });
  });
}
