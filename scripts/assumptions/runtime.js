/** What the source assumes of AssemblyScript's runtime, each with an experiment that shows whether it holds. */
import { GLOBALS_SIZE } from "../passes/globals.js";
import { Aborted } from "./probe.js";

/**
 * @typedef {import("./probe.js").Probe} Probe
 *
 * @typedef {object} Assumption
 * @property {string} claim
 * @property {Partial<Record<"kernel" | "userland", string[]>>} reliedOnBy  For each probe that is to test it, the files.
 * @property {(probe: Probe) => boolean} holds  To throw is to say no.
 */

/** More bytes than either probe's memory has room for at first. */
const MUCH = 8 << 20;

/** @type {Assumption[]} */
export const ASSUMPTIONS = [
  {
    claim: "an object's size and class lie where ObjectHeader in abi/runtime.ts says",
    reliedOnBy: {
      kernel: ["kernel/base/collector.ts", "host/base/abort.ts"],
      userland: ["host/base/abort.ts"],
    },
    holds: ({ start }) => start().exports.headerIsAsDocumented(),
  },
  {
    claim: "a failed assertion calls env.abort with a message and a file, as UTF-16 strings, and a line",
    reliedOnBy: { kernel: ["host/base/abort.ts"], userland: ["host/base/abort.ts"] },
    holds: abortsWithStrings,
  },
  {
    claim:
      "the contents of a string, an ArrayBuffer or a StaticArray lie at its address, and an Array's at dataStart",
    reliedOnBy: { kernel: ["kernel/base/bytes.ts"], userland: ["userland/lib/libc/string/bytes.ts"] },
    holds: ({ start }) => start().exports.contentsAreAtTheAddress(),
  },
  {
    claim: "the fields of an @unmanaged class lie in order, each aligned to its size",
    reliedOnBy: {
      userland: [
        "userland/bin/awk/code.ts",
        "userland/lib/libregex/program.ts",
        "userland/lib/libregex/backtracker.ts",
      ],
    },
    holds: ({ start }) => start().exports.fieldsAreInOrder(),
  },
  {
    claim:
      "every block comes from __alloc or __realloc, and above the highest the allocator needs only " +
      "HEAP_HEADROOM and HEAP_TRAILER_SIZE bytes",
    reliedOnBy: {
      kernel: ["kernel/base/heap.ts", "host/binding/kernel.ts"],
      userland: ["userland/lib/libc/crt/heap.ts", "host/engines/pack-instance.ts"],
    },
    holds: needsNothingAboveTheHeap,
  },
  {
    claim: "every object comes from __new or __renew, and goes through __finalize",
    reliedOnBy: { kernel: ["kernel/base/collector.ts"] },
    holds: countsEveryObject,
  },
  {
    claim: "an object that only a local refers to is not collected",
    reliedOnBy: { kernel: ["kernel/base/collector.ts"], userland: ["scripts/passes/shadow-stack.js"] },
    holds: ({ start }) => start().exports.localSurvives(MUCH),
  },
  {
    claim: "in the kernel, zeroed room of offsetof<T>() bytes serves as a T, with no header",
    reliedOnBy: { kernel: ["kernel/base/stack.ts"] },
    holds: ({ start }) => start().exports.worksWithoutHeader(),
  },
  {
    claim: "a shadow-stack frame is kept up by the four kinds of statement that the pass knows",
    reliedOnBy: { userland: ["scripts/passes/shadow-stack.js"] },
    holds: losesNeedlessFrames,
  },
  {
    claim: "nothing lies below memoryBase; then come the data, a shadow stack that grows down, and the heap",
    reliedOnBy: { userland: ["host/engines/pack-instance.ts"] },
    holds: isLaidOutInOrder,
  },
  {
    claim: "GLOBALS_SIZE in abi/runtime.ts is as large as in scripts/passes/globals.js",
    reliedOnBy: { kernel: ["kernel/main.ts", "host/engines/pack-instance.ts"] },
    holds: ({ start }) => start().exports.globalsSize.value >= GLOBALS_SIZE,
  },
];

/** @param {Probe} probe */
function abortsWithStrings({ start }) {
  const { fail, memory, sizeDistance } = start().exports;
  const stringAt = (address) => {
    const size = new DataView(memory.buffer).getUint32(address - sizeDistance.value, true);
    return new TextDecoder("utf-16le").decode(new Uint8Array(memory.buffer, address, size));
  };
  try {
    fail();
    return false;
  } catch (error) {
    if (!(error instanceof Aborted)) throw error;
    const [message, file, line] = error.args;
    return stringAt(message) === "the probe's mēssage" && stringAt(file).endsWith("common.as.ts") && line > 0;
  }
}

/**
 * Two instances allocate and free alike. One has the part that a copy would leave out overwritten after
 * every step, and must go on as the other does.
 * @param {Probe} probe
 */
function needsNothingAboveTheHeap({ start }) {
  const [STEPS, SLOTS, SIZE_BITS] = [200, 13, 22];
  const [left, spoiled] = [start(), start()].map((running) => ({ ...running, blocks: [] }));
  for (let step = 0; step < STEPS; step++) {
    const slot = (step * step) % SLOTS;
    const size = 2 ** ((step * 7) % SIZE_BITS) + step;
    for (const { exports, blocks } of [left, spoiled]) {
      if (!blocks[slot]) blocks[slot] = exports.allocate(size);
      else if (step % 3 === 0) blocks[slot] = exports.reallocate(blocks[slot], size);
      else blocks[slot] = exports.free(blocks[slot]);
    }
    const block = spoiled.blocks[slot];
    if (block !== left.blocks[slot] || (block && block + size > spoiled.heapEnd())) return false;
    const { memory, trailerSize } = spoiled.exports;
    new Uint8Array(memory.buffer).fill(0xff, spoiled.heapEnd(), memory.buffer.byteLength - trailerSize.value);
  }
  // Objects must be blocks too.
  const fresh = start();
  return fresh.exports.newObject(MUCH) + MUCH <= fresh.heapEnd();
}

/** @param {Probe} probe */
function countsEveryObject({ start }) {
  const GARBAGE = 64 << 10;
  const { countedBytes, makeGarbage, collect } = start().exports;
  const before = countedBytes();
  makeGarbage(GARBAGE);
  const made = countedBytes() - before;
  collect();
  return made >= GARBAGE && countedBytes() === before;
}

/** @param {Probe} probe */
function losesNeedlessFrames({ start }) {
  const { exports, stackPointers } = start();
  const top = exports.stack_pointer();
  exports.allocating();
  exports.notAllocating();
  return stackPointers[0] < top && stackPointers[1] === top && exports.stack_pointer() === top;
}

/** @param {Probe} probe */
function isLaidOutInOrder({ start, settings: { memoryBase } }) {
  const { exports, stackPointers } = start();
  const top = exports.stack_pointer();
  exports.allocating();
  const addresses = [memoryBase, exports.staticData(), exports.stack_bottom(), stackPointers[0], top];
  return (
    addresses.every((address, i) => i === 0 || addresses[i - 1] < address) &&
    top === exports.heapBase() &&
    exports.allocate(1) > top &&
    new Uint8Array(exports.memory.buffer, 0, memoryBase).every((byte) => byte === 0)
  );
}
