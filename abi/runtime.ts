/**
 * The numbers that the kernel, the userland and the host take AssemblyScript's runtime to go by.
 * The build checks each against the installed compiler: see docs/build.md.
 */

/** An object's header lies before it. These are distances back from its address, as AssemblyScript documents them. */
export enum ObjectHeader {
  /** Of what follows the header, in bytes. */
  Size = 4,
  ClassId = 8,
  SIZEOF = 20,
}

/**
 * A heap's memory grows by doubling, so half of it may never have been used. The allocator keeps nothing in
 * that part but within this many bytes after the highest block that it has handed out...
 */
export const HEAP_HEADROOM = 64;
/** ...and in this many at the very end of the memory. */
export const HEAP_TRAILER_SIZE = 64;

/** The room that `save_globals` needs. The build adds that function: see scripts/passes/globals.js. */
export const GLOBALS_SIZE = 8000;
