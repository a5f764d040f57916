/** The editor pane: one file at a time, whose edits are never dropped or overwritten unasked. */
import { baseName, joinPath, parentPath, shortPath } from "../../names.js";
import type { Remote } from "../../rpc.js";
import { decodeText, encodeText, type TextFormat } from "../../text.js";
import type { Files } from "../../worker/files.js";
import { ask, askForName } from "../dialog.js";
import { byId, onClick, printable } from "../dom.js";
import { follow, nudge } from "../follow.js";
import { focusOn, setOpen, show } from "../layout.js";
import { attempt } from "../messages.js";
import type { CodeView } from "./code-view.js";

const REFRESH_MS = 1000;

interface OpenDocument {
  readonly path: string;
  readonly format: TextFormat;
  readonly isWritable: boolean;
  /** Of the file, when it was last read or written. */
  version: string | null;
  /** The file has since changed or gone, and the editor could not follow it. */
  isStale: boolean;
}

export class Editor {
  #view: CodeView | undefined;
  #document: OpenDocument | undefined;
  /** Opening, saving and following take turns. */
  #queue: Promise<unknown> = Promise.resolve();

  constructor(private readonly files: Remote<Files>) {
    onClick("save", () => this.#inTurn(() => this.#save()));
    onClick("close-editor", () => this.#inTurn(() => this.#close()));
    addEventListener("beforeunload", (event) => this.#isEdited && event.preventDefault());
    byId("editor-pane").addEventListener("keydown", (event) => {
      if (event.key.toLowerCase() !== "s" || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      void this.#inTurn(() => this.#save());
    });
    follow(byId("editor-pane"), REFRESH_MS, { refresh: () => this.#inTurn(() => this.#followFile()) });
  }

  open(path: string): Promise<unknown> {
    const open = async (): Promise<void> => {
      if (path !== this.#document?.path && !(await this.#load(path))) return;
      setOpen("editor", true);
      byId<HTMLButtonElement>("go-editor").disabled = false;
      show("editor");
      this.#view!.focus();
    };
    return this.#inTurn(() => attempt(`edit ${shortPath(path)}`, open, "edit"));
  }

  /** Asks for a name, and opens that file, which is made if need be. */
  async create(directory: string): Promise<void> {
    const name = await askForName("New file", `In ${shortPath(directory)}/`);
    if (name === null) return;
    const path = joinPath(directory, name);
    const make = async (): Promise<void> => {
      if (/(^|\/)\.{0,2}(\/|$)/.test(name))
        throw new Error("that is not the name of a file in this directory");
      if ((await this.files.version(path)) === null) await this.files.write(path, new Blob());
      nudge();
    };
    if (await attempt(`make ${name}`, make)) await this.open(path);
  }

  /** Lets the page go with no question about edits. */
  abandon(): void {
    this.#document = undefined;
  }

  get #isEdited(): boolean {
    return this.#document !== undefined && this.#view!.isEdited;
  }

  #inTurn<T>(job: () => Promise<T>): Promise<T> {
    const result = this.#queue.then(job);
    this.#queue = result.catch(() => undefined);
    return result;
  }

  /** Resolves to false if the user would rather keep the present file. */
  async #load(path: string): Promise<boolean> {
    const { text, document } = await this.#read(path);
    // CodeMirror is most of the page's code, and many visits never need it.
    const { CodeView } = await import("./code-view.js");
    if (!(await this.#mayLeave())) return false;
    this.#view ??= new CodeView(byId("editor"), () => this.#drawHeader());
    this.#view.load(text, { ...document, name: printable(baseName(path)) });
    this.#document = document;
    this.#drawHeader();
    return true;
  }

  async #read(path: string): Promise<{ text: string; document: OpenDocument }> {
    const { bytes, version, isWritable } = await this.files.open(path);
    const { text, format } = decodeText(bytes);
    return { text, document: { path, format, isWritable, version, isStale: false } };
  }

  /** Shows what a program has written to the file, unless that would undo the user's edits. */
  async #followFile(): Promise<void> {
    const present = this.#document;
    if (!present || (await this.files.version(present.path)) === present.version) return;
    const fresh = this.#isEdited ? undefined : await this.#read(present.path).catch(() => undefined);
    if (fresh && !this.#isEdited) {
      this.#document = fresh.document;
      this.#view!.reload(fresh.text, { ...fresh.document, name: printable(baseName(present.path)) });
    } else {
      present.isStale = true;
    }
    this.#drawHeader();
  }

  async #save(): Promise<boolean> {
    const document = this.#document;
    if (!document?.isWritable || !(await this.#mayOverwrite(document))) return false;
    const save = async (): Promise<void> => {
      await this.#view!.save(async (text) => {
        const bytes = encodeText(text, document.format) as Uint8Array<ArrayBuffer>;
        document.version = await this.files.write(document.path, new Blob([bytes]));
      });
      document.isStale = false;
      this.#drawHeader();
      nudge();
    };
    return attempt(`save ${shortPath(document.path)}`, save, "save");
  }

  async #mayOverwrite({ path, version }: OpenDocument): Promise<boolean> {
    const onDisk = await this.files.version(path);
    if (onDisk === null || onDisk === version) return true;
    const title = `Overwrite ${baseName(path)}?`;
    const text = "A program has changed it since it was opened. Saving will undo that change.";
    return (await ask({ title, text, choices: ["Overwrite"], drastic: "Overwrite" })) !== null;
  }

  async #mayLeave(): Promise<boolean> {
    if (!this.#isEdited) return true;
    const title = `Save ${baseName(this.#document!.path)}?`;
    const text = "It has edits that have not been saved.";
    const choice = await ask({ title, text, choices: ["Discard", "Save"], drastic: "Discard" });
    return choice === "Save" ? this.#save() : choice === "Discard";
  }

  async #close(): Promise<void> {
    if (!(await this.#mayLeave())) return;
    this.#document = undefined;
    setOpen("editor", false);
    byId<HTMLButtonElement>("go-editor").disabled = true;
    focusOn("terminal");
  }

  #drawHeader(): void {
    if (!this.#document) return;
    const { path, format, isWritable, isStale } = this.#document;
    const states = [
      !isWritable ? "Read-only" : this.#isEdited ? "Edited" : !isStale && "Saved",
      isStale && "Differs on disk",
      format.lineEnding !== "LF" &&
        (format.lineEnding === "mixed" ? "Mixed line endings" : format.lineEnding),
      format.hasByteOrderMark && "BOM",
    ];
    const state = states.filter(Boolean).join(" · ");
    // It is a live region, which would be read out again at every key.
    if (byId("editor-state").textContent !== state) byId("editor-state").textContent = state;
    byId("editor-directory").textContent = printable(joinPath(shortPath(parentPath(path)), ""));
    byId("editor-name").textContent = printable(baseName(path));
    byId("save").hidden = !isWritable;
    byId("save").classList.toggle("primary", this.#isEdited);
  }
}
