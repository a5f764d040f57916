/** worker.ts with all that it imports, as the text of a script. scripts/bundle/terminal.js makes it. */
export declare const WORKER_SOURCE: string;

/** The packs that the script lacks. */
export { PACK_IMPORTS } from "../generated/pack-imports.js";
