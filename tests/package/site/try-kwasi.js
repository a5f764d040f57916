import { boot } from "kwasi";
import { WASI } from "kwasi/wasi";

/** Runs tests/programs/tool.c in a pipeline that needs a second pack, and then under the WASI class. */
export async function tryKwasi() {
  const tool = await (await fetch("/tool.wasm")).arrayBuffer();
  const machine = await boot({ files: { tool, notes: "b\na\n" } });
  const { stdout } = await machine.exec("./tool show notes | sort | tr a-z A-Z");
  await machine.close();

  let output = "";
  const wasi = new WASI({
    args: ["tool", "show", "/data/f"],
    preopens: { "/data": null },
    files: { "/data/f": "class" },
    stdout: (bytes) => (output += new TextDecoder().decode(bytes)),
  });
  wasi.start((await WebAssembly.instantiate(tool, wasi.getImportObject())).instance);
  return [stdout, output];
}
