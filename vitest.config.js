import { defineConfig } from "vitest/config";

const ALL = ["tests/**/*.test.ts", "examples/**/*.test.ts"];
/** What `npm test` leaves to `npm run test:long`. */
const LONG = "{tests,examples}/**/*.long.test.ts";
/** Many small files, which leave nothing behind. Loading the package anew for each would be slower. */
const SHARING_A_PROCESS = "tests/{disk,kernel,sandbox,shell,userland,vfs}/**/*.test.ts";

const IN_EVERY_PROJECT = {
  testTimeout: 120_000,
  hookTimeout: 120_000,
  // Thousands of short-lived Wasm memories keep the collector busy, and its helper threads add about a fifth to the work.
  execArgv: ["--single-threaded-gc"],
  // The tests run the built package, as Node would load it for a user.
  server: { deps: { external: [/\/dist\//] } },
};

export default defineConfig(({ mode }) => {
  // An npm script cannot set a variable in a way that every shell understands, and projects do not inherit the mode.
  if (mode === "git-install") process.env.KWASI_INSTALL = "git";
  return {
    test: {
      projects: [
        { name: "shared", include: [SHARING_A_PROCESS], exclude: [LONG], isolate: false },
        { name: "isolated", include: ALL, exclude: [SHARING_A_PROCESS, LONG] },
        { name: "long", include: [LONG] },
      ].map((project) => ({ test: { ...IN_EVERY_PROJECT, ...project } })),
      globalSetup: "tests/support/global-setup.js",
      maxWorkers: 2,
    },
  };
});
