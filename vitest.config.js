import { defineConfig } from "vitest/config";

const ALL = ["tests/**/*.test.ts", "examples/**/*.test.ts"];
/** What `npm test` leaves to `npm run test:long`. */
const LONG = "{tests,examples}/**/*.long.test.ts";
/** Many small files, which leave nothing behind. Loading the package anew for each would be slower. */
const SHARING_A_PROCESS = "tests/{disk,kernel,sandbox,shell,userland,vfs}/**/*.test.ts";

export default defineConfig({
  test: {
    projects: [
      { name: "shared", include: [SHARING_A_PROCESS], exclude: [LONG], isolate: false },
      { name: "isolated", include: ALL, exclude: [SHARING_A_PROCESS, LONG] },
      { name: "long", include: [LONG] },
    ].map((test) => ({ extends: true, test })),
    globalSetup: "tests/support/global-setup.js",
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
    // The tests run the built package, as Node would load it for a user.
    server: { deps: { external: [/\/dist\//] } },
  },
});
