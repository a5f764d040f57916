/** The command line. */
import { readFileSync, statSync } from "node:fs";
import { posix } from "node:path";
import { parseArgs } from "node:util";
import type { TraceOptions } from "../api/trace/events.js";
import { findUser, type UserName } from "../base/users.js";
import type { BootOptions, MountOptions } from "../boot/options.js";
import type { Limits } from "../run/limits.js";
import { parseTraceOption } from "./trace.js";

export const USAGE = `usage: kwasi [options]                             a shell, or a script on standard input
       kwasi [options] -c SCRIPT [NAME [ARG...]]
       kwasi [options] SCRIPT.sh [ARG...]
       kwasi run [options] PROGRAM.wasm [ARG...]
       kwasi mkfs IMAGE SIZE                       makes an empty ext3 image, of a size such as 64M
       kwasi serve [--port N | --export DIR]       the playground, in a browser

Runs a script or a WASI program in a small Unix of its own. It sees no host file unless you give it one.

  --dir HOST[::GUEST]          a read-write host directory; with run, the program's preopens
  --mount HOST::GUEST[:MODE]   a host directory or tar archive: ro (the default), rw or cow
  --disk IMAGE::GUEST[:MODE]   an ext2 or ext3 image: rw (the default), ro or cow
  --changes FILE.tar           on exit, writes what changed in cow mounts as an OCI layer
  --seed N                     makes the run repeatable, with a virtual clock
  --toolchain                  adds cc and c++; needs the packages @yowasp/clang and binaryen
  --env NAME=VALUE             a variable; nothing is inherited
  --cwd DIR                    the working directory
  --user NAME                  user (the default) or root
  --timeout SECONDS            ends the command after this long, with status 124
  --max-memory SIZE            the memory of all processes together, such as 64M
  --max-disk SIZE              the size of the file system in memory
  --max-procs N                the most processes at once
  --trace[=LAYER,...]          shows what the kernel does, on standard error: syscall, file, namei,
                               vnode, buffer, sleep, signal and switch (the default), or lock
  -h, --help                   prints this
  --version                    prints the version

kwasi's own failures give status 125, a program that cannot run 126, and a missing one 127.
`;

const OPTIONS = {
  command: { type: "string", short: "c" },
  changes: { type: "string" },
  seed: { type: "string" },
  "max-memory": { type: "string" },
  dir: { type: "string", multiple: true },
  mount: { type: "string", multiple: true },
  disk: { type: "string", multiple: true },
  env: { type: "string", multiple: true },
  cwd: { type: "string" },
  user: { type: "string" },
  timeout: { type: "string" },
  "max-disk": { type: "string" },
  "max-procs": { type: "string" },
  toolchain: { type: "boolean" },
  trace: { type: "string" },
  help: { type: "boolean", short: "h" },
  version: { type: "boolean" },
} as const;

export interface CommandLine {
  /** It is `kwasi run`. */
  readonly isRun: boolean;
  /** From -c. */
  readonly script: string | undefined;
  /** Where to write the layer. */
  readonly changes: string | undefined;
  /** Present with --trace. */
  readonly trace: TraceOptions | undefined;
  readonly help: boolean;
  readonly version: boolean;
  readonly boot: BootOptions;
  /** From --dir: the name of each preopen, and where it is mounted. */
  readonly preopens: Record<string, string> | undefined;
  /** The first argument that is not an option, and all that follow it. */
  readonly operands: readonly string[];
}

export function parseCommandLine(words: readonly string[]): CommandLine {
  const isRun = words[0] === "run";
  const args = isRun ? words.slice(1) : words;
  // Options end at the first operand. What follows is the guest's, whatever it looks like.
  // The value of --trace is optional, so it is never the next word.
  const options = { ...OPTIONS, trace: { type: "boolean" } } as const;
  const { tokens } = parseArgs({ args: [...args], options, strict: false, tokens: true });
  const end = tokens.find((token) => token.kind === "positional")?.index ?? args.length;
  for (const token of tokens) {
    if (token.kind === "option" && token.index < end && !Object.hasOwn(OPTIONS, token.name)) {
      throw new Error(`unknown option ${token.rawName}; try --help`);
    }
  }
  const ownArgs = args.slice(0, end);
  for (const token of tokens) {
    if (token.kind === "option" && ownArgs[token.index] === "--trace") ownArgs[token.index] = "--trace=";
  }
  const { values } = parseArgs({ args: ownArgs, options: OPTIONS });

  const mounts: Record<string, MountOptions> = {};
  for (const text of values.mount ?? []) addMount(mounts, ...parseMount(text));
  for (const text of values.disk ?? []) addMount(mounts, ...parseDisk(text));
  const env = Object.fromEntries((values.env ?? []).map(parseVariable));
  const { name, home } = findUser(values.user ?? "user");
  const user = name as UserName;
  const preopens = isRun ? values.dir && addPreopens(values.dir, mounts) : undefined;
  for (const [path, guestPath] of isRun ? [] : (values.dir ?? []).map(parseDirectory)) {
    addMount(mounts, posix.resolve(home, values.cwd ?? ".", guestPath), hostMount("--dir", path, "rw"));
  }
  if (isRun && !values.help && (end === args.length || values.command !== undefined)) {
    throw new Error("usage: kwasi run [options] PROGRAM.wasm [ARG...]");
  }
  const limits: Limits = {
    timeoutMs: parseNumber("--timeout", values.timeout, /^(\d+\.?\d*|\.\d+)$/, 1000),
    memoryBytes: parseSize("--max-memory", values["max-memory"]),
    diskBytes: parseSize("--max-disk", values["max-disk"]),
    processes: parseNumber("--max-procs", values["max-procs"], /^\d+$/, 1),
  };
  if (values.changes !== undefined && !Object.values(mounts).some(({ mode }) => mode === "cow")) {
    throw new Error("--changes needs a mount with :cow");
  }
  const seed = parseNumber("--seed", values.seed, /^-?\d+$/, 1);
  const boot = { mounts, env, user, limits, seed, cwd: values.cwd, toolchain: values.toolchain };
  return {
    isRun,
    script: values.command,
    changes: values.changes,
    trace: values.trace === undefined ? undefined : parseTraceOption(values.trace),
    help: values.help ?? false,
    version: values.version ?? false,
    boot,
    preopens,
    operands: args.slice(end),
  };
}

