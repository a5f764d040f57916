/** Files and folders that are dragged onto the page. */
import { shortPath } from "../../names.js";
import { byId, printable } from "../dom.js";
import { attempt } from "../messages.js";

const DROPPED_FILES_MAX = 10_000;

export interface Incoming {
  /** Relative to where it is going. */
  readonly path: string;
  /** A directory has none. */
  readonly file?: File;
}

export function watchDrops(
  directoryAt: (target: EventTarget | null) => string,
  receive: (dropped: Incoming[], directory: string) => Promise<void>,
): void {
  const hint = byId("drop-hint");
  // Listening on the way down keeps the editor from taking a file as text to insert.
  const listen = (type: "dragover" | "dragleave" | "drop", listener: (event: DragEvent) => void): void => {
    const forFiles = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      event.stopPropagation();
      listener(event);
    };
    addEventListener(type, forFiles, { capture: true });
  };
  listen("dragover", ({ target }) => {
    byId("drop-directory").textContent = printable(shortPath(directoryAt(target)));
    hint.hidden = false;
  });
  listen("dragleave", ({ relatedTarget }) => (hint.hidden = relatedTarget === null));
  // A drag that is called off may not leave. The pointer moves only once it is over.
  addEventListener("pointermove", () => (hint.hidden = true));
  listen("drop", ({ target, dataTransfer }) => {
    hint.hidden = true;
    const directory = directoryAt(target);
    void attempt("take what was dropped", async () => receive(await gather(dataTransfer!), directory));
  });
}

async function gather({ items }: DataTransfer): Promise<Incoming[]> {
  // The items can be read only during the event, so before anything is awaited.
  const roots = [...items].map((item) => ({ entry: item.webkitGetAsEntry(), file: item.getAsFile() }));
  const found: Incoming[] = [];
  for (const { entry, file } of roots) {
    if (entry?.isDirectory) await walk(entry, entry.name, found);
    else if (file) found.push({ path: file.name, file });
  }
  return found;
}

async function walk(entry: FileSystemEntry, path: string, found: Incoming[]): Promise<void> {
  if (found.length >= DROPPED_FILES_MAX)
    throw new Error(`it has more than ${DROPPED_FILES_MAX} files; bring them in a tar archive`);
  if (entry.isFile) {
    const file = await new Promise<File>((...callbacks) => (entry as FileSystemFileEntry).file(...callbacks));
    return void found.push({ path, file });
  }
  found.push({ path });
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const next = (): Promise<FileSystemEntry[]> =>
    new Promise((...callbacks) => reader.readEntries(...callbacks));
  for (let batch = await next(); batch.length > 0; batch = await next()) {
    for (const child of batch) await walk(child, `${path}/${child.name}`, found);
  }
}
