/** `kwasi serve`: the playground, on this computer or as a folder for a static host. */
import { copyFileSync, existsSync, mkdirSync, readdirSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { messageOf } from "../base/errors.js";
import { toolchainFiles } from "../node/toolchain.js";
import { type Site, serveSite } from "./site-server.js";

/** A browser keeps the home directory by origin, so the port should be the same every time. */
const DEFAULT_PORT = 8642;
const PORT_MAX = 65535;
const PLAYGROUND = fileURLToPath(new URL("../../playground", import.meta.url));
/** Shows that a folder holds an earlier export. */
const LANDMARK = "kwasi-worker.js";

const USAGE = `usage: kwasi serve [--port N]
       kwasi serve --export DIR

Serves the playground on 127.0.0.1, or writes it to a folder for any static host.

  --port N       the default is ${DEFAULT_PORT}; 0 takes any that is free
  --export DIR   a folder that is new, or empty, or holds an earlier export
`;

const OPTIONS = {
  port: { type: "string" },
  export: { type: "string" },
  help: { type: "boolean", short: "h" },
} as const;

/** Resolves to the exit status, but never while it serves. */
export async function serve(args: string[]): Promise<number> {
  const { values } = parseArgs({ args, options: OPTIONS });
  if (values.help) return finish(USAGE);
  if (values.export !== undefined && values.port !== undefined)
    throw new Error("--export starts no server, so it takes no --port");
  const port = parsePort(values.port);
  const site = findSite();
  if (values.export !== undefined) {
    exportSite(site, values.export);
    return finish(`Wrote the playground to ${values.export}\n`);
  }
  process.stdout.write(`The playground is at ${await serveSite(site, port)}\nCtrl-C stops the server.\n`);
  return new Promise(() => undefined);
}

function finish(output: string): number {
  process.stdout.write(output);
  return 0;
}

function parsePort(text = String(DEFAULT_PORT)): number {
  if (/^\d+$/.test(text) && Number(text) <= PORT_MAX) return Number(text);
  throw new Error(`--port ${text}: expected a number from 0 to ${PORT_MAX}`);
}

function findSite(): Site {
  if (!existsSync(PLAYGROUND)) throw new Error("the playground has not been built; run npm run build");
  const site = new Map(readdirSync(PLAYGROUND).map((name) => [name, join(PLAYGROUND, name)]));
  try {
    for (const [name, path] of Object.entries(toolchainFiles())) site.set(`toolchain/${name}`, path);
  } catch (error) {
    process.stderr.write(`kwasi: cc will not work in the playground: ${messageOf(error)}\n`);
  }
  return site;
}

function exportSite(site: Site, folder: string): void {
  const stats = statSync(folder, { throwIfNoEntry: false });
  if (folder === "" || (stats && !stats.isDirectory()))
    throw new Error(`--export ${folder}: not a directory`);
  const present = stats ? readdirSync(folder).filter((name) => !name.startsWith(".")) : [];
  if (present.length > 0 && !present.includes(LANDMARK))
    throw new Error(`--export ${folder}: it has other files, which could be overwritten; name a new folder`);
  for (const [name, source] of site) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    copyFileSync(source, join(folder, name));
  }
}
