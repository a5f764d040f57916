import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

const ASSEMBLYSCRIPT = [
  "kernel/**",
  "vfs/**",
  "preempt/**",
  "userland/**",
  "tests/**/*.as.ts",
  "examples/labs/5-*/*.ts",
];
/** As a folder of host/ would name it. */
const GUEST_SOURCE = "\\.\\./\\.\\./(kernel|vfs|preempt|userland)/";

/** Forbids the files that match `files` to import anything that matches `regex`. A later call overrides an earlier. */
function layer(files, regex, message, ignores = []) {
  return {
    files,
    ignores,
    rules: { "no-restricted-imports": ["error", { patterns: [{ regex, message }] }] },
  };
}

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

  {
    files: ["userland/**"],
    rules: {
      "no-restricted-syntax": [
        "error",
        {
          selector: "MemberExpression[property.name=/^trim/][object.type!='ThisExpression']",
          message: "This would cut a UTF-8 character that ends in 0xa0. Use libc/trim.",
        },
        {
          selector: "CallExpression[callee.property.name='replaceAll']:not([arguments.1.value.length<=2])",
          message: "This overruns its buffer if the text more than doubles. Use replaceAll from libc/bytes.",
        },
      ],
    },
  },

  layer(["abi/**/*.ts"], "^\\.\\./", "abi/ depends on nothing."),
  layer(["kernel/base/**"], "^\\.\\./(?!\\.\\./abi/)", "kernel/base/ may use only abi/."),
  layer(["vfs/**"], "/(kernel/(?!base/)|host/|userland/)", "vfs/ may use only kernel/base/ and abi/."),
  layer(["kernel/**"], "\\.\\./(host|userland)/", "The kernel reaches the host only by its imports.", [
    "kernel/base/**",
  ]),
  layer(["preempt/**"], "^\\.\\./(?!abi/)", "preempt/ may use only abi/."),
  layer(["userland/**"], "\\.\\./(kernel|vfs|host)/", "A program reaches the kernel only by system calls."),
  layer(
    ["host/**"],
    `^[^.]|/(node|cli|terminal|playground)/|${GUEST_SOURCE}`,
    "The core uses no package, and nothing of Node.",
  ),
  layer(
    ["host/*.ts"],
    "^[^.]|/(node|cli|terminal|playground)/|^\\.\\./(?!abi/)",
    "The core uses no package, and nothing of Node.",
  ),
  layer(
    ["host/{node,cli}/**"],
    `^(?!\\.|node:)|/(terminal|playground)/|${GUEST_SOURCE}`,
    "The Node side adds only Node's own modules.",
  ),
  layer(
    ["host/{terminal,playground}/**", "host/toolchain/asyncify.ts"],
    `^node:|/(node|cli)/|${GUEST_SOURCE}`,
    "This runs in a browser.",
  ),
);
