/** Installing a WASI program that the user has brought. */
import { startsWith } from "../../base/bytes.js";
import { messageOf } from "../../base/errors.js";
import { LOCAL_BIN } from "../../boot/base-system.js";
import type { Machine } from "../../index.js";
import { MAGIC } from "../../wasm/binary.js";
import { NOT_WASM, parseModule } from "../../wasm/module.js";
import { formatSize, HOME_BIN } from "../names.js";
import type { Files } from "./files.js";
import { withProgress } from "./progress.js";

const PROGRAM_BYTES_MAX = 512 << 20;
const PROGRAM_MODE = 0o755;

export interface Installed {
  readonly path: string;
  /** Why it could not go in the home directory, and so is only in memory. */
  readonly setback?: string;
}

export class Programs {
  constructor(
    private readonly machine: Machine,
    private readonly files: Files,
  ) {}

  /** Throws with the reason if `file` could not run here. */
  async check(file: File): Promise<void> {
    if (!startsWith(new Uint8Array(await file.slice(0, MAGIC.length).arrayBuffer()), MAGIC))
      throw new Error(`it is ${NOT_WASM}`);
    if (file.size > PROGRAM_BYTES_MAX) throw new Error(`it is larger than ${formatSize(PROGRAM_BYTES_MAX)}`);
    await withProgress(`Checking ${file.name}`, async () => {
      const bytes = new Uint8Array(await file.arrayBuffer());
      parseModule(bytes);
      if (!WebAssembly.validate(bytes)) throw new Error("the module is damaged, or too new for this browser");
    });
  }

  async install(name: string, file: File): Promise<Installed> {
    try {
      const path = `${HOME_BIN}/${name}`;
      await this.files.write(path, file);
      // It has taken the mode of any file that it replaced.
      await this.machine.fs.chmod(path, PROGRAM_MODE);
      return { path };
    } catch (error) {
      await this.machine.install(name, await file.arrayBuffer());
      return { path: `${LOCAL_BIN}/${name}`, setback: messageOf(error) };
    }
  }
}
