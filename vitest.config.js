import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["tests/**/*.test.ts", "examples/**/*.test.ts"],
    globalSetup: "tests/support/global-setup.js",
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
    // The tests run the built package, as Node would load it for a user.
    server: { deps: { external: [/\/dist\//] } },
  },
});
