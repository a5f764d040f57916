import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";
import { hostRules } from "./scripts/lint/host.js";
import { kernelRules } from "./scripts/lint/kernel.js";
import { userlandRules } from "./scripts/lint/userland.js";

const ASSEMBLYSCRIPT = [
  "kernel/**",
  "vfs/**",
  "preempt/**",
  "userland/**",
  "**/*.as.ts",
  "examples/labs/5-*/*.ts",
];

export default typescript.config(
  { ignores: ["build", "dist", "**/generated"] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_" }],
      // Field offsets and flags share enums with their sizes and masks.
      "@typescript-eslint/no-duplicate-enum-values": "off",
    },
  },
  {
    files: ["abi/**/*.ts", "host/**"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  // AssemblyScript has real 64-bit literals, and no closures for `this` to be aliased into.
  {
    files: ASSEMBLYSCRIPT,
    rules: { "no-loss-of-precision": "off", "@typescript-eslint/no-this-alias": "off" },
  },

  kernelRules,
  hostRules,
  userlandRules,
);
