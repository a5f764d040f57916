/** Where the home directory is kept, and the buttons that export and reset it. */
import { HOME } from "../names.js";
import type { Remote } from "../rpc.js";
import type { DiskNotices, Home, HomeStatus } from "../worker/home.js";
import { ask } from "./dialog.js";
import { button, byId, onClick } from "./dom.js";
import type { Editor } from "./files/editor.js";
import { saveAs, type Transfers } from "./files/transfers.js";
import { onNudge } from "./follow.js";
import { attempt, notice } from "./messages.js";

const CAUSES: Record<Exclude<HomeStatus["state"], "stored">, string> = {
  "in-use": "Another tab is using your stored files",
  unsupported: "This browser gives the page no storage (OPFS)",
  quota: "The browser's storage quota is full",
  damaged: "Your stored files cannot be read, and have been left as they are",
};

export class HomeNotices implements DiskNotices {
  #hasFault = false;

  constructor(private readonly home: Remote<Home>) {}

  showStatus({ state, detail }: HomeStatus): void {
    if (state === "stored") return this.#hasFault ? undefined : setLabel("stored", "Kept in this browser");
    setLabel("memory", "In memory only");
    const cause = state === "damaged" ? `${CAUSES[state]} (${detail})` : CAUSES[state];
    notice(
      `${cause}. What you make here will be lost when you leave, unless you export it.`,
      state === "damaged" && this.#rescueButton(),
    );
  }

  /** The worker calls this when a mounted disk turns out to be damaged, or cannot be written. */
  showDiskFault(message: string): void {
    if (this.#hasFault) return;
    this.#hasFault = true;
    setLabel("fault", "The disk has a fault");
    notice(`Changes to your files may not be kept: ${message}.`, this.#rescueButton());
  }

  #rescueButton(): HTMLElement {
    const rescue = (): unknown => attempt("download the disk", async () => saveAs(await this.home.image()));
    return button({ class: "link" }, rescue, "Download the disk");
  }
}

function setLabel(state: string, text: string): void {
  byId("home-status").dataset.state = state;
  byId("home-status").textContent = text;
}

export function setUpHome(
  home: Remote<Home>,
  status: HomeStatus,
  transfers: Transfers,
  editor: Editor,
): void {
  onNudge(() => void home.flush());
  onClick("export", () => transfers.download(HOME));
  onClick("reset", async () => {
    const text =
      status.state === "in-use"
        ? "The files in this tab will be deleted. The stored ones, which another tab is using, will be kept."
        : "Every file in it will be deleted, and the examples will be put back. Export makes a copy first.";
    if (!(await ask({ title: "Reset the home directory?", text, choices: ["Reset"], drastic: "Reset" })))
      return;
    if (!(await attempt("reset the home directory", () => home.erase()))) return;
    editor.abandon();
    location.reload();
  });
}
