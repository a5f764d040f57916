/** Where the toolchain comes from. It is over 100 MB, so none of it is loaded until a program needs it. */

/** Clang and its /usr; kwasi's headers, library and driver; binaryen, and the code that drives it. */
export type ToolchainFile =
  "llvm.core.wasm" | "llvm-resources.tar" | "kwasi-c.tar" | "binaryen.js" | "asyncify.js";

export const INSTALL_ADVICE = "npm install @yowasp/clang binaryen";

/** Binaryen takes seconds, and ends its thread when it meets something that it cannot handle. So it has its own. */
export interface BinaryenThread {
  /** One job at a time. A thread whose job has failed is not used again. */
  asyncify(module: Uint8Array): Promise<Uint8Array<ArrayBuffer>>;
  terminate(): void;
}

/** Its methods reject with a message that says what to do. */
export interface ToolchainSource {
  /** Sources with the same location share what they have loaded. */
  readonly location: string;
  /** Throws if it is plain already that the compiler is missing. */
  check?(): void;
  read(file: ToolchainFile): Promise<Uint8Array<ArrayBuffer>>;
  startBinaryen(): Promise<BinaryenThread>;
}

/** What `make` gave for `key`, unless that was a failure. */
export function remembered<K, T>(cache: Map<K, Promise<T>>, key: K, make: () => Promise<T>): Promise<T> {
  let value = cache.get(key);
  if (!value) {
    cache.set(key, (value = make()));
    value.catch(() => cache.delete(key));
  }
  return value;
}
