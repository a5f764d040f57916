/** The engines for stock programs that this Node has. The first is the default. */
export const ENGINES = "Suspending" in WebAssembly ? ["jspi", "worker"] : ["worker"];
