/**
 * Rewrites a stock module for an engine. Everything new is appended, so no index changes, and the
 * names in a backtrace stay right.
 *
 * - Its memory becomes an import, so that the host can reach it, and can make it a shared one.
 * - Its start function no longer runs while it is instantiated, when it could not be suspended.
 *   One new entry point calls that and then `_start`.
 * - Its tables get a maximum size.
 * - If wasi-libc has been found in it, that is given the working directory.
 * - Unless the program is trusted, it gets the preemption pass.
 */
import { Op, TypeCode } from "../../abi/wasm.js";
import {
  ExternalKind,
  functionType,
  LimitFlag,
  MAGIC,
  name,
  Reader,
  SectionId,
  signed,
  sized,
  unsigned,
  vector,
  VERSION,
  Writer,
} from "./binary.js";
import { chargeBody, hideBody, type Hooks, QUANTUM, reserveBody, tickBody } from "./hooks.js";
import { SLASH } from "./libc/landmarks.js";
import { startInCwd, withSlashGlobal } from "./libc/mend.js";
import type { LibcPaths } from "./libc/search.js";
import { CALLS_MODULE, ENTRY_EXPORT, HOOK_CALLS, HOOKS_EXPORT, MEMORY_IMPORT } from "./link.js";
import { HAS_INITIALIZER, openSection, type ParsedModule, tablePages } from "./module.js";
import type { PassInstance } from "./pass.js";
import type { Pauses } from "./pauses.js";
import { PreemptionPass } from "./preempt.js";

export interface RewriteOptions {
  readonly preempt: boolean;
  readonly sharedMemory: boolean;
  /** Pages at the end of the memory that the preemption pass is to hide from the program. */
  readonly hiddenPages?: number;
}

const MUTABLE = 1;
const TWO_TO_ONE = functionType([TypeCode.I32, TypeCode.I32], [TypeCode.I32]);

/** The order that the format requires, less the two sections that are left out. */
const SECTION_ORDER = [
  SectionId.Type,
  SectionId.Import,
  SectionId.Function,
  SectionId.Table,
  SectionId.Tag,
  SectionId.Global,
  SectionId.Export,
  SectionId.Element,
  SectionId.DataCount,
  SectionId.Code,
  SectionId.Data,
];

/** The entries to be appended to each section. */
class Additions {
  readonly entries = new Map<SectionId, number[][]>();

  constructor(private readonly module: ParsedModule) {}

  /** Returns the index that the entry will have. */
  add(id: SectionId, entry: number[]): number {
    const index = this.nextIndex(id);
    this.entries.set(id, [...(this.entries.get(id) ?? []), entry]);
    return index;
  }

  nextIndex(id: SectionId): number {
    const imported = id === SectionId.Function ? this.module.imports.length : 0;
    return imported + baseOf(this.module, id).number() + (this.entries.get(id)?.length ?? 0);
  }

  addFunction(type: number[], body: number[]): number {
    this.add(SectionId.Code, body);
    return this.add(SectionId.Function, unsigned(this.add(SectionId.Type, type)));
  }

  addGlobal(value: number): number {
    return this.add(SectionId.Global, [TypeCode.I32, MUTABLE, Op.I32Const, ...signed(value), Op.End]);
  }

  addExport(exportName: string, kind: ExternalKind, index: number): void {
    this.add(SectionId.Export, [...name(exportName), kind, ...unsigned(index)]);
  }
}

/** What a section starts as, before anything is added. */
function baseOf(module: ParsedModule, id: SectionId): Reader {
  return id === SectionId.Table ? new Reader(tableSection(module)) : openSection(module, id);
}

function tableSection({ tables }: ParsedModule): Uint8Array {
  const entries = tables.map(({ type, initial, maximum, initializer }) => [
    ...(initializer ? HAS_INITIALIZER : []),
    ...type,
    LimitFlag.HasMaximum,
    ...unsigned(initial),
    ...unsigned(maximum),
    ...(initializer ?? []),
  ]);
  return Uint8Array.from(vector(entries));
}

