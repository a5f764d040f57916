/** The same for a page. */
import { boot } from "kwasi";
import "kwasi/terminal";
import { WASI } from "kwasi/wasi";

const terminal = document.querySelector("kwasi-terminal")!;
await terminal.attach((await boot()).spawn(["sh"], { terminal: terminal.size }));
// @ts-expect-error Files are text or bytes.
terminal.files = { count: 1 };

const wasi = new WASI();
wasi.start((await WebAssembly.instantiateStreaming(fetch("program.wasm"), wasi.getImportObject())).instance);
