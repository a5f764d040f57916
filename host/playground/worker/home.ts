/** The home directory: a disk in the browser's storage where that can be had, and otherwise memory. */
import { messageOf } from "../../base/errors.js";
import {
  boot,
  type BootOptions,
  type Machine,
  readOpfsImage,
  removeOpfsImage,
  StorageError,
} from "../../index.js";
import { HOME, parentPath } from "../names.js";
import { connect } from "../rpc.js";
import type { Files } from "./files.js";

/** The files of examples/, by name. The build puts them here. */
declare const EXAMPLES: Record<string, string>;

const IMAGE = "playground";
const IMAGE_BYTES = 128 << 20;

/** What this needs of the page. */
export interface DiskNotices {
  showDiskFault(message: string): void;
}

const notices = connect<DiskNotices>(self, "home-notices");

export interface HomeStatus {
  /** Any but "stored" is the reason that it is in memory. */
  readonly state: "stored" | "in-use" | "unsupported" | "quota" | "damaged";
  readonly detail?: string;
}

export async function bootWithHome(options: BootOptions): Promise<{ machine: Machine; status: HomeStatus }> {
  const onWarning = (message: string): void => void notices.showDiskFault(message);
  // Mounting it one level up keeps lost+found out of the home directory.
  const mounts: BootOptions["mounts"] = {
    [parentPath(HOME)]: { type: "opfs", name: IMAGE, size: IMAGE_BYTES, onWarning },
  };
  try {
    return { machine: await boot({ ...options, mounts }), status: { state: "stored" } };
  } catch (error) {
    return { machine: await boot(options), status: { state: stateAfter(error), detail: messageOf(error) } };
  }
}

function stateAfter(error: unknown): HomeStatus["state"] {
  if (error instanceof StorageError) return error.code === "not-in-worker" ? "unsupported" : error.code;
  return error instanceof Error && error.cause ? stateAfter(error.cause) : "damaged";
}

export async function furnishIfEmpty(machine: Machine, files: Files): Promise<void> {
  if ((await machine.fs.readdir(HOME)).length > 0) return;
  for (const [name, text] of Object.entries(EXAMPLES))
    await files.write(
      name === "README.txt" ? `${HOME}/${name}` : `${HOME}/examples/${name}`,
      new Blob([text]),
    );
}

export class Home {
  constructor(
    private readonly machine: Machine,
    private readonly status: HomeStatus,
  ) {}

  /** The journal would commit by itself within a second, but a reload may come sooner. A failure is warned of. */
  async flush(): Promise<void> {
    await this.machine.sync().catch(() => undefined);
  }

  /** The machine is of no use afterwards. A tab that never had the disk leaves it alone. */
  async erase(): Promise<void> {
    await this.machine.close().catch(() => undefined);
    if (this.status.state === "stored" || this.status.state === "damaged") await removeOpfsImage(IMAGE);
  }

  /** For e2fsck to mend. */
  async image(): Promise<File> {
    await this.flush();
    return new File([await readOpfsImage(IMAGE)], "kwasi-home.img");
  }
}