export async function rewrite(
  module: ParsedModule,
  libc: LibcPaths | undefined,
  options: RewriteOptions,
  instance: PassInstance,
  pauses: Pauses,
): Promise<Uint8Array<ArrayBuffer>> {
  const additions = new Additions(module);
  const table = addHookTable(additions);
  let prologue: number[] = [];
  if (libc) {
    const slash = additions.addGlobal(SLASH);
    prologue = startInCwd(libc, { slash, table, type: additions.add(SectionId.Type, TWO_TO_ONE) });
    const code = withSlashGlobal(module.sections.get(SectionId.Code)!, libc, slash);
    module = { ...module, sections: new Map(module.sections).set(SectionId.Code, code) };
  }
  addEntryPoint(module, additions, prologue);
  const hooks = options.preempt && addPreemptionHooks(module, additions, table, options);
  const pass = hooks && new PreemptionPass(instance, module, hooks);

  const size = [...module.sections.values()].reduce((total, section) => total + section.length, 0);
  const output = new Writer(Math.ceil(1.25 * size));
  output.write([...MAGIC, ...VERSION]);
  for (const id of SECTION_ORDER) {
    const added = additions.entries.get(id) ?? [];
    if (!module.sections.has(id) && added.length === 0 && id !== SectionId.Import) continue;
    output.write([id]);
    const finish = output.startSized();
    if (id === SectionId.Import) output.write(importSection(module, options.sharedMemory));
    else {
      const section = baseOf(module, id);
      output.write(unsigned(section.number() + added.length));
      if (id === SectionId.Code && pass) await pass.instrument(section.rest(), output, pauses);
      else output.write(section.rest());
      output.write(added.flat());
    }
    finish();
  }
  // Debugging sections point at code that has moved, but names are still good.
  const names = module.custom.get("name");
  if (names) output.write([SectionId.Custom, ...unsigned(names.length)]);
  if (names) output.write(names);
  return output.finish();
}

function addHookTable(additions: Additions): number {
  const size = HOOK_CALLS.length;
  const table = additions.add(SectionId.Table, [TypeCode.FuncRef, LimitFlag.HasMaximum, size, size]);
  additions.addExport(HOOKS_EXPORT, ExternalKind.Table, table);
  return table;
}

function addEntryPoint(module: ParsedModule, additions: Additions, prologue: number[]): void {
  const calls = module.entryPoints.flatMap((index) => [Op.Call, ...unsigned(index)]);
  // `return` discards whatever an unusual `_start` leaves on the stack.
  const entry = additions.addFunction(
    functionType([], []),
    sized([0, ...prologue, ...calls, Op.Return, Op.End]),
  );
  additions.addExport(ENTRY_EXPORT, ExternalKind.Function, entry);
}

function addPreemptionHooks(
  module: ParsedModule,
  additions: Additions,
  table: number,
  { hiddenPages }: RewriteOptions,
): Hooks {
  const tick = additions.nextIndex(SectionId.Function);
  const hooks = {
    counter: additions.addGlobal(QUANTUM),
    table,
    tickType: additions.add(SectionId.Type, functionType([], [TypeCode.I32])),
    reserveType: additions.add(SectionId.Type, TWO_TO_ONE),
    tick,
    charge: tick + 1,
    reserve: tick + 2,
    hide: hiddenPages ? tick + 3 : undefined,
  };
  additions.addFunction(functionType([], []), tickBody(hooks, module.interrupt));
  const oneToOne = functionType([TypeCode.I32], [TypeCode.I32]);
  additions.addFunction(oneToOne, chargeBody(hooks));
  if (module.memory) additions.addFunction(oneToOne, reserveBody(hooks, tablePages(module)));
  if (hiddenPages) additions.addFunction(oneToOne, hideBody(hiddenPages));
  return hooks;
}

/** The same functions, all from one module now, and then the memory. */
function importSection({ imports, importTypes, memory }: ParsedModule, shared: boolean): number[] {
  const entries = imports.map((call, i) => [
    ...name(CALLS_MODULE),
    ...name(call.name),
    ExternalKind.Function,
    ...unsigned(importTypes[i]),
  ]);
  if (memory) {
    const flags = LimitFlag.HasMaximum | (shared ? LimitFlag.Shared : 0);
    const limits = [flags, ...unsigned(memory.initial), ...unsigned(memory.maximum)];
    entries.push([...name(MEMORY_IMPORT), ...name(MEMORY_IMPORT), ExternalKind.Memory, ...limits]);
  }
  return vector(entries);
}
