/**
 * The adapter: a tiny generated module that stands between a program and its system calls.
 *
 *     loop {
 *       result = call(arguments)
 *       if (result >= 0) return result
 *       if (wait() == ABANDON) trap
 *     }
 *
 * Only `wait` has to be able to suspend, which under JSPI is eight times as dear as a plain call.
 * And a program ends by a trap because, unlike an exception, that is something it cannot catch.
 */
import { Op, TypeCode } from "../../abi/wasm.js";
import type { SyscallInfo } from "../generated/syscalls.js";
import { assemble, ExternalKind, functionType, name, SectionId, sized, unsigned, vector } from "./binary.js";

/** What `wait` returns. */
export const RETRY = 0;
export const ABANDON = 1;

const typeCodes = (types: readonly string[]): TypeCode[] =>
  types.map((type) => (type === "i64" ? TypeCode.I64 : TypeCode.I32));

export function compileAdapter(calls: readonly SyscallInfo[]): WebAssembly.Module {
  // Call i is function i and has type i. `wait` comes next, and then the wrapper of each call.
  const wait = calls.length;
  const types = [
    ...calls.map((call) => functionType(typeCodes(call.params), [TypeCode.I32])),
    functionType([], [TypeCode.I32]),
    ...calls.map((call) => functionType(typeCodes(call.params), typeCodes(call.results))),
  ];
  const imports = [...calls.keys(), wait].map((i) => [
    ...name(""),
    ...name(`${i}`),
    ExternalKind.Function,
    ...unsigned(i),
  ]);
  const wrappers = calls.map((_, i) => unsigned(wait + 1 + i));
  const exports = calls.map((call, i) => [...name(call.name), ExternalKind.Function, ...wrappers[i]]);
  const bodies = calls.map((call, i) => wrapperBody(call.params.length, i, wait));

  return new WebAssembly.Module(
    assemble([
      [SectionId.Type, types],
      [SectionId.Import, imports],
      [SectionId.Function, wrappers],
      [SectionId.Export, exports],
      [SectionId.Code, bodies],
    ]),
  );
}

function wrapperBody(arity: number, call: number, wait: number): number[] {
  const result = arity;
  const pushArguments = Array.from({ length: arity }, (_, i) => [Op.LocalGet, i]).flat();
  // prettier-ignore
  return sized([
    ...vector([[1, TypeCode.I32]]),
    Op.Loop, TypeCode.EmptyBlock,
    ...pushArguments, Op.Call, ...unsigned(call), Op.LocalTee, result,
    Op.I32Const, 0, Op.I32GeS, Op.If, TypeCode.EmptyBlock, Op.LocalGet, result, Op.Return, Op.End,
    Op.Call, ...unsigned(wait), Op.I32Eqz, Op.BrIf, 0,
    Op.End,
    Op.Unreachable,
    Op.End,
  ]);
}

/** `calls` are in the order that the adapter was compiled for. Returns the wrapped calls, by name. */
export function instantiateAdapter(
  adapter: WebAssembly.Module,
  calls: readonly unknown[],
  wait: () => number,
): WebAssembly.Exports {
  const imports = { ...[...calls, wait] } as unknown as WebAssembly.ModuleImports;
  return new WebAssembly.Instance(adapter, { "": imports }).exports;
}
