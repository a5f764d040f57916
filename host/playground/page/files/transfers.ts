/** Files into the machine and out of it: the buttons above the tree, and dropping. */
import { baseName, HOME_BIN, joinPath, shortPath } from "../../names.js";
import type { Remote } from "../../rpc.js";
import type { Files } from "../../worker/files.js";
import type { Programs } from "../../worker/programs.js";
import type { Console } from "../console.js";
import { ask } from "../dialog.js";
import { byId, counted, h, onClick } from "../dom.js";
import { attempt, inform, warn } from "../messages.js";
import { type Incoming, watchDrops } from "./drop.js";
import type { Tree } from "./tree.js";

const WASM_SUFFIX = /\.wasm$/i;
/** Time enough for any browser to have begun the download. */
const OBJECT_URL_MS = 60_000;

export function saveAs(file: File): void {
  const href = URL.createObjectURL(file);
  h("a", { href, download: file.name }).click();
  setTimeout(() => URL.revokeObjectURL(href), OBJECT_URL_MS);
}

export class Transfers {
  constructor(
    private readonly files: Remote<Files>,
    private readonly programs: Remote<Programs>,
    private readonly tree: Tree,
    private readonly console: Console,
  ) {
    onPicked("upload", (picked) =>
      this.#upload(
        picked.map((file) => ({ path: file.name, file })),
        tree.currentDirectory,
      ),
    );
    onPicked("run-wasm", (picked) => this.#installAll(picked));
    onClick("download", () => this.download(tree.selected));
    watchDrops(
      (target) => tree.directoryAt(target),
      (dropped, directory) => this.#receive(dropped, directory),
    );
  }

  download(path: string): Promise<boolean> {
    return attempt(`download ${shortPath(path)}`, async () => saveAs(await this.files.download(path)));
  }

  /** A .wasm file is a program to run, unless it comes inside a folder. */
  async #receive(dropped: Incoming[], directory: string): Promise<void> {
    const isProgram = ({ path, file }: Incoming): boolean => path === file?.name && WASM_SUFFIX.test(path);
    await this.#upload(
      dropped.filter((item) => !isProgram(item)),
      directory,
    );
    await this.#installAll(dropped.filter(isProgram).map(({ file }) => file!));
  }

  async #upload(incoming: Incoming[], directory: string): Promise<void> {
    const items = incoming.map(({ path, file }) => ({ path: joinPath(directory, path), file }));
    const paths = items.filter(({ file }) => file).map(({ path }) => path);
    if (items.length === 0 || !(await this.#mayReplace(paths))) return;
    for (const { path, file } of items) {
      const store = (): Promise<unknown> =>
        file ? this.files.write(path, file) : this.files.makeDirectory(path);
      const rest = path === items.at(-1)!.path ? "" : " or the files after it";
      if (!(await attempt(`copy ${shortPath(path)}${rest}`, store))) return;
    }
    await this.tree.reveal(items[0].path);
    const what = paths.length === 1 ? baseName(paths[0]) : counted(paths.length, "file");
    inform(`Copied ${what} to ${shortPath(directory)}.`);
  }

  async #mayReplace(paths: string[]): Promise<boolean> {
    const versions = await Promise.all(paths.map((path) => this.files.version(path)));
    const [first, ...others] = paths.filter((_, i) => versions[i] !== null);
    if (first === undefined) return true;
    const more = others.length > 0 ? ` and ${counted(others.length, "other file")}` : "";
    const title = `Replace ${shortPath(first)}${more}?`;
    const text = "The present contents will be lost.";
    return (await ask({ title, text, choices: ["Replace"], drastic: "Replace" })) !== null;
  }

  /** Of several, only the last is run. */
  async #installAll(files: File[]): Promise<void> {
    for (const file of files)
      await attempt(`run ${file.name}`, () => this.#install(file, file === files.at(-1)));
  }

  async #install(file: File, shouldRun: boolean): Promise<void> {
    // The name will be typed, so it must hold no control character.
    const name = file.name.replace(WASM_SUFFIX, "").replace(/^\.*$|\p{Cc}/gu, "_");
    await this.programs.check(file);
    if (!(await this.#mayReplace([joinPath(HOME_BIN, name)]))) return;
    const { path, setback } = await this.programs.install(name, file);
    await this.tree.reveal(path);
    if (setback)
      warn(`${name} will be gone after a reload. It is not in ${shortPath(HOME_BIN)}: ${setback}.`);
    const isLeftWaiting = shouldRun && !(await this.console.run(commandFor(path)));
    inform(`Installed ${shortPath(path)}.${isLeftWaiting ? " Run it when the terminal is free." : ""}`);
  }
}

/** By its path, because its name could be a keyword or a built-in. */
function commandFor(path: string): string {
  const name = baseName(path);
  const quoted = /^[\w.+-]+$/.test(name) ? name : `'${name.replaceAll("'", String.raw`'\''`)}'`;
  return shortPath(path.slice(0, -name.length)) + quoted;
}

/** The button `id` opens the file input beside it. */
function onPicked(id: string, receive: (files: File[]) => Promise<void>): void {
  const input = byId<HTMLInputElement>(`${id}-input`);
  onClick(id, () => input.click());
  input.addEventListener("change", () => {
    void receive([...input.files!]);
    input.value = "";
  });
}
