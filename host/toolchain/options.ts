/** The `toolchain` option of `boot`. */

/** For a browser. Node finds the toolchain among its packages. */
export interface ToolchainOptions {
  /** The folder that has the toolchain's files. The default is "toolchain/", beside the page or the worker. */
  url?: string | URL;
  onProgress?(progress: ToolchainProgress): void;
}

export interface ToolchainProgress {
  readonly file: string;
  /** In bytes. The two are equal in the last call for a file, and before that the total may not be known. */
  readonly loaded: number;
  readonly total: number | undefined;
}
