/**
 * The preemption pass: makes a program come back to the scheduler, however it loops.
 *
 * A counter runs down at the head of each loop, and on entry to each function, unless that is short and calls
 * only from its loops. A bulk instruction is charged by its length. So no code can run for ever without counting,
 * and when the counter runs out, the program calls sched_tick. The same pass has the program ask the kernel
 * before it grows its memory, and can hide the last pages of that memory from it.
 *
 * It is a Wasm module because it must be quick from its first instruction: JavaScript would have finished
 * with most programs before its engine had optimized it. host/wasm/pass.ts gives each program an instance.
 */
import { FUNCTION_SIZE_MAX, NUMBER_SIZE_MAX, Refusal } from "../abi/wasm";
import { Buffer } from "./buffer";
import { Counting, Hooks } from "./counting";
import { refuse } from "./host";
import { findBytes, listInstructions } from "./listing";
import { Reader } from "./reader";
import { Signatures } from "./signatures";

const input = new Buffer();
const counting = new Counting();
const signatures = new Signatures();
/** The index of the type of each function that is still to come. */
const functions = new Reader();

/** Returns where the loader is to put the input of its next call. */
export function input_area(length: usize): usize {
  input.length = 0;
  return input.extend(length);
}

export function set_hooks(counter: u32, tick: u32, charge: u32, reserve: u32, hide: u32): void {
  counting.hooks = new Hooks(counter, tick, charge, reserve, hide);
}

export function read_type_section(): void {
  signatures.read(new Reader().open(input.address, input.length));
}

export function read_function_section(): void {
  const copy = heap.alloc(input.length);
  memory.copy(copy, input.address, input.length);
  functions.open(copy, input.length).number();
}

/**
 * The input is the next part of the code section, and has at least one whole function. Rewrites all that are whole,
 * and returns how many bytes they took up.
 */
export function instrument(): usize {
  // The minimal runtime does not look at the stack for roots, so it may collect only while nothing is there.
  __collect();
  counting.output.length = 0;
  const section = new Reader().open(input.address, input.length);
  const body = new Reader();
  let done: usize = 0;
  do {
    const size = usize(section.number());
    if (done > 0 && size > section.left) break;
    if (size > usize(FUNCTION_SIZE_MAX)) refuse(Refusal.FunctionTooLarge, 0, 0);
    body.open(section.position, size);
    section.skip(size);
    const type = functions.number();
    counting.instrument(body, signatures.parametersOf(type), signatures.blockTypeOf(type));
    done = section.position - input.address;
  } while (section.left >= usize(NUMBER_SIZE_MAX));
  return done;
}

/** The output is the offset of each place in the input where the bytes of `pattern` start, lowest first. */
export function find_bytes(pattern: u32): void {
  const length = input.length;
  input.extend(2 * sizeof<v128>());
  input.length = length;
  counting.output.length = 0;
  findBytes(input.address, length, pattern, counting.output);
}

/** The input is one function, without its size. The output is the offset of each of its instructions. */
export function list_instructions(): void {
  counting.output.length = 0;
  listInstructions(new Reader().open(input.address, input.length), counting.output);
}

export function output_address(): usize {
  return counting.output.address;
}

export function output_length(): usize {
  return counting.output.length;
}
