/**
 * How three routines of wasi-libc look once compiled. Names may have been stripped, and an optimizer may have
 * renumbered their locals, reshaped their blocks and inlined them. What lasts is their constants, in their order.
 *
 * - The *splitter* turns a path into a preopen and the rest. It skips the path's leading slashes, goes through
 *   its table of preopens, and skips slashes again. If nothing is left, the rest is ".".
 * - The *joiner* puts the working directory in front of a relative path, and has the splitter take that. It copies
 *   the rest, which may fail with ERANGE or ENOMEM. Only a program that refers to `chdir` has it.
 * - `getcwd` copies the working directory, and may fail in the same two ways.
 *
 * The working directory is a variable that starts as a pointer to "/". Distances are in instructions, and
 * leave room for `strlen` to have been inlined.
 */
import { Errno } from "../../../abi/errno.js";
import { Op } from "../../../abi/wasm.js";
import { signed } from "../binary.js";
import type { Listing } from "./listing.js";

export const SLASH = 0x2f;
const DOT = 0x2e;
/** An entry in the table of preopens has 2³ bytes. */
const ENTRY_SHIFT = 3;

/** How the code starts that `splitterAt` takes, and that of a copy's failure. */
export const COMPARISON_BYTES = [Op.I32Eq, Op.I32Ne].map((compare) => [Op.I32Const, SLASH, compare]);
export const FAILURE_BYTES = [Errno.ERANGE, Errno.ENOMEM].map((errno) => [
  Op.I32Const,
  ...signed(errno),
  Op.I32Store,
]);
/** A splitter has at least so many of the first. */
export const COMPARISONS_MIN = 4;

const SKIP_LOOP_LENGTH = 12;
const SKIP_TO_DOT = 20;
const SKIP_TO_TABLE = 60;
const TABLE_TO_SKIP = 500;
const SPLIT_TO_FAILURE = 300;
const JOINER_TO_SPLIT = 700;
const VARIABLE_TO_FAILURE = 40;

/** The `i32.const` of the slash in each of its two skipping loops. */
export type Splitter = readonly [first: number, last: number];

/** The splitter whose last loop compares with a slash at `i`, if there is one. */
export function splitterAt(code: Listing, i: number): Splitter | undefined {
  const isDot = (j: number): boolean => code.image.hasString(code.constant(j) ?? 0, DOT);
  if (!skipsSlashes(code, i) || code.near(i, SKIP_TO_DOT, isDot) === undefined) return undefined;

  const indexesTable = (j: number): boolean =>
    code.is(j, Op.I32Const, ENTRY_SHIFT) && code.opcode(j + 1) === Op.I32Shl;
  const table = code.near(i, -TABLE_TO_SKIP, indexesTable);
  if (table === undefined) return undefined;
  const first = code.near(table, -SKIP_TO_TABLE, (j) => skipsSlashes(code, j));
  const fails = code.near(table, TABLE_TO_SKIP, (j) => storesConstant(code, j, Errno.ENOENT));
  return first === undefined || fails === undefined ? undefined : [first, i];
}

/** Whether `i` is the slash in a short loop that compares a byte with one. */
function skipsSlashes(code: Listing, i: number): boolean {
  if (!COMPARISON_BYTES.some((bytes) => code.startsWith(i, bytes))) return false;
  const load = code.opcode(i - 1) === Op.LocalTee ? i - 2 : i - 1;
  const loop = code.near(i, -SKIP_LOOP_LENGTH, (j) => code.opcode(j) === Op.Loop);
  return code.opcode(load) === Op.I32Load8U && loop !== undefined;
}

function storesConstant(code: Listing, i: number, value: number): boolean {
  return code.is(i, Op.I32Const, value) && code.opcode(i + 1) === Op.I32Store;
}

/** Whether `i` stores one of the two errors of a copy. */
function failsToCopy(code: Listing, i: number): boolean {
  return storesConstant(code, i, Errno.ERANGE) || storesConstant(code, i, Errno.ENOMEM);
}

/** The address of the working directory, if `i` is one of getcwd's failures. */
export function variableInGetcwd(code: Listing, i: number): number | undefined {
  const load = failsToCopy(code, i) ? rootLoadBefore(code, i, VARIABLE_TO_FAILURE) : undefined;
  return load === undefined ? undefined : code.loadedAddress(load);
}

/** The call of one of `splitters`, by their indexes, if `i` is a failure of the copying that follows it. */
export function splitBefore(code: Listing, i: number, splitters: ReadonlySet<number>): number | undefined {
  const splits = (j: number): boolean => code.opcode(j) === Op.Call && splitters.has(code.operand(j));
  return failsToCopy(code, i) ? code.near(i, -SPLIT_TO_FAILURE, splits) : undefined;
}

/** For code that has only some of the joiner's landmarks. */
export const UNCLEAR = -1;

/** The address of the working directory, if the splitting from `first` to `last` is the joiner's. It may be inline, or a call. */
export function variableInJoiner(code: Listing, first: number, last: number): number | undefined {
  // A getcwd that was inlined after the splitting fails in the same ways, but loads the variable first.
  const next = code.near(last, SPLIT_TO_FAILURE, (j) => failsToCopy(code, j) || loadsRoot(code, j));
  if (next === undefined || !failsToCopy(code, next)) return undefined;

  const load = rootLoadBefore(code, first, JOINER_TO_SPLIT);
  if (load === undefined) return UNCLEAR;
  const variable = code.loadedAddress(load);
  const earlierLoad = code.near(load, -JOINER_TO_SPLIT, (j) => code.loadedAddress(j) === variable);
  return earlierLoad === undefined ? UNCLEAR : variable;
}

function rootLoadBefore(code: Listing, i: number, distance: number): number | undefined {
  return code.near(i, -distance, (j) => loadsRoot(code, j));
}

/** Whether `i` loads a variable that starts as a pointer to "/". */
function loadsRoot(code: Listing, i: number): boolean {
  const address = code.loadedAddress(i);
  return address !== undefined && code.image.hasString(code.image.wordAt(address), SLASH);
}
