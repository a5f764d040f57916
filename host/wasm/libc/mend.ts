/**
 * Giving wasi-libc the working directory. Left alone, it believes that it is at the root, and sends "x" and "/x" to
 * the kernel alike. A process that has preopens of its own wants just that, so the code asks as it starts.
 */
import { Op, TypeCode } from "../../../abi/wasm.js";
import { MINUS_ONE, Reader, signed, unsigned, Writer } from "../binary.js";
import { HOOK_CALLS } from "../link.js";
import { type LibcPaths, STACK_POINTER } from "./search.js";

/** The indexes of what has been appended to the module for this. */
export interface Mending {
  /** A global that starts as a slash. The loops that skip slashes compare with it instead. */
  readonly slash: number;
  /** Holds HOOK_CALLS. */
  readonly table: number;
  /** That of push_cwd. */
  readonly type: number;
}

/** As a signed LEB128 number. The stack pointer is a multiple of 16. */
const MINUS_SIXTEEN = 0x70;
const SLASH_CONSTANT_SIZE = 2;

/** What runs before the program does. If the kernel agrees, the stack starts below the path, and no slash is skipped. */
export function startInCwd({ variable }: LibcPaths, { slash, table, type }: Mending): number[] {
  const address = [Op.I32Const, ...signed(variable ?? 0)];
  // prettier-ignore
  const keepPath = variable === undefined ? [] : [
    ...address, Op.I32Load, 0, 0, Op.I32Const, MINUS_SIXTEEN, Op.I32And, Op.GlobalSet, STACK_POINTER,
  ];
  // prettier-ignore
  return [
    Op.GlobalGet, STACK_POINTER, ...address,
    Op.I32Const, HOOK_CALLS.indexOf("push_cwd"), Op.CallIndirect, ...unsigned(type), ...unsigned(table),
    Op.I32Eqz, Op.If, TypeCode.EmptyBlock,
    ...keepPath,
    Op.I32Const, MINUS_ONE, Op.GlobalSet, ...unsigned(slash),
    Op.End,
  ];
}

/** The code section, with a `global.get` for each skipped slash. */
export function withSlashGlobal(code: Uint8Array, { slashes }: LibcPaths, slash: number): Uint8Array {
  if (slashes.length === 0) return code;
  const [section, output] = [new Reader(code), new Writer(code.length + 32 * slashes.length)];
  let copied = 0;
  const copyUpTo = (end: number): void => output.write(code.subarray(copied, (copied = end)));
  const left = [...slashes].sort((a, b) => b - a);
  for (section.number(); left.length > 0;) {
    const start = section.position;
    const { length } = section.take(section.number());
    if (left.at(-1)! >= section.position) continue;
    copyUpTo(start);
    copied = section.position - length;
    const finish = output.startSized();
    while (left.length > 0 && left.at(-1)! < section.position) {
      copyUpTo(left.pop()!);
      output.write([Op.GlobalGet, ...unsigned(slash)]);
      copied += SLASH_CONSTANT_SIZE;
    }
    copyUpTo(section.position);
    finish();
  }
  copyUpTo(code.length);
  return output.finish();
}
