/** The page. Its machine is in a worker, so that no program can make it unresponsive. */
import { messageOf } from "../../base/errors.js";
import { Inspector } from "../inspector/inspector.js";
import { connect, expose } from "../rpc.js";
import type { Files } from "../worker/files.js";
import type { Home, HomeStatus } from "../worker/home.js";
import type { Starter } from "../worker/main.js";
import { Console } from "./console.js";
import { byId, onClick } from "./dom.js";
import { Editor } from "./files/editor.js";
import { Transfers } from "./files/transfers.js";
import { Tree } from "./files/tree.js";
import { HomeNotices, setUpHome } from "./home.js";
import { focusOn, setUpLayout } from "./layout.js";
import { Display, notice } from "./messages.js";
import { setUpHelp, setUpTheme } from "./settings.js";

const NEEDED_FEATURES = ["WebAssembly", "Worker"];

async function main(): Promise<void> {
  byId("not-started").remove();
  setUpTheme();
  setUpHelp();
  setUpLayout();
  const missing = NEEDED_FEATURES.filter((name) => !(name in globalThis));
  if (missing.length > 0) throw new Error(`this browser has no ${missing.join(" and no ")}`);
  if (!("Suspending" in WebAssembly))
    notice(
      "This browser lacks JSPI. The shell and its utilities work, but cc and your own .wasm files will not.",
    );

  const worker = new Worker("kwasi-worker.js", { type: "module", name: "kwasi" });
  expose(worker, "display", new Display());
  const home = connect<Home>(worker, "home");
  const homeNotices = new HomeNotices(home);
  expose(worker, "home-notices", homeNotices);
  const homeStatus = await startMachine(worker);
  homeNotices.showStatus(homeStatus);

  const files = connect<Files>(worker, "files");
  const console = new Console(connect(worker, "shell"));
  const editor = new Editor(files);
  const tree = new Tree(files, (path) => editor.open(path));
  const transfers = new Transfers(files, connect(worker, "programs"), tree, console);
  onClick("new-file", () => editor.create(tree.currentDirectory));
  setUpHome(home, homeStatus, transfers, editor);
  new Inspector(connect(worker, "inspection"), () => console.shellPid);

  byId("workspace").inert = false;
  // On a phone, this would cover the welcome with a keyboard.
  if (!matchMedia("(pointer: coarse)").matches) focusOn("terminal");
}

function startMachine(worker: Worker): Promise<HomeStatus> {
  return new Promise((resolve, reject) => {
    worker.onerror = ({ message }) => reject(new Error(message || "its worker could not be loaded"));
    connect<Starter>(worker, "starter").start().then(resolve, reject);
  });
}

main().catch((error: unknown) => notice(`The playground cannot start: ${messageOf(error)}.`));
