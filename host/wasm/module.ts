/** Takes a module apart into sections, and refuses by name whatever kwasi cannot run. */
import { WASM_PAGE_SIZE } from "../../abi/host.js";
import { Op, TypeCode } from "../../abi/wasm.js";
import { startsWith } from "../base/bytes.js";
import { LoadError } from "../base/errors.js";
import { type SyscallInfo, SYSCALLS } from "../generated/syscalls.js";
import { ExternalKind, LimitFlag, MAGIC, Reader, SectionId, truncated, VERSION } from "./binary.js";

export interface SizeLimits {
  readonly initial: number;
  readonly maximum: number;
}

export interface Table extends SizeLimits {
  /** The encoded type of its entries. */
  readonly type: readonly number[];
  /** The expression that its entries start as, if it has one. */
  readonly initializer: readonly number[] | undefined;
}

export interface ParsedModule {
  /** The contents of each section but the custom ones. */
  readonly sections: ReadonlyMap<SectionId, Uint8Array>;
  /** The contents of each custom section, name included, by name. */
  readonly custom: ReadonlyMap<string, Uint8Array>;
  /** The imported functions, in order. */
  readonly imports: readonly SyscallInfo[];
  /** The index of each one's type. */
  readonly importTypes: readonly number[];
  /** In pages. Absent for a module with no memory. */
  readonly memory: SizeLimits | undefined;
  /** In entries, with their growth bounded. */
  readonly tables: readonly Table[];
  /** The functions that running it means calling: its start function, if any, and `_start`. */
  readonly entryPoints: readonly number[];
  /** The function that runs its signal handlers, if it was linked with kwasi's C library. */
  readonly interrupt: number | undefined;
}

export const PAGES_MAX = 65536;
/** Starts the entry of a table that has an initializer. */
export const HAS_INITIALIZER = [0x40, 0x00];
const INTERRUPT_EXPORT = "kwasi_interrupt";
const TABLE_GROWTH_MAX = 16 << 10;
const COMPONENT_LAYER = 1;
export const NOT_WASM = "not a WebAssembly module";
const NEEDS_THREADS = "the module needs threads, which are not supported";

export function parseModule(bytes: Uint8Array): ParsedModule {
  const reader = new Reader(bytes);
  checkHeader(reader);
  const sections = new Map<SectionId, Uint8Array>();
  const custom = new Map<string, Uint8Array>();
  while (!reader.done) {
    const id: SectionId = reader.byte();
    const contents = reader.take(reader.number());
    if (id === SectionId.Custom) custom.set(new Reader(contents).name(), contents);
    else if (sections.has(id)) throw new LoadError("invalid WebAssembly module: a section is repeated");
    else sections.set(id, contents);
  }

  const open = (id: SectionId): Reader => openSection({ sections }, id);
  const signatures = readSignatures(open(SectionId.Type));
  const memories: SizeLimits[] = [];
  const functions = readImports(open(SectionId.Import), memories);
  const imports = functions.map(({ module, name, type }) => findSyscall(module, name, signatures[type]));
  const memorySection = open(SectionId.Memory);
  memories.push(...memorySection.vector(() => readMemory(memorySection)));
  if (memories.length > 1) throw new LoadError("the module has more than one memory, which is not supported");
  if (open(SectionId.Function).number() > 0 && !sections.has(SectionId.Code)) throw truncated();

  const entryPoints = sections.has(SectionId.Start) ? [open(SectionId.Start).number()] : [];
  const exported = readExportedFunctions(open(SectionId.Export));
  const start = exported.get("_start");
  if (start === undefined)
    throw new LoadError("the module exports no _start function, so it is not a WASI command");
  entryPoints.push(start);
  const importTypes = functions.map(({ type }) => type);
  return {
    sections,
    custom,
    imports,
    importTypes,
    memory: memories.at(0),
    tables: readTables(open(SectionId.Table)),
    entryPoints,
    interrupt: exported.get(INTERRUPT_EXPORT),
  };
}

/** A section that is not there reads as one with no entries. */
export function openSection({ sections }: Pick<ParsedModule, "sections">, id: SectionId): Reader {
  return new Reader(sections.get(id) ?? Uint8Array.of(0));
}

export function garbageCollectionError(): LoadError {
  return new LoadError("the module uses WebAssembly garbage collection, which is not supported");
}

function checkHeader(reader: Reader): void {
  if (!startsWith(reader.bytes, MAGIC)) throw new LoadError(NOT_WASM);
  reader.take(MAGIC.length);
  const version = reader.take(VERSION.length);
  if (version[2] === COMPONENT_LAYER) {
    throw new LoadError("this is a WebAssembly component; only core modules for WASI preview1 can run");
  }
  if (!startsWith(version, VERSION)) throw new LoadError("unknown version of the WebAssembly format");
}

