/**
 * The bundled programs. Their code is in a few modules, the packs, each of which is loaded when a program in it
 * is first run. A program's file holds only its name, so a copy of it works in any machine and any later release.
 */
import { startsWith, toText } from "../base/bytes.js";
import { LoadError, messageOf } from "../base/errors.js";
import { USERLAND_PACKS } from "../generated/userland.js";
import { MAGIC, name as encodeName, namingModule, Reader, SectionId, VERSION } from "../wasm/binary.js";
import { AsyncifyRunner } from "./asyncify.js";
import type { Program } from "./engine.js";
import { PackInstances } from "./pack-instance.js";
import type { InstanceSource } from "./swap.js";

/** Stored files have this in them, so it can never change. */
const SECTION = "kwasi:program";
const HEADER = [...MAGIC, ...VERSION, SectionId.Custom];

/** No program's file is larger. */
export const PROGRAM_FILE_MAX = 128;

/** Gets the module of a pack, from wherever this platform keeps them. */
export type ReadPack = (name: string) => Uint8Array<ArrayBuffer> | Promise<Uint8Array<ArrayBuffer>>;

export function programFile(name: string): Uint8Array {
  return namingModule(SECTION, name);
}

/** Undefined unless `file` is a bundled program's. */
function nameIn(file: Uint8Array): string | undefined {
  if (!startsWith(file, HEADER)) return undefined;
  const sections = new Reader(file.subarray(HEADER.length));
  const section = new Reader(sections.take(sections.number()));
  if (!sections.done || section.name() !== SECTION) return undefined;
  return toText(section.rest());
}

/** By name. All the machines of a thread share them. */
const programsByReader = new WeakMap<ReadPack, Map<string, Program>>();

function listPrograms(readPack: ReadPack): Map<string, Program> {
  const programs = new Map<string, Program>();
  for (const [packName, names] of Object.entries(USERLAND_PACKS)) {
    const pack = new Pack(packName, readPack);
    names.forEach((name, number) => programs.set(name, pack.program(number)));
  }
  programsByReader.set(readPack, programs);
  return programs;
}

/** The program that `file` names, if it is a bundled program's file. Throws a LoadError. */
export function findBundled(file: Uint8Array, readPack: ReadPack): Program | undefined {
  const name = nameIn(file);
  if (name === undefined) return undefined;
  const program = (programsByReader.get(readPack) ?? listPrograms(readPack)).get(name);
  if (!program) throw new LoadError(`this kwasi has no bundled program ${JSON.stringify(name)}`);
  return program;
}

/** How the import section of a module with bundled programs names one of its imports, and how early. */
const ENGINE_IMPORT = String.fromCharCode(...["engine", "heap_reaches"].flatMap(encodeName));
const IMPORTS_END = 8 << 10;

/**
 * In the first release, every file in /bin was one module with all the programs, which chose by argv[0].
 * An image or an archive may hold a copy.
 */
export function isFormerUserland(file: Uint8Array): boolean {
  return String.fromCharCode(...file.subarray(0, IMPORTS_END)).includes(ENGINE_IMPORT);
}

class Pack {
  #instances: InstanceSource | undefined;
  #download: Promise<void> | undefined;

  constructor(
    private readonly name: string,
    private readonly read: ReadPack,
  ) {}

  program(number: number): Program {
    return {
      paths: "native",
      initialBytes: 0,
      fetch: () => (this.#instances ? undefined : (this.#download ?? this.#load())),
      instantiate: (process) => AsyncifyRunner.start(process, this.#instances!, number),
    };
  }

  /** A failure is not remembered, so the next exec tries again. */
  #load(): Promise<void> | undefined {
    const compile = (bytes: Uint8Array<ArrayBuffer>): undefined => {
      this.#instances = new PackInstances(new WebAssembly.Module(bytes));
    };
    const fail = (error: unknown): never => {
      this.#download = undefined;
      throw new LoadError(`cannot load the ${this.name} pack: ${messageOf(error)}`);
    };
    try {
      const bytes = this.read(this.name);
      return bytes instanceof Promise ? (this.#download = bytes.then(compile).catch(fail)) : compile(bytes);
    } catch (error) {
      return fail(error);
    }
  }
}
