import { defineConfig } from "vitest/config";

/** Many small files, which leave nothing behind. Loading the package anew for each would be slower. */
const SHARING_A_PROCESS = "tests/{disk,kernel,sandbox,shell,userland,vfs}/**/*.test.ts";

export default defineConfig({
  test: {
    projects: [
      { extends: true, test: { name: "shared", include: [SHARING_A_PROCESS], isolate: false } },
      {
        extends: true,
        test: {
          name: "isolated",
          include: ["tests/**/*.test.ts", "examples/**/*.test.ts"],
          exclude: [SHARING_A_PROCESS],
        },
      },
    ],
    globalSetup: "tests/support/global-setup.js",
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
    // The tests run the built package, as Node would load it for a user.
    server: { deps: { external: [/\/dist\//] } },
  },
});
