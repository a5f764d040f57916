/** The toolchain in a browser: files that the page's own server has. */
import { LoadError, messageOf } from "../base/errors.js";
import { concatenate } from "../base/memory.js";
import type { ToolchainOptions } from "./options.js";
import { type BinaryenThread, INSTALL_ADVICE, type ToolchainFile, type ToolchainSource } from "./source.js";

const DEFAULT_URL = "toolchain/";

export class WebSource implements ToolchainSource {
  readonly location: string;

  constructor(private readonly options: ToolchainOptions) {
    const url = new URL(options.url ?? DEFAULT_URL, globalThis.document?.baseURI ?? globalThis.location.href);
    if (!url.pathname.endsWith("/")) url.pathname += "/";
    this.location = url.href;
  }

  async read(file: ToolchainFile): Promise<Uint8Array<ArrayBuffer>> {
    const url = new URL(file, this.location);
    try {
      return await this.#receive(file, await fetch(url));
    } catch (error) {
      throw new LoadError(
        `cannot load ${url.href}: ${messageOf(error)}; \`${INSTALL_ADVICE}\`, and serve their files as kwasi's docs/c.md says`,
      );
    }
  }

  /** A worker must come from the page's own origin, and a blob does, wherever its bytes came from. */
  async startBinaryen(): Promise<BinaryenThread> {
    const scripts = await Promise.all([this.read("binaryen.js"), this.read("asyncify.js")]);
    const [binaryen, driver] = scripts.map(scriptUrl);
    const main =
      scriptUrl(`onmessage = ({ data }) => Promise.all([import("${binaryen}"), import("${driver}")])
      .then(([binaryen, { asyncify }]) => asyncify(binaryen.default, data))
      .then(postMessage, (error) => postMessage(String(error?.message ?? error)));`);
    const worker = new Worker(main, { type: "module" });
    return {
      asyncify: (module) =>
        new Promise((resolve, reject) => {
          worker.onmessage = ({ data }) =>
            typeof data === "string" ? reject(new Error(data)) : resolve(data);
          worker.onerror = ({ message }) => reject(new Error(message ?? "the page may not start a worker"));
          worker.postMessage(module);
        }),
      terminate() {
        worker.terminate();
        for (const url of [binaryen, driver, main]) URL.revokeObjectURL(url);
      },
    };
  }

  async #receive(
    file: ToolchainFile,
    { ok, status, headers, body }: Response,
  ): Promise<Uint8Array<ArrayBuffer>> {
    if (!ok || !body) throw new Error(`the server answered ${status}`);
    // Many a server answers for a missing file with its front page.
    if (headers.get("content-type")?.startsWith("text/html")) throw new Error("the server sent a web page");
    // If the file travels compressed, its length is that of the compressed bytes.
    const length = headers.has("content-encoding") ? 0 : Number(headers.get("content-length"));
    const reader = body.getReader();
    const chunks: Uint8Array[] = [];
    let loaded = 0;
    for (let next = await reader.read(); !next.done; next = await reader.read()) {
      chunks.push(next.value);
      loaded += next.value.length;
      if (loaded !== length)
        this.options.onProgress?.({ file, loaded, total: loaded < length ? length : undefined });
    }
    this.options.onProgress?.({ file, loaded, total: loaded });
    return concatenate(chunks);
  }
}

function scriptUrl(text: string | Uint8Array<ArrayBuffer>): string {
  return URL.createObjectURL(new Blob([text], { type: "text/javascript" }));
}