function addMount(mounts: Record<string, MountOptions>, guestPath: string, mount: MountOptions): void {
  if (guestPath in mounts) throw new Error(`two mounts are given for ${guestPath}`);
  mounts[guestPath] = mount;
}

/** `source` is what the usage calls the part before the colons. */
function splitMount(
  option: string,
  source: string,
  text: string,
): [path: string, guestPath: string, mode: MountOptions["mode"]] {
  const match = /^(.+?)::(\/.*?)(?::(\w+))?$/.exec(text);
  if (!match) throw new Error(`${option} ${text}: expected ${source}::/GUEST[:ro|rw|cow]`);
  const [, path, guestPath, mode] = match;
  if (mode !== undefined && mode !== "ro" && mode !== "rw" && mode !== "cow")
    throw new Error(`${option} ${text}: unknown mode "${mode}"`);
  return [path, guestPath, mode];
}

function parseDisk(text: string): [string, MountOptions] {
  const [path, guestPath, mode] = splitMount("--disk", "IMAGE", text);
  // The terminal may be raw by then.
  const newline = process.stderr.isTTY ? "\r\n" : "\n";
  return [
    guestPath,
    { type: "disk", path, mode, onWarning: (message) => process.stderr.write(`kwasi: ${message}${newline}`) },
  ];
}

function parseMount(text: string): [string, MountOptions] {
  const [path, guestPath, mode = "ro"] = splitMount("--mount", "HOST", text);
  if (statSync(path, { throwIfNoEntry: false })?.isFile()) {
    if (mode === "rw") throw new Error(`--mount ${text}: an archive cannot be written to; try :cow`);
    return [guestPath, { type: "tar", data: readFileSync(path), mode }];
  }
  return [guestPath, hostMount("--mount", path, mode)];
}

function hostMount(option: string, path: string, mode: "ro" | "rw" | "cow"): MountOptions {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isDirectory())
    throw new Error(`${option} ${path}: ${stats ? "not a directory" : "no such directory"}`);
  return { type: "host", path, mode };
}

function parseDirectory(text: string): [hostPath: string, guestName: string] {
  const [path, name = path] = text.split(/::(.*)/s);
  return [path, name];
}

/** Adds a mount for each --dir, and returns the preopens: those, and every --mount and --disk as well. */
function addPreopens(
  directories: readonly string[],
  mounts: Record<string, MountOptions>,
): Record<string, string> {
  const others = Object.keys(mounts).map((path): [string, string] => [path, path]);
  const preopens = directories.map(parseDirectory).map(([path, name], index): [string, string] => {
    // A preopen's name can be anything, "." and "/" included, which a mount point cannot.
    const isPlace = /^\/[^/.]/.test(name) && !/^\/(dev|usr(\/local(\/bin)?)?)\/*$/.test(name);
    const guestPath = isPlace ? name : `/mnt/${index}`;
    addMount(mounts, guestPath, hostMount("--dir", path, "rw"));
    return [name, guestPath];
  });
  return Object.fromEntries([...preopens, ...others]);
}

function parseVariable(text: string): [string, string] {
  const equals = text.indexOf("=");
  if (equals < 1) throw new Error(`--env ${text}: expected NAME=VALUE`);
  return [text.slice(0, equals), text.slice(equals + 1)];
}

function parseNumber(
  option: string,
  text: string | undefined,
  form: RegExp,
  scale: number,
): number | undefined {
  if (text === undefined) return undefined;
  if (!form.test(text)) throw new Error(`${option} ${text}: expected a number`);
  return Number(text) * scale;
}

export function parseSize(option: string, text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  const match = /^(\d+(?:\.\d+)?)(?:([KMGT])(?:i?B)?)?$/i.exec(text);
  if (!match) throw new Error(`${option} ${text}: expected a size, such as 64M`);
  return Math.floor(Number(match[1]) * 1024 ** (1 + "KMGT".indexOf(match[2]?.toUpperCase() ?? "none")));
}
