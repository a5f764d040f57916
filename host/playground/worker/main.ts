/** The worker, which holds the machine. The page calls `start`, and then the objects that it exposes. */
import { expose } from "../rpc.js";
import { Files } from "./files.js";
import { bootWithHome, furnishIfEmpty, Home, type HomeStatus } from "./home.js";
import { Inspection } from "./inspection.js";
import { Loading } from "./loading.js";
import { Programs } from "./programs.js";
import { withProgress } from "./progress.js";
import { Shell } from "./shell.js";

const starter = {
  async start(): Promise<HomeStatus> {
    const loading = new Loading();
    const toolchain = { onProgress: loading.noteDownload.bind(loading) };
    const { machine, status } = await withProgress("Starting the machine", () => bootWithHome({ toolchain }));
    machine.system.loader.onLoading = (work) => loading.follow(work);
    const files = new Files(machine);
    // A disk that is full or read-only is still worth having without the examples.
    await furnishIfEmpty(machine, files).catch(() => undefined);
    const services = {
      files,
      home: new Home(machine, status),
      programs: new Programs(machine, files),
      shell: new Shell(machine),
      inspection: new Inspection(machine),
    };
    for (const [name, service] of Object.entries(services)) expose(self, name, service);
    return status;
  },
};

export type Starter = typeof starter;

expose(self, "starter", starter);
