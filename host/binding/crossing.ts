/**
 * Copies between the kernel's memory and a program's, without leaving Wasm, where the engine lets a
 * module have two memories.
 *
 *     kernel ──► junction ──table──► the crossing of the process that is running: memory.copy
 *                            └─────► JavaScript, for a process that has none
 *
 * Both are tiny generated modules. Each exports `select`, which points the table at its own functions.
 */
import { Op, TypeCode } from "../../abi/wasm.js";
import {
  assemble,
  ExternalKind,
  functionType,
  name,
  SectionId,
  sized,
  unsigned,
  vector,
} from "../wasm/binary.js";

/** The kernel's imports of these names: see kernel/base/host.ts. */
export interface Copiers {
  copy_in(user: number, kernel: number, length: number): void;
  copy_out(kernel: number, user: number, length: number): void;
  store_word(user: number, value: number): void;
}

// In both modules, copier i has type i and slot i of the table. Next comes the type of `select`.
const COPIERS = ["copy_in", "copy_out", "store_word"] as const;
const ARITIES = [3, 3, 2];
const SLOTS = [...COPIERS.keys()];
const SELECT_TYPE = COPIERS.length;
const TYPES = [...ARITIES, 0].map((arity) => functionType(Array<TypeCode>(arity).fill(TypeCode.I32), []));
const TABLE = [TypeCode.FuncRef, 0, COPIERS.length];

/** The memories of a crossing. */
const USER = 0;
const KERNEL = 1;
const MEMORY_COPY = [Op.MiscPrefix, 10];
const TABLE_INIT = [Op.MiscPrefix, 12];
const PASSIVE_FUNCTIONS = [1, 0];

/** Function i, imported or not, is what `select` puts in slot i. */
const ELEMENTS = [...PASSIVE_FUNCTIONS, ...vector(SLOTS.map(unsigned))];
const SELECT = sized([
  0,
  Op.I32Const,
  0,
  Op.I32Const,
  0,
  Op.I32Const,
  COPIERS.length,
  ...TABLE_INIT,
  0,
  0,
  Op.End,
]);

/** The body of a function that passes a copier's arguments to `instruction`. */
function body(slot: number, instruction: readonly number[]): number[] {
  const pushArguments = Array.from({ length: ARITIES[slot] }, (_, i) => [Op.LocalGet, i]).flat();
  return sized([0, ...pushArguments, ...instruction, Op.End]);
}

const imported = (field: string, kind: ExternalKind, type: readonly number[]): number[] => [
  ...name(""),
  ...name(field),
  kind,
  ...type,
];

function junctionBytes(): Uint8Array<ArrayBuffer> {
  const firstOwn = COPIERS.length;
  return assemble([
    [SectionId.Type, TYPES],
    [SectionId.Import, COPIERS.map((field, slot) => imported(field, ExternalKind.Function, [slot]))],
    [SectionId.Function, [...SLOTS, SELECT_TYPE].map(unsigned)],
    [SectionId.Table, [TABLE]],
    [
      SectionId.Export,
      [
        ...[...COPIERS, "select"].map((field, i) => [...name(field), ExternalKind.Function, firstOwn + i]),
        [...name("table"), ExternalKind.Table, 0],
      ],
    ],
    [SectionId.Element, [ELEMENTS]],
    [
      SectionId.Code,
      [...SLOTS.map((slot) => body(slot, [Op.I32Const, slot, Op.CallIndirect, slot, 0])), SELECT],
    ],
  ]);
}

function crossingBytes(): Uint8Array<ArrayBuffer> {
  const ANY_SIZE = [0, 0];
  // memory.copy takes its destination first, and a copier its source.
  const copy = (from: number, to: number): number[] =>
    sized([0, Op.LocalGet, 1, Op.LocalGet, 0, Op.LocalGet, 2, ...MEMORY_COPY, to, from, Op.End]);
  return assemble([
    [SectionId.Type, TYPES],
    [
      SectionId.Import,
      [
        imported("user", ExternalKind.Memory, ANY_SIZE),
        imported("kernel", ExternalKind.Memory, ANY_SIZE),
        imported("table", ExternalKind.Table, TABLE),
      ],
    ],
    [SectionId.Function, [...SLOTS, SELECT_TYPE].map(unsigned)],
    [SectionId.Export, [[...name("select"), ExternalKind.Function, COPIERS.length]]],
    [SectionId.Element, [ELEMENTS]],
    [SectionId.Code, [copy(USER, KERNEL), copy(KERNEL, USER), body(2, [Op.I32Store, 0, 0]), SELECT]],
  ]);
}

/** Null where a module cannot have two memories. */
let modules: { junction: WebAssembly.Module; crossing: WebAssembly.Module } | null | undefined;

function compileModules(): typeof modules {
  const crossing = crossingBytes();
  if (!WebAssembly.validate(crossing)) return null;
  return { junction: new WebAssembly.Module(junctionBytes()), crossing: new WebAssembly.Module(crossing) };
}

export class Junction {
  /** What the kernel should import. */
  readonly copiers: Copiers;
  readonly #exports: WebAssembly.Exports | undefined;
  #selected: (() => void) | undefined;

  constructor(inJavaScript: Copiers) {
    if (modules === undefined) modules = compileModules();
    if (modules)
      this.#exports = new WebAssembly.Instance(modules.junction, { "": { ...inJavaScript } }).exports;
    this.copiers = (this.#exports as Copiers | undefined) ?? inJavaScript;
    this.select(undefined);
  }

  /** Returns what to `select` for the process whose memory is `user`; undefined if JavaScript must do. */
  connect(user: WebAssembly.Memory, kernel: WebAssembly.Memory): (() => void) | undefined {
    if (!modules || !(user.buffer instanceof ArrayBuffer)) return undefined;
    const imports = { user, kernel, table: this.#exports!.table };
    return new WebAssembly.Instance(modules.crossing, { "": imports }).exports.select as () => void;
  }

  select(crossing: (() => void) | undefined): void {
    const select = crossing ?? (this.#exports?.select as (() => void) | undefined);
    if (select === this.#selected) return;
    this.#selected = select;
    select?.();
  }
}