const TYPE_NAMES: Record<number, string> = {
  [TypeCode.I32]: "i32",
  [TypeCode.I64]: "i64",
  0x7d: "f32",
  0x7c: "f64",
};

interface Signature {
  readonly params: readonly string[];
  readonly results: readonly string[];
}

function formatSignature({ params, results }: Signature): string {
  return `(${params.join(", ")}) -> (${results.join(", ")})`;
}

function readSignatures(section: Reader): Signature[] {
  const types = (): string[] => section.vector(() => TYPE_NAMES[section.type()] ?? "ref");
  return section.vector(() => {
    if (section.byte() !== TypeCode.Function) throw garbageCollectionError();
    return { params: types(), results: types() };
  });
}

interface ImportedFunction {
  readonly module: string;
  readonly name: string;
  readonly type: number;
}

/** An imported memory is as good as the module's own, and is added to `memories`. */
function readImports(section: Reader, memories: SizeLimits[]): ImportedFunction[] {
  return section
    .vector((): ImportedFunction[] => {
      const [module, name, kind] = [section.name(), section.name(), section.byte()];
      if (kind === ExternalKind.Function) return [{ module, name, type: section.number() }];
      if (kind !== ExternalKind.Memory) throw missingImport(module, name);
      memories.push(readMemory(section));
      return [];
    })
    .flat();
}

function findSyscall(module: string, name: string, type: Signature | undefined): SyscallInfo {
  if (module === "wasi" && name === "thread-spawn")
    throw new LoadError(`${NEEDS_THREADS} (it imports wasi.thread-spawn)`);
  const call = SYSCALLS.find((entry) => entry.name === name && entry.module === module);
  if (!call || module === "host") throw missingImport(module, name);
  const [signature, expected] = [type && formatSignature(type), formatSignature(call)];
  if (signature !== expected) {
    throw new LoadError(`the module imports ${module}.${name} as ${signature}, but it is ${expected}`);
  }
  return call;
}

function missingImport(module: string, name: string): LoadError {
  // The names are the module's own, and may hold anything.
  const shown = JSON.stringify(`${module}.${name}`).slice(1, -1);
  return new LoadError(`the module imports ${shown}, which kwasi does not provide`);
}

function readMemory(section: Reader): SizeLimits {
  const flags = section.byte();
  if (flags & LimitFlag.Shared) throw new LoadError(`${NEEDS_THREADS} (its memory is shared)`);
  if (flags & LimitFlag.Is64Bit)
    throw new LoadError("the module has a 64-bit memory, which is not supported");
  return { initial: section.number(), maximum: flags & LimitFlag.HasMaximum ? section.number() : PAGES_MAX };
}

/** A table is host memory too, so it may not grow much, and the process is charged for the most it can be. */
function readTables(section: Reader): Table[] {
  return section.vector(() => {
    const hasInitializer = startsWith(section.bytes.subarray(section.position), HAS_INITIALIZER);
    if (hasInitializer) section.take(HAS_INITIALIZER.length);
    const type = bytesRead(section, () => section.type());
    const flags = section.byte();
    if (flags & LimitFlag.Is64Bit)
      throw new LoadError("the module has a 64-bit table, which is not supported");
    const initial = section.number();
    const maximum = Math.min(
      flags & LimitFlag.HasMaximum ? section.number() : Infinity,
      initial + TABLE_GROWTH_MAX,
    );
    const initializer = hasInitializer ? bytesRead(section, () => skipReference(section)) : undefined;
    return { type, initial, maximum, initializer };
  });
}

function bytesRead(section: Reader, read: () => void): number[] {
  const start = section.position;
  read();
  return [...section.bytes.subarray(start, section.position)];
}

/** Without garbage collection, an expression for a reference is one instruction with one operand. */
function skipReference(section: Reader): void {
  const [opcode, , end] = [section.byte(), section.number(), section.byte()];
  if (![Op.RefFunc, Op.RefNull, Op.GlobalGet].includes(opcode) || end !== Op.End)
    throw garbageCollectionError();
}

/** What its tables are charged as, besides its memory. */
export function tablePages({ tables }: ParsedModule): number {
  const BYTES_PER_ENTRY = 32;
  return Math.floor(
    (BYTES_PER_ENTRY * tables.reduce((total, { maximum }) => total + maximum, 0)) / WASM_PAGE_SIZE,
  );
}

/** From name to index. */
function readExportedFunctions(section: Reader): Map<string, number> {
  const exports = section.vector(() => ({
    name: section.name(),
    kind: section.byte(),
    index: section.number(),
  }));
  const functions = exports.filter(({ kind }) => kind === ExternalKind.Function);
  return new Map(functions.map(({ name, index }) => [name, index]));
}
